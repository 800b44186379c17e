"""How much of a tank's water came in while nobody was filling it."""

_STEP_SHARE = 1e-4  # of the displacement: above a gauge's noise, and too little to list the ship


class Floodwater:
    """It stays floodwater whatever work follows, and is the first to go when the tank falls."""

    def __init__(self) -> None:
        self.masses_t: dict[str, float] = {}  # by tank
        self._counted_t: dict[str, float] = {}

    def follow(self, tank_id: str, mass_t: float, displacement_t: float, may_fill: bool) -> float:
        """Take in a tank's measured mass. Returns the part of it that is not floodwater, in t."""
        gain_t = mass_t - self._counted_t.setdefault(tank_id, mass_t)
        flooded_t = self.masses_t.pop(tank_id, 0.0)
        if abs(gain_t) >= _STEP_SHARE * displacement_t:
            self._counted_t[tank_id] = mass_t
            if gain_t < 0 or not may_fill:
                flooded_t += gain_t
        if (flooded_t := min(flooded_t, mass_t)) <= 0:
            return mass_t
        self.masses_t[tank_id] = flooded_t
        return mass_t - flooded_t
