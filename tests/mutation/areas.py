"""What is mutated, and the tests that must notice. A mutant meets only its own area's tests."""

from typing import NamedTuple


class Area(NamedTuple):
    code: tuple[str, ...]
    tests: tuple[str, ...]


AREAS = {
    "stability": Area(
        ("keelwatch/stability/*", "keelwatch/limits.py", "keelwatch/doubts.py"),
        ("tests/keelwatch/stability", "tests/keelwatch/test_limits.py"),
    ),
    "tanks": Area(("keelwatch/tanks/*",), ("tests/keelwatch/tanks",)),
    "liquefaction": Area(("keelwatch/liquefaction/*",), ("tests/keelwatch/liquefaction",)),
    "rules": Area(
        (
            "keelwatch_services/*/rules.py",
            "keelwatch_services/*/rules/*",
            "keelwatch_services/alarm_logic/delays.py",
            "keelwatch_services/alarm_logic/runner.py",
            "keelwatch_services/alarm_logic/states.py",
            "keelwatch_runtime/rule.py",
            # Whatever the rules know goes stale here.
            "keelwatch/live/latest.py",
            "keelwatch/live/signals.py",
            "keelwatch/live/tanks/states.py",
        ),
        ("tests/rules",),
    ),
}
