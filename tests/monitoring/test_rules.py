from pathlib import Path

import pytest

from keelwatch_cli.deployment import FILES
from keelwatch_cli.scrape_targets import write_configuration
from tests.support.prometheus import promtool


@pytest.mark.parametrize("cases", ["ship_rules.yml", "fleet_rules.yml"])
def test_the_alerts_fire_when_they_should_and_only_then(cases):
    promtool("test", "rules", Path(__file__).with_name(cases))


def test_promtool_accepts_each_configuration_with_its_rules(tmp_path):
    config = write_configuration(tmp_path)
    promtool("check", "config", config, FILES / "prometheus/fleet/prometheus.yml")


def test_a_configuration_that_the_user_has_edited_is_kept(tmp_path):
    (tmp_path / "prometheus.yml").write_text("# mine")
    assert write_configuration(tmp_path).read_text() == "# mine"
    assert (tmp_path / "rules/ship.yml").exists()
