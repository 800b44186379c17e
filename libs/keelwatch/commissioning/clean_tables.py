"""A yard's table as the clean one that a ship folder holds, with all that stands in the way."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from keelwatch.commissioning import lost_rows
from keelwatch.errors import InputError
from keelwatch.tables.blanks import is_blank
from keelwatch.tables.curves import Curve, Fault, check_smooth, faults_of, make_curve
from keelwatch.tables.hull_table import understand_hull
from keelwatch.tables.options import TableOptions
from keelwatch.tables.reader import Table, label
from keelwatch.tables.soundings import open_questions
from keelwatch.tables.tank.reader import may_be_tank_table, understand_tank
from keelwatch.tables.tank.table import VOLUME, TankTable

SOUNDINGS, GRAIN = "soundings", "grain"
_NUMBERED = "a number"
_LIMITS = ("shear_min_kn", "shear_max_kn", "sagging_knm", "hogging_knm")
# For each other kind of table, the columns that it needs and those that it may have.
KINDS = {
    "hydrostatics": (
        ("draft_m", "displacement_t", "lcb_m", "lcf_m", "km_m", "mct_tm_cm"),
        ("trim_m", "vcb_m", "tpc_t_cm"),
    ),
    "cross_curves": ((_NUMBERED,), ("trim_m", "draft_m", "displacement_t")),
    "bonjean": (("x_m", _NUMBERED), ()),
    "strength_limits": (("mode", "x_m", *_LIMITS), ()),
    "lightship": (("x_aft_m", "x_fore_m", "mass_t"), ()),
    "flooding_angles": (("draft_m", "angle_deg"), ("trim_m",)),
    "deck_edge_angles": (("draft_m", "angle_deg"), ("trim_m",)),
    "windage": (("draft_m", "area_m2", "centroid_z_m"), ("trim_m",)),
    "least_gm": (("draft_m",), ("trim_m", "least_gm_m", "most_kg_m")),
    GRAIN: (("volume_m3", "grain_moment_m4"), ("level_m", "sounding_m")),
    "gz": (("heel_deg", "gz_m"), ()),
    "holds": (("hold", "volume_m3"), ("max_mass_t",)),
}
_TEXT = ("mode", "hold")
_BONJEAN_SPIKE_SHARE = 0.03
_DEEPEST_DRAFT_M = 40


@dataclass
class CleanTable:
    source: Table
    kind: str | None = None
    uses: dict[str, str] = field(default_factory=dict)  # what each of its columns was read as
    rows: list[list[str]] = field(default_factory=list)  # with the header
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    curves: dict[str, Curve] = field(default_factory=dict)  # as read, with their faulty cells
    tank: TankTable | None = None
    includes_factor: bool | None = None  # of a grain table

    def add(self, faults: Iterable[Fault]) -> None:
        for fault in faults:
            (self.problems if fault.certain else self.warnings).append(fault.message)


def make_clean(table: Table, options: TableOptions, kind: str | None = None) -> CleanTable:
    """With any problem, it has no rows."""
    clean = CleanTable(table)
    try:
        clean.kind = kind or kind_of(table)
        if clean.kind == SOUNDINGS:
            _clean_tank(clean, understand_tank(table, options))
        else:
            _clean_other(clean, clean.kind)
        if clean.kind == GRAIN:
            _finish_grain(clean, options)
    except InputError as error:
        clean.problems.append(str(error))
    return clean


def kind_of(table: Table) -> str:
    has = set(table.header)
    numbered = any(_is_numbered(name) for name in has)
    by_draft = bool(has & {"draft_m", "displacement_t"})
    of_angles = by_draft and "angle_deg" in has
    said = " ".join(
        (table.path.stem, label(table), *table.titles, *(c.heading.text for c in table.columns))
    ).casefold()
    signs = {
        GRAIN: "grain_moment_m4" in has,
        "cross_curves": by_draft and numbered and "lcb_m" not in has,
        "least_gm": by_draft and bool(has & {"least_gm_m", "most_kg_m"}),
        "hydrostatics": "displacement_t" in has and "angle_deg" not in has,
        "strength_limits": bool(has & {*_LIMITS}),
        "bonjean": bool(has & {"x_m", "frame"}) and numbered,
        "lightship": {"x_aft_m", "mass_t"} <= has,
        "flooding_angles": of_angles and "flood" in said and "deck" not in said,
        "deck_edge_angles": of_angles and "deck" in said and "flood" not in said,
        "windage": by_draft and "area_m2" in has,
        "gz": "gz_m" in has,
        "holds": {"hold", "volume_m3"} <= has,
        SOUNDINGS: may_be_tank_table(table)
        or bool(has & {"sounding_m", "ullage_m"})
        or not any(c.heading.text for c in table.columns),
    }
    if kind := next((kind for kind, fits in signs.items() if fits), None):
        return kind
    raise InputError(
        f"{table.where}: what kind of table has the columns {', '.join(table.header[:12])}? "
        "Give --kind, and --columns if they are misread."
    )


def faults_in(table: Table, kind: str) -> list[str]:
    """All that is wrong in a table other than a tank's."""
    needed, optional = KINDS.get(kind, ((), ()))
    names = _names(table, kind)
    missing = [
        n
        for n in needed
        if n not in names and not (n == _NUMBERED and any(map(_is_numbered, names)))
    ]
    if "mode" in missing and len(missing) == 1:
        raise InputError(
            f"{table.where}: it does not say whether these limits are for sea or for harbour. "
            "Put that word in its title or its sheet's name, or give its mode in --choices."
        )
    if "x_m" in missing and "frame" in table.header:
        table.column("x_m")  # raises, and says how to convert frames
    if missing:
        table.settled(table.columns[0])
        raise InputError(
            f"{table.where}: as {kind} it lacks {', '.join(missing)} among its columns "
            f"{', '.join(table.header[:20])}. Add or rename it, as 'ship import --columns' can."
        )
    doubts = [f"{table.where}: {doubt}" for name in names if (doubt := table.column(name).doubt)]
    doubts += [
        f"{table.where}: the heading '{column.heading.text or column.name}' is no number. "
        "Correct it."
        for column in table.columns
        if _NUMBERED in needed and column.name not in names and not column.heading.name
    ]
    # A limit curve has steps and corners, which in any other table are faults.
    if (
        "draft_m" in (*needed, *optional)
        and kind != "least_gm"
        and not table.column(names[0]).doubt
    ):
        try:
            faults = [fault.message for fault in understand_hull(table).faults]
        except InputError as error:
            faults = [str(error)]
    else:
        faults = _unread(table, names) or (_bonjean_spikes(table) if kind == "bonjean" else [])
    return list(dict.fromkeys([*doubts, *faults]))


def _names(table: Table, kind: str) -> list[str]:
    needed, optional = KINDS.get(kind, ((), ()))
    return [
        name
        for name in table.header
        if name in (*needed, *optional) or (_NUMBERED in needed and _is_numbered(name))
    ]


def _is_numbered(name: str) -> bool:
    return name.partition(" ")[0].lstrip("-").replace(".", "", 1).isdigit()


def _unread(table: Table, names: list[str]) -> list[str]:
    return [
        table.unreadable(column, row)
        for column in map(table.column, names)
        for row, value in enumerate(column.values)
        if not column.doubt
        and not (column.name in _LIMITS and is_blank(column.cells[row]))
        and (not column.cells[row] if column.name in _TEXT else math.isnan(value))
    ]


def _bonjean_spikes(table: Table) -> list[str]:
    columns = [column for column in table.columns if column.heading.key is not None]
    sections = [
        make_curve(table, ((column.heading.key or 0.0, (column, row)) for column in columns))
        for row in range(len(table.lines))
    ]
    largest_m2 = sorted(max(section.ys) for section in sections)[len(sections) // 2]
    for section in sections:
        if top_m2 := max(section.ys):
            check_smooth(section, _BONJEAN_SPIKE_SHARE * max(largest_m2 / top_m2, 1))
    return [fault.message for fault in faults_of(sections)]


def _clean_other(clean: CleanTable, kind: str) -> None:
    table = clean.source
    names = _names(table, kind)
    clean.uses = {name: name for name in names}
    clean.warnings += table.notes
    clean.problems += faults_in(table, kind)
    clean.warnings += [
        f"'{column.heading.text}' is taken to be {column.name.partition('_')[0]}, as hogging is "
        "positive by the usual rule. If not, say which is which with --columns"
        for column in table.columns
        if column.name in _LIMITS[2:] and not column.heading.name
    ]
    if "draft_m" in names:
        clean.problems += _impossible_drafts(table)
        with suppress(InputError):  # which is among the problems already
            for name, by_trim in understand_hull(table).curves.items():
                clean.curves |= {f"{name}@trim={trim:g}": each for trim, each in by_trim.items()}
        clean.add(lost_rows.in_the_middle(clean.curves.values()))
    if not clean.problems:
        columns = [
            [_as_text(text) for text in table.texts(name)]
            if name in _TEXT
            else _figures(table, name)
            for name in names
        ]
        rows = zip(*columns, strict=True)
        # Two equal blocks of the lightship are two masses. Elsewhere they are a repeat.
        clean.rows = [names, *map(list, rows if kind == "lightship" else dict.fromkeys(rows))]


def _impossible_drafts(table: Table) -> list[str]:
    drafts = table.column("draft_m")
    return [
        f"{table.place(drafts, row)}: no ship has a draft of {draft_m:g} m. Check its unit. If "
        "these are a Bonjean table's positions, give --kind bonjean and name them in --columns."
        for row, draft_m in enumerate(drafts.values)
        if not drafts.doubt and (draft_m < 0 or draft_m > _DEEPEST_DRAFT_M)
    ][:1]


def _finish_grain(clean: CleanTable, options: TableOptions) -> None:
    if options.grain_factor is None:
        clean.rows = []
        clean.problems.append(
            f"{clean.source.where}: the table does not say whether the moments of a slack hold "
            "include the Grain Code's factor of 1.12. Give --grain-factor included or excluded."
        )
    clean.includes_factor = options.grain_factor == "included"
    for header in clean.rows[:1]:
        header[:] = ["depth_m" if name in KINDS[GRAIN][1] else name for name in header]


def _figures(table: Table, name: str) -> list[str]:
    """A strength limit that is blank stays so."""
    values = table.column(name).values if name in _LIMITS else table.numbers(name)
    return ["" if math.isnan(value) else _figure(value) for value in values]


def _clean_tank(clean: CleanTable, tank: TankTable) -> None:
    clean.tank, clean.uses = tank, tank.uses
    clean.warnings += [*tank.notes, *tank.warnings]
    clean.problems += [*open_questions(tank), *(fault.message for fault in tank.faults)]
    clean.add(lost_rows.of_tank(tank))
    if any(c.heading.name == "fsm" and c.name not in tank.uses for c in tank.table.columns):
        clean.warnings.append(
            "the free-surface moment is left out, as it may hold a density. "
            'If it is an inertia, call it "inertia m4" in --columns'
        )
    curves = clean.curves = {"ullage_m": tank.ullages} if tank.ullages else {}
    curves |= {VOLUME: tank.upright} if tank.upright else {}
    for family in tank.families:
        for key, curve in sorted(family.curves.items()):
            if key and curve.xs:
                curves[f"{family.kind}@{family.attitude}={key:g}"] = curve
    curves |= tank.properties
    if clean.problems:
        return
    xs = tank.main.xs
    columns = {"ullage_m": [-x for x in xs]} if tank.by_ullage else {"sounding_m": xs}
    columns |= {name: curve.resampled(xs) for name, curve in curves.items()}
    if tank.ullages:  # past its last figure, an ullage still falls as the sounding rises
        first, last = tank.ullages.xs[0], tank.ullages.xs[-1]
        pairs = zip(xs, columns["ullage_m"], strict=True)
        columns["ullage_m"] = [y - (x - min(max(x, first), last)) for x, y in pairs]
    rows = zip(*columns.values(), strict=True)
    clean.rows = [list(columns), *([_figure(value) for value in row] for row in rows)]


def _figure(value: float) -> str:
    return f"{round(value, 9) + 0.0:.12g}"


def _as_text(cell: str) -> str:
    """A spreadsheet would take these for the start of a formula."""
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell
