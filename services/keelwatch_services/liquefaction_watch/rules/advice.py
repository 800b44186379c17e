"""Advice that takes the place of a list alarm's own, or is added to it."""

from collections.abc import Sequence

from keelwatch.doubts import named

NO_BALLAST = "Never ballast against the list: the cargo may flow back."
_STOP = (
    "Stop cargo and ballast, and call the master. Find the cause: sound all tanks and empty "
    "spaces, and check the valves. Calculate any correction before you make it."
)
_MUSTER = (
    "Stop cargo and ballast, and call the master. Muster all crew with lifejackets. Close "
    "watertight doors and deck openings. Find the cause: sound all tanks and empty spaces. "
    "Calculate any correction before you make it."
)
WITHOUT_HOLDS = {"list-high": _STOP, "list-muster": _MUSTER}
ONE_STUCK = "Compare each inclinometer with the clinometer. Check the stuck one and its wiring."
LOLL = (
    "This may be a loll. Never put ballast or move cargo to the high side: the ship may capsize "
    "to that side. If it is a loll, increase GM: fill one small bottom tank at a time, "
    "on the low side first."
)


def moving_back(code: str, usual: str, tanks: Sequence[str]) -> str:
    """For a list that gauged ballast wholly explains. The muster and the distress call stay."""
    words = (
        f"Ballast in {named('tank', list(tanks))} explains the whole list. Stop ballasting, and "
        "check the valves. Move that ballast back slowly. Stop if the list does not decrease."
    )
    if code == "list-high":
        return f"Call the master. {words}"
    return usual.replace(NO_BALLAST, words)
