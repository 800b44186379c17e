"""Checks the calculated heel against the list that the ship really has."""

from keelwatch import wording
from keelwatch.limits import LIST_MISMATCH
from keelwatch.stability import Series


class HeelCheck:
    """A disagreement outlasts its inclinometer: it ends when the weights or a reading agree."""

    def __init__(self) -> None:
        self.disagreement: str | None = None
        self._measured_deg: float | None = None

    def check(self, present: Series, measured_deg: float | None) -> None:
        """`measured_deg` has the rolling taken out."""
        if measured_deg is None and self.disagreement:
            measured_deg = self._measured_deg
        self._measured_deg, self.disagreement = measured_deg, None
        if measured_deg is None:
            return
        calculated_deg = float(present.heel_deg[0])
        if present.gm_m[0] < 0 and calculated_deg * measured_deg < 0:
            calculated_deg = -calculated_deg  # a loll may lie to either side
        if abs(measured_deg - calculated_deg) > LIST_MISMATCH.value:
            measured, calculated = wording.heel(measured_deg), wording.heel(calculated_deg)
            self.disagreement = (
                f"measured list ({measured}) differs from calculated list ({calculated}) "
                f"by more than {LIST_MISMATCH.value:g}°"
            )
