import json
import re
from collections import Counter
from functools import cache

import pytest
import yaml
from jsonschema import Draft7Validator

from deploy import dashboards
from keelwatch_cli.deployment import FILES
from tests.docs import metric_names
from tests.support.needs import reference_data
from tests.support.prometheus import DASHBOARDS, filled_in, promtool

each_dashboard = pytest.mark.parametrize("dashboard", DASHBOARDS.values(), ids=DASHBOARDS)
PANELS = [panel for dashboard in DASHBOARDS.values() for panel in dashboard["panels"]]
OVER_TIME = {"timeseries", "state-timeline"}


@cache
def validator(file, definition):
    schema = json.loads((reference_data() / f"grafana/{file}.jsonschema.json").read_bytes())
    if file == "dashboard":
        # It says that these are objects. Grafana takes a field's name, and any property's value.
        schema["definitions"]["MatcherConfig"]["properties"]["options"] = {"type": "string"}
        schema["definitions"]["DynamicConfigValue"]["properties"]["value"] = {}
    return Draft7Validator(schema | {"$ref": f"#/definitions/{definition}"})


@pytest.mark.filterwarnings("ignore:Prefer using dashboardv2")  # which needs a later Grafana
def test_the_json_is_what_the_code_writes():
    stored = {path: path.read_text("utf-8") for path in dashboards.FOLDER.glob("*/*.json")}
    up_to_date = stored == dashboards.files()
    assert up_to_date, "run: ./task docs"
    assert len(stored) == len({each["uid"] for each in DASHBOARDS.values()}) == 9


@each_dashboard
def test_it_and_each_panel_and_query_fit_grafanas_schemas(dashboard):
    validator("dashboard", "Dashboard").validate(dashboard)
    for panel in dashboard["panels"]:
        kind = panel["type"].replace("-", "")  # only built-in panels have a schema here
        validator("dashboard", "Panel").validate(panel)
        validator(kind, "Options").validate(panel["options"])
        if custom := panel["fieldConfig"]["defaults"].get("custom"):
            validator(kind, "FieldConfig").validate(custom)
        for target in panel["targets"]:
            validator("prometheus", "Dataquery").validate(target)
        for override in panel["fieldConfig"]["overrides"]:
            values = {each["id"]: each["value"] for each in override["properties"]}
            if cell := values.pop("custom.cellOptions", None):
                validator("common", "TableColorTextCellOptions").validate(cell)
            validator("dashboard", "FieldConfig").validate(values)


@each_dashboard
def test_panels_fill_the_grid_without_overlapping(dashboard):
    cells = Counter(
        (x, y)
        for at in (panel["gridPos"] for panel in dashboard["panels"])
        for x in range(at["x"], at["x"] + at["w"])
        for y in range(at["y"], at["y"] + at["h"])
    )
    assert set(cells.values()) == {1}
    assert len(cells) == 24 * (max(y for _, y in cells) + 1)


def test_a_panel_of_the_present_never_shows_the_last_of_a_range():
    for panel in PANELS:
        for target in panel["targets"]:
            assert target["instant"] == (panel["type"] not in OVER_TIME) != target["range"]
        assert not panel["fieldConfig"]["defaults"].get("custom", {}).get("spanNulls")


def test_no_data_says_so_and_is_never_green():
    for panel in PANELS:
        defaults = panel["fieldConfig"]["defaults"]
        assert defaults["noValue"] == "No data" and defaults["unit"]
        assert not any("green" in step["color"] for step in defaults["thresholds"]["steps"])
        if panel["type"] in ("stat", "bargauge"):
            missing = {"match": "null+nan", "result": {"text": "No data", "color": "purple"}}
            assert {"type": "special", "options": missing} in defaults["mappings"]


def test_every_query_parses_and_names_no_ship(tmp_path):
    queries = [target["expr"] for panel in PANELS for target in panel["targets"]]
    queries += [each["expr"] for d in DASHBOARDS.values() for each in d["annotations"]["list"]]
    rules = [{"record": f"q{n}", "expr": filled_in(each, "a")} for n, each in enumerate(queries)]
    (tmp_path / "all.yml").write_text(yaml.safe_dump({"groups": [{"name": "a", "rules": rules}]}))
    promtool("check", "rules", tmp_path / "all.yml")
    assert set(re.findall(r'ship=~?"([^"]*)"', " ".join(queries))) == {"$ship", "$ship|"}


def test_alarms_are_annotations_with_users_text_only_in_tags():
    for dashboard in DASHBOARDS.values():
        shown = [each for each in dashboard["annotations"]["list"] if each["enable"]]
        assert shown and all("alarm" in each["expr"] for each in shown)
        assert {(each["titleFormat"], each.get("textFormat")) for each in shown} == {
            ("{{code}}", None)
        }


def test_grafana_is_told_where_the_deployment_mounts_them():
    provider = yaml.safe_load((FILES / "grafana/provisioning/dashboards/keelwatch.yml").read_text())
    compose = yaml.safe_load((FILES / "compose.yaml").read_text())
    mounted = compose["services"]["grafana"]["volumes"][0].split(":")[1]
    assert provider["providers"][0]["options"]["path"] == f"{mounted}/dashboards"


def test_the_manual_lists_every_domain_metric():
    assert metric_names.PAGE.read_text() == metric_names.page(), "run: ./task docs"
