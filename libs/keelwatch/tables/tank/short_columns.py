"""Trim and heel columns that cover fewer levels than the tank has."""

from keelwatch.tables.curves import Curve
from keelwatch.tables.interpolation import interpolate
from keelwatch.tables.tank.table import VOLUME, TankTable

_SLIGHT = 0.02  # of the tank's depth: a table in coarser steps may end this much sooner


def carry_on_short_columns(tank: TankTable) -> None:
    """Past its end, a column keeps its last effect. Held at its last volume, no tank would fill."""
    main = tank.main
    slight_m = _SLIGHT * (main.xs[-1] - main.xs[0])
    for family in tank.families:
        for key, curve in family.curves.items():
            if not curve.xs or (curve.covers(main.xs[0]) and curve.covers(main.xs[-1])):
                continue
            if max(curve.xs[0] - main.xs[0], main.xs[-1] - curve.xs[-1]) > slight_m:
                tank.short_columns.append(
                    f"{curve.place(0, len(curve.xs) - 1)}: the figures for a {family.attitude} of "
                    f"{key:g} stop short of the tank's levels, so their last effect is carried on"
                )
            if family.kind == VOLUME:
                family.curves[key] = _parallel_to(main, curve)


def _parallel_to(main: Curve, short: Curve) -> Curve:
    """The short curve, with a point for each of the main one's that it does not cover."""
    whole = Curve(short.table, [], [], [], warnings=short.warnings)
    sound = main.sound()
    if not sound.xs:
        return short
    capacity_m3 = max([*sound.ys, *short.sound().ys])

    def add(source: Curve, index: int, volume_m3: float, edge: int) -> None:
        if fault := source.faults.get(index) or short.faults.get(edge):
            whole.faults[len(whole.xs)] = fault
        whole.xs.append(source.xs[index])
        whole.ys.append(volume_m3)
        whole.cells.append(source.cells[index])

    def carry_on(edge: int, indices: list[int]) -> None:
        effect_m3 = short.ys[edge] - interpolate(sound.xs, sound.ys, short.xs[edge])
        for index in indices:
            add(main, index, min(max(main.ys[index] + effect_m3, 0.0), capacity_m3), edge)

    uncovered = [index for index, x in enumerate(main.xs) if not short.covers(x)]
    carry_on(0, [index for index in uncovered if main.xs[index] < short.xs[0]])
    for index, volume_m3 in enumerate(short.ys):
        add(short, index, volume_m3, index)
    carry_on(len(short.xs) - 1, [index for index in uncovered if main.xs[index] > short.xs[-1]])
    return whole
