"""Advice that takes the place of a list alarm's own, or is added to it."""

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
