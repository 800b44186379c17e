"""A loading's weights with their centres and free surfaces, as a stability booklet lists them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from keelwatch.paperwork.cells import UNKNOWN
from keelwatch.paperwork.document import Cell, Column, Table
from keelwatch.stability import Booklet, Loading
from keelwatch.stability.loading import SOLID
from keelwatch.stability.series import iced

_Key = tuple[str, str]  # "tank" or "hold", and its id

_GROUPS = {
    **dict.fromkeys(("cargo", "slop"), "Cargo and slop tanks"),
    "ballast": "Ballast",
    "fuel": "Fuel",
    "fresh-water": "Fresh water",
    **dict.fromkeys(("void", "other"), "Other tanks"),
}
_SUMS = (
    Column("Mass", "t", 1),
    Column("LCG", "m", 2),
    Column("TCG", "m", 2),
    Column("VCG", "m", 2),
    Column("Free surface", "t·m"),
)
_CONTENTS = Column("Fill", "%", 1), Column("Volume", "m³", 1), Column("Density", "t/m³", 4)


class _Sums(NamedTuple):
    mass_t: float
    lcg_m: float
    tcg_m: float
    vcg_m: float
    free_surface_tm: float


class _Item(NamedTuple):
    name: str
    sums: _Sums | None  # None if they are withheld
    contents: Sequence[Cell] = (None, None, None)
    source: str | None = None


def weight_tables(
    booklet: Booklet, loading: Loading, sources: Mapping[_Key, str], withheld: Mapping[_Key, str]
) -> list[Table]:
    """A summary that adds up to the displacement, and a table for each kind of weight."""
    groups: dict[str, list[_Item]] = {title: [] for title in ("Holds", *_GROUPS.values())}
    for key, title, name in _spaces(booklet, loading):
        if key in withheld:
            groups[title].append(_Item(name, None, [withheld[key]] * 3, sources.get(key)))
        elif item := _space(booklet, loading, key, name):
            groups[title].append(item._replace(source=sources.get(key)))
    groups["Other weights"] = [
        _Item(w.name, _Sums(w.mass_t, w.lcg_m, w.tcg_m, w.vcg_m, w.free_surface_tm))
        for w in iced(booklet, loading).weights
    ]
    groups = {title: items for title, items in groups.items() if items}
    parts = {"Lightship": _light(booklet)} | {
        title: _added([item.sums for item in items]) for title, items in groups.items()
    }
    rows: list[list[Cell]] = [[title, *_cells(sums)] for title, sums in parts.items()]
    whole: list[Cell] = ["Displacement", *_cells(_added([*parts.values()]))]
    return [
        Table("Weights (empty tanks and holds are left out)", (Column(""), *_SUMS), rows, whole),
        *(_table(title, items, parts[title]) for title, items in groups.items()),
    ]


def _spaces(booklet: Booklet, loading: Loading) -> Iterator[tuple[_Key, str, str]]:
    """Each with the title of its table, and its name there."""
    for id in booklet.holds:
        stow = loading.stows.get(id, SOLID)
        heaped = stow.repose_deg and f"heaped at {stow.repose_deg:g}°"
        kinds = (stow.grain and "grain", stow.liquid and "liquid", heaped)
        yield ("hold", id), "Holds", ", ".join([f"Hold {id}", *(kind for kind in kinds if kind)])
    for id, tank in booklet.ship.tanks.items():
        yield ("tank", id), _GROUPS[tank.use], f"Tank {id}"


def _space(booklet: Booklet, loading: Loading, key: _Key, name: str) -> _Item | None:
    """Weighed alone on the empty ship, so by the very rules that the condition was."""
    kind, id = key
    if kind == "tank" and id in loading.tanks:
        alone, density_t_m3 = Loading({id: loading.tanks[id]}), loading.tanks[id][1]
    elif kind == "hold" and id in loading.holds:
        stows = {id: loading.stows.get(id, SOLID)}
        alone = replace(Loading(), holds={id: loading.holds[id]}, stows=stows)
        density_t_m3 = 1 / loading.holds[id][1]
    else:
        return None
    masses, light = booklet.stowage.weigh(alone, {}, {}), _light(booklet)
    both = _Sums(*(float(each[0]) for each in masses[:5]))
    mass_t = float(masses.items[0].masses_t[0, 0])
    if not mass_t and not both.free_surface_tm:
        return None
    sums = _added([both, light._replace(mass_t=-light.mass_t)])
    volume_m3 = mass_t / density_t_m3
    fill_pct = 100 * volume_m3 / booklet.stowage.capacities_m3[booklet.stowage.number(kind, id)]
    return _Item(name, sums, (float(fill_pct), volume_m3, density_t_m3))


def _light(booklet: Booklet) -> _Sums:
    light = booklet.lightship
    return _Sums(light.mass_t, light.lcg_m, light.tcg_m, light.vcg_m, 0.0)


def _added(parts: Sequence[_Sums | None]) -> _Sums | None:
    """With one part withheld there is no total."""
    known = [part for part in parts if part]
    if len(known) < len(parts):
        return None
    mass_t = sum(part.mass_t for part in known)
    lcg_m, tcg_m, vcg_m = (
        sum(part.mass_t * part[axis] for part in known) / (mass_t or 1.0) for axis in (1, 2, 3)
    )
    return _Sums(mass_t, lcg_m, tcg_m, vcg_m, sum(part.free_surface_tm for part in known))


def _cells(sums: _Sums | None, word: Cell = UNKNOWN) -> list[Cell]:
    if sums is None:
        return [word] * len(_SUMS)
    return [*sums] if sums.mass_t else [0.0, None, None, None, sums.free_surface_tm]


def _table(title: str, items: Sequence[_Item], sums: _Sums | None) -> Table:
    has_contents = any(item.contents[0] is not None for item in items)
    has_sources = any(item.source for item in items)

    def row(item: _Item) -> list[Cell]:
        return [
            item.name,
            *(item.contents if has_contents else ()),
            *_cells(item.sums, item.contents[0] or UNKNOWN),
            *([item.source] if has_sources else ()),
        ]

    columns = [Column(""), *_CONTENTS * has_contents, *_SUMS, *[Column("From")] * has_sources]
    return Table(title, columns, [*map(row, items)], row(_Item("Total", sums)))
