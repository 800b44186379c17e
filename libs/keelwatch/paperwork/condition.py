"""The report of a loading condition."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

import numpy as np

from keelwatch import wording
from keelwatch.paperwork.cells import ADVISORY, UNKNOWN, heading
from keelwatch.paperwork.condition_weights import weight_tables
from keelwatch.paperwork.document import Cell, Column, Document, Fact, Figure, Table
from keelwatch.paperwork.units import in_units
from keelwatch.ship_units import ShipUnits
from keelwatch.stability import Booklet, Condition, Loading
from keelwatch.stability.damage_criterion import shown

_MOST_NAMED = 4
_NO_LIMIT = "no limit"
_NO_RESULT = (
    "No drafts, stability or strength are given, because what is on board is not all known."
)


def condition_report(
    booklet: Booklet,
    loading: Loading,
    condition: Condition | None,
    time: datetime,
    *,
    facts: Sequence[Fact] = (),
    notes: Sequence[str] = (),
    sources: Mapping[tuple[str, str], str] | None = None,
    withheld: Mapping[tuple[str, str], str] | None = None,
    units: ShipUnits | None = None,
) -> Document:
    """A condition as it is printed and signed: weights, drafts, criteria, strength and curves.

    Args:
        booklet: From `load_booklet`.
        loading: What is on board. Its name is printed.
        condition: From `assess`, perhaps with its damage cases. None if there is no result.
        time: When the report is made.
        facts: Printed after the name, such as that this is a plan and not the ship.
        notes: What else the reader must know.
        sources: How each figure is known, such as "measured", by ("tank", id) or ("hold", id).
        withheld: The word to print in place of a space's figures, such as "unknown", by the same
            keys. No result is then printed either, as each would hide that space. A limit that
            fails is still named.
        units: The ship's choice. By default, the standard units and UTC.
    """
    result, units = None if withheld else condition, units or ShipUnits()
    document = Document(
        "Loading condition",
        facts=[
            *heading(booklet.ship, time),
            Fact("Condition", loading.name or None),
            *facts,
            Fact("Verdict", _verdict(condition, is_whole=result is not None)),
            *_circumstances(loading),
            *(_figures(result) if result else ()),
        ],
        tables=[
            *weight_tables(booklet, loading, sources or {}, withheld or {}),
            *([_criteria(result), *_levers(result), *_strength(booklet, result)] if result else ()),
        ],
        figures=[_curves(result, units)] if result else [],
        notes=[*([] if result else [_NO_RESULT]), *_notes(condition), *notes, ADVISORY],
        signatures=("Chief officer", "Master"),
        landscape=False,
    )
    return in_units(document, units)


def _verdict(condition: Condition | None, is_whole: bool) -> str:
    if condition is None or not (is_whole or condition.failures):
        return UNKNOWN
    names = [each.name for each in condition.not_assessed]
    if len(names) > _MOST_NAMED:  # the notes name them all
        return f"{condition.verdict}; {len(names)} not assessed"
    return wording.verdict(condition.verdict, names)


def _notes(condition: Condition | None) -> Iterator[str]:
    if condition:
        yield from (f"Fails: {each.text}" for each in condition.failures)
        yield from (*condition.doubts, *condition.warnings)
        if condition.not_assessed:
            yield f"Not assessed: {', '.join(each.name for each in condition.not_assessed)}."


def _circumstances(loading: Loading) -> Iterator[Fact]:
    yield Fact("Limits", loading.mode)
    yield Fact("Load line", wording.zone(loading.zone))
    if loading.ice:
        yield Fact("Icing", "allowed for")
    if loading.port.water_depth_m is not None:
        yield Fact("Water depth, m", loading.port.water_depth_m, 2)
    yield Fact("Water, t/m³", loading.water_density_t_m3, 3)


def _figures(c: Condition) -> Iterator[Fact]:
    yield Fact("Displacement, t", c.displacement_t, 1)
    yield Fact("Deadweight, t", c.deadweight_t, 1)
    yield Fact("Draft aft, m", c.draft_aft_m, 2)
    yield Fact("Draft amidships, m", c.draft_mid_m, 2)
    yield Fact("Draft forward, m", c.draft_fore_m, 2)
    if c.marks:
        yield Fact("Marks: aft, mid, forward, m", ", ".join(f"{each:.2f}" for each in c.marks))
    yield Fact("Trim", wording.trim(c.trim_m))
    yield Fact("Heel", "no position of rest" if c.heel_deg is None else wording.heel(c.heel_deg))
    if c.sag_m is not None:
        yield Fact("Sag, m", c.sag_m, 2)
    yield Fact("LCG, m", c.lcg_m, 3)
    yield Fact("KM, m", c.km_m, 3)
    yield Fact("KG, m", c.vcg_m, 3)
    yield Fact("Free surfaces, m", c.free_surface_m, 3)
    yield Fact("GM, m", c.gm_m, 3)


def _criteria(condition: Condition) -> Table:
    columns = (
        Column("Criterion"),
        Column("Value", decimals=3),
        Column(""),
        Column("Limit", decimals=3),
        Column("Unit"),
        Column("Result"),
    )
    rows: list[list[Cell]] = [
        [
            f"{each.name}, {each.place}" if each.place else each.name,
            each.value,
            None if each.limit is None else "≥" if each.at_least else "≤",
            each.limit,
            None if each.limit is None else each.unit,
            ": ".join(filter(None, (each.status, each.reason, wording.also(each.also)))),
        ]
        for each in shown(condition.criteria)
    ]
    return Table("Criteria", columns, rows)


def _levers(condition: Condition) -> Iterator[Table]:
    if curve := condition.gz:
        listed = np.flatnonzero(curve.heel_deg % 10 == 0)[:10]
        columns = [Column(f"{curve.heel_deg[at]:g}°", decimals=3) for at in listed]
        row: list[Cell] = ["GZ, m", *curve.gz_m[listed].tolist()]
        yield Table("Righting levers", [Column(f"Heel to {curve.side}"), *columns], [row])


def strength_stations(booklet: Booklet, condition: Condition) -> list[int]:
    """Which of the strength's stations to list: those of the limits, and the worst of all."""
    if not (strength := condition.strength):
        return []
    limits = booklet.strength_limits(condition.mode)
    shown_m = [*limits.x_m] if limits else [*strength.x_m[:: max(len(strength.x_m) // 10, 1)]]
    shown_m += [each.x_m for each in condition.criteria if each.x_m is not None]
    return np.flatnonzero(np.isin(strength.x_m, shown_m)).tolist()


def _strength(booklet: Booklet, condition: Condition) -> Iterator[Table]:
    if not (s := condition.strength):
        return
    shear_limits = np.where(s.shear_kn < 0, s.shear_min_kn, s.shear_max_kn)
    bending_limits = np.where(s.bending_knm < 0, s.sagging_knm, s.hogging_knm)
    rows: list[list[Cell]] = [
        [
            _frame(booklet, float(s.x_m[at])),
            float(s.x_m[at]),
            *_against(s.shear_kn[at], shear_limits[at], s.shear_pct[at]),
            *_against(s.bending_knm[at], bending_limits[at], s.bending_pct[at]),
        ]
        for at in strength_stations(booklet, condition)
    ]
    columns = (
        *(Column("Frame"), Column("From aft", "m", 2)),
        *(Column("Shear force", "kN"), Column("Limit", "kN"), Column("Of limit", "%")),
        *(Column("Bending moment", "kN·m"), Column("Limit", "kN·m"), Column("Of limit", "%")),
    )
    yield Table("Strength by frame (hogging is positive)", columns, rows)


def _frame(booklet: Booklet, x_m: float) -> Cell:
    word, _, number = booklet.place(x_m).partition(" ")
    return int(number) if word == "frame" else None


def _against(value: float, limit: float, share_pct: float) -> list[Cell]:
    if not np.isfinite(limit):
        return [float(value), _NO_LIMIT, _NO_LIMIT]
    return [float(value), float(limit), float(share_pct)]


def _curves(condition: Condition, units: ShipUnits) -> Figure:
    # Imported here, as matplotlib is slow and large, and few who load this module draw anything.
    from keelwatch.paperwork.condition_plot import plot_condition
    from keelwatch.paperwork.plots import as_figure

    return as_figure(
        "Curves", plot_condition(condition, condition.mode, height_in=6.5, force=units.force)
    )
