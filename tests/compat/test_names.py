"""The table of moved names, and the adapters behind it. `tests/long` tries the release itself."""

import ast
from pathlib import Path

import pytest

from keelwatch_compat.moved import MOVED
from keelwatch_contracts.tanks import PLAN, TANKS, CargoPlan, Tanks, TankState
from keelwatch_runtime import rule
from tests.compat import breaks
from tests.support.clock import HandClock
from tests.support.rig import planned
from tests.support.ships import barge

ROOT = Path(__file__).parents[2]


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom):
            yield node.module
            yield from (f"{node.module}{joint}{each.name}" for each in node.names for joint in ":.")
        elif isinstance(node, ast.Import):
            yield from (each.name for each in node.names)


def test_the_project_itself_uses_no_name_that_has_moved():
    folders = ("contracts", "deploy", "libs", "services", "tests")
    paths = [p for each in folders for p in (ROOT / each).rglob("*.py") if "compat" not in p.parts]
    assert len(paths) > 400
    assert [(p.name, name) for p in paths for name in imported_names(p) if name in MOVED] == []


def test_a_rule_of_the_release_still_finds_the_tanks_and_the_plan_in_its_picture(tmp_path):
    from keelwatch_services.alarm_logic.rule import Rule

    class Released(Rule):
        def __init__(self, ship, picture):
            super().__init__(ship, picture)
            self.tanks = picture.tanks

    ship, clock = barge(tmp_path), HandClock()
    released = Released(ship, shared := rule.Picture(ship, clock))
    assert released.picture.plan is None
    state = TankState(id="A", quality="good", capacity_m3=2000, fill_pct=40)
    messages = {
        TANKS: Tanks(time=clock.now(), valid_for_s=5, trim_m=0, heel_deg=0, tanks=[state]),
        PLAN: CargoPlan(time=clock.now(), name="", operator="", tanks=[planned("B", "idle")]),
    }
    for topic, message in messages.items():
        for tracker in shared.trackers[topic].values():
            tracker.add(message)
    assert (released.tanks["A"].fill_pct, list(released.picture.plan)) == (40, ["B"])


def test_the_released_notes_still_join_like_faults():
    from keelwatch_services.stability_forecast.notes import Notes

    notes = Notes()
    for id in "AB":
        notes.add("tank", id, "no density")
    assert notes.sentences() == ["tanks A, B: no density"]


def test_a_name_that_was_never_released_is_still_missing():
    with pytest.raises(ImportError):
        from keelwatch_services.alarm_logic.judge import Jury  # noqa: F401


@pytest.mark.parametrize(
    ("now", "said"),
    [
        ([["a", "POSITIONAL_OR_KEYWORD", True], ["b", "KEYWORD_ONLY", False]], []),
        ([["a", "KEYWORD_ONLY", True]], ["f took ['a'], and takes []"]),
        ([["a", "POSITIONAL_OR_KEYWORD", True], ["b", "KEYWORD_ONLY", True]], ["f now needs b"]),
    ],
)
def test_the_check_lets_a_call_gain_only_optional_arguments(now, said):
    assert list(breaks.in_call("f", [["a", "POSITIONAL_OR_KEYWORD", True]], now)) == said


def test_the_check_lets_a_message_gain_only_optional_fields():
    old = {"properties": {"a": {"type": "number"}}, "required": ["a"]}
    more = {"properties": old["properties"] | {"b": {}}, "required": ["a"]}
    assert list(breaks.in_schema("m", old, more)) == []
    assert list(breaks.in_schema("m", old, more | {"required": ["a", "b"]})) == ["m now needs b"]
    assert list(breaks.in_schema("m", more, old)) == ["m/properties has lost b"]
