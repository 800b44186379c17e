"""A density as people write it."""

from keelwatch.stability.loading import check_water_density

_DENSEST_T_M3 = 20.0


def in_t_m3(reading: float) -> float:
    """Hydrometers are marked as 1.025 or as 1025, and the two cannot be mistaken for each other."""
    return reading if reading < _DENSEST_T_M3 else reading / 1000


def water_density_t_m3(reading: float) -> float:
    """As `in_t_m3`. Raises `InputError` if it is neither fresh water nor sea water."""
    check_water_density(density_t_m3 := in_t_m3(reading))
    return density_t_m3
