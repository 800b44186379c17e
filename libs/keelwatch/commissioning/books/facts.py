"""What a tank's titles say of it: its name, contents, ends and sounding pipe."""

import re
from collections.abc import Sequence
from typing import Literal

from keelwatch.commissioning.clean_tables import CleanTable
from keelwatch.settings import Name, Settings
from keelwatch.ship.particulars import Compartment, Gauge, Tank
from keelwatch.tables.conversion import positions
from keelwatch.tables.conversion.conventions import Conventions, UnsaidError
from keelwatch.tables.headings import Heading, sole
from keelwatch.tables.layout.names import stated_names, tank_name, without_dots
from keelwatch.tables.options import TableOptions
from keelwatch.tables.table import Table
from keelwatch.text import PLAIN_MINUS

_NUMBER = r"(-?\d{1,4}(?:[.,]\d+)?)"
_END = rf"(?i)\b(?:%s) end:? *x? *=? *{_NUMBER} ?m\b"
_FRAME = r"(?:frames?|fr\.?) ?:? ?#?"
_FRAMES = re.compile(rf"(?i)\b{_FRAME}{_NUMBER} ?(?:to|-|~) ?(?:{_FRAME})?{_NUMBER}")
_GAUGE = re.compile(
    r"(?i)\b(?:(?:sounding|ullage) (?:device|pipe|point)|gauge)\b.{0,80}?"
    + r".{0,40}?".join(rf"\b{axis} ?[=:] ?{_NUMBER} ?m\b" for axis in "xyz")
)
_DESCRIPTION = re.compile(r"(?i)\b(?:compartment|tank) descr[a-z.]* ?: ?(.+)")
_CONTENTS = re.compile(r"(?i)\bcontents? ?: ?(.+?)(?: \w+:|$)")
_DENSITY = re.compile(r"(?i)\b(?:rho|density|s\.?g\.?) ?[=:] ?([012][.,]\d+)")
_CAPACITY = re.compile(r"(?i)^(?:total |net |100 ?% )?capacity ?[:=] ?(\d+(?:[.,]\d\d?)?) ?m[3³]")
# The first that fits. A bilge tank is no ballast tank, though it is calculated with sea water.
_USES = {
    "other": r"bilge|sludge|sewage|(grey|gray|black|cooling) water|lub[a-z]*|lo(tk)?|hydraulic",
    "hold": r"hold(?!.*\b(tank|tk)\b)",
    "slop": r"slops?",
    "cargo": r"cargo|cotk?",
    "ballast": r"ballast|[a-z]{0,2}wb(tk?)?",
    "fuel": r"fuel|diesel|gas ?oil|h?fo(tk?)?|m[dg]o(tk?)?",
    "fresh-water": r"(fresh|potable|drinking) water|fw(tk?)?",
    "void": r"void|cofferdam",
}
_AT_THE_BOTTOM_M = 0.5

Use = Literal["cargo", "slop", "ballast", "fuel", "fresh-water", "void", "other", "hold"]


class TankFacts(Settings):
    """Keys of a tank or a hold in ship.toml, as far as they are known."""

    name: Name | None = None
    use: Use | None = None
    x_aft_m: float | None = None
    x_fore_m: float | None = None
    capacity_m3: float | None = None
    density_t_m3: float | None = None
    gauge: Gauge | None = None

    def over(self, others: "TankFacts | None") -> "TankFacts":
        """These, and the others where these say nothing."""
        known = {key: value for key, value in self if value is not None}
        return others.model_copy(update=known) if others else self


def listed_facts(listed: Compartment) -> TankFacts:
    """What ship.toml says of a tank or a hold."""
    keys = {key: getattr(listed, key, None) for key in TankFacts.model_fields}
    return TankFacts(**keys if isinstance(listed, Tank) else keys | {"use": "hold"})


def stated_facts(table: Table, name: str, options: TableOptions) -> TankFacts:
    """All but the gauge. `name` is what the table is called."""
    stated = (each.name for each in stated_names(table.titles) if each.label.endswith("name"))
    description = (
        _first(_DESCRIPTION, table.titles) or next(stated, tank_name(table.titles)) or name
    )
    # If the titles give two, one may be the next tank's.
    contents, density = (
        sole(each for title in table.titles for each in pattern.findall(title))
        for pattern in (_CONTENTS, _DENSITY)
    )
    said = without_dots(f"{contents or ''} ; {description} ; {name}").casefold().replace("_", " ")
    uses = (
        use for use, words in _USES.items() if re.search(rf"(?<![a-z])({words})(?![a-z])", said)
    )
    x_aft_m, x_fore_m = _ends_m(table, Conventions(table.titles, options))
    capacity = _first(_CAPACITY, table.titles)
    density_t_m3 = _number(density) if density else 0.0
    return TankFacts(
        name=" ".join("".join(filter(str.isprintable, description)).split())[:80].strip() or None,
        use=next(uses, None),
        x_aft_m=x_aft_m,
        x_fore_m=x_fore_m,
        capacity_m3=_number(capacity) if capacity else None,
        density_t_m3=density_t_m3 if 0.4 < density_t_m3 < 3 else None,
    )


def stated_gauge_m(table: Table) -> tuple[float, float, float] | None:
    """As the titles give it, with their own signs."""
    found = _GAUGE.search(" ".join(table.titles).translate(PLAIN_MINUS))
    return (_number(found[1]), _number(found[2]), _number(found[3])) if found else None


def gauge_x_m(table: Table, options: TableOptions) -> float | None:
    """From the aft perpendicular. It needs no side and no height."""
    stated, known = stated_gauge_m(table), Conventions(table.titles, options)
    return _from_aft_perpendicular(stated[0], table, known) if stated else None


def gauge_of(clean: CleanTable, options: TableOptions, positive_side: str) -> Gauge | None:
    """A book gives either end of the pipe. The height of the tank's bottom tells which."""
    stated = stated_gauge_m(clean.source)
    heights = clean.curves.get("vcg_m")
    if stated is None or heights is None or "sounding_m" not in clean.uses.values():
        return None
    points = heights.sound()
    bottoms_m = (y - x / 2 for x, y in zip(points.xs, points.ys, strict=True) if x > 0)
    bottom_m, (_, y_m, z_m) = next(bottoms_m, None), stated
    x_m = gauge_x_m(clean.source, options)
    if bottom_m is None or x_m is None:
        return None
    y_m = -y_m + 0.0 if positive_side == "port" else y_m
    if z_m > bottom_m + points.xs[-1] / 2:
        bottom_m = max(round(bottom_m, 2), 0.0)
        return Gauge(x_m=x_m, y_m=y_m, z_m=bottom_m, height_m=round(z_m - bottom_m, 3) or None)
    return Gauge(x_m=x_m, y_m=y_m, z_m=z_m) if abs(z_m - bottom_m) < _AT_THE_BOTTOM_M else None


def _ends_m(table: Table, known: Conventions) -> list[float | None]:
    text = " ".join(table.titles).translate(PLAIN_MINUS)
    stated = [re.search(_END % end, text) for end in ("aft", "fore|forward|fwd")]
    frames = _FRAMES.search(text)
    if frames and known.options.frames and not any(stated):
        ends_m = positions.frames_x_m(Heading(), list(map(_number, frames.groups())), known)
        return [round(x_m, 3) for x_m in sorted(ends_m)]
    return [each and _from_aft_perpendicular(_number(each[1]), table, known) for each in stated]


def _from_aft_perpendicular(x: float, table: Table, known: Conventions) -> float | None:
    """A title measures as the table's own LCG does."""
    heading = table.column("lcg_m").heading if "lcg_m" in table.header else Heading()
    origin = heading.origin or known.options.origin or "ap"
    try:
        sign = positions.forward_sign(heading, origin, known)
        return round(positions.origin_x_m(heading, origin, known) + sign * x, 6)
    except UnsaidError:
        return None


def _first(pattern: re.Pattern[str], titles: Sequence[str]) -> str | None:
    return next((found[1] for title in titles if (found := pattern.search(title))), None)


def _number(text: str) -> float:
    return float(text.replace(",", "."))
