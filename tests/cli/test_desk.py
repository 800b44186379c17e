import pytest

from keelwatch.ship import load_ship
from keelwatch_runtime.clock import Clock
from keelwatch_services.bridge_display.service import BridgeDisplay
from tests.support import cli
from tests.support.ships import barge


def test_a_ship_with_no_booklet_is_told_what_a_plan_needs(tmp_path):
    barge(tmp_path / "ship")
    assert "the lightship and the hydrostatics" in cli.refusal("desk", tmp_path / "ship")


@pytest.mark.parametrize(
    "desk, address, names",
    [("1", "127.0.0.1:8080", ["desk"]), ("1", "0.0.0.0:8080", []), ("", "127.0.0.1:8080", [])],
)
def test_only_a_desk_that_no_other_computer_can_reach_needs_no_operator(
    monkeypatch, desk, address, names
):
    monkeypatch.setenv("KEELWATCH_DESK", desk)
    monkeypatch.setenv("KEELWATCH_BRIDGE_ADDRESS", address)
    page = BridgeDisplay("bridge-display", load_ship("demo-coastal-tanker"), Clock())  # not started
    assert [each.name for each in page._authenticator.operators()] == names
