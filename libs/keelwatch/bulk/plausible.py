"""Catches a cargo's figures that are in the wrong unit, or impossible."""

_M3_T_PER_FT3_T = 0.3048**3
_LIGHTEST_M3_T, _DENSEST_M3_T = 6.0, 0.1  # in ft³/t even ferrochrome is over 6
_MOST_FT3_T = 200.0


def checked_stowage_factor(m3_t: float) -> float:
    if _LIGHTEST_M3_T < m3_t <= _MOST_FT3_T:
        raise ValueError(
            f"a stowage factor of {m3_t:g} looks like ft³/t. "
            f"Give it in m³/t: {m3_t:g} ft³/t is {m3_t * _M3_T_PER_FT3_T:.3f}"
        )
    if m3_t > _MOST_FT3_T:
        raise ValueError(
            f"a stowage factor of {m3_t:g} looks like a density in kg/m³. "
            f"Give it in m³/t: {m3_t:g} kg/m³ is {1000 / m3_t:.3f}"
        )
    if not m3_t > _DENSEST_M3_T:
        raise ValueError(
            f"no cargo has a stowage factor of {m3_t:g}. Give it in m³/t, such as 0.45 for iron ore"
        )
    return m3_t


def checked_mass(mass_t: float) -> float:
    if not 0 < mass_t < 1e9:
        raise ValueError(f"a mass of {mass_t:g} t is impossible. Give the tonnes, more than 0")
    return mass_t
