"""What a table says that its figures are measured from, or in, where that is not the ship's."""

import re
from collections.abc import Iterator

from keelwatch.commissioning.clean_tables import CleanTable
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Tables
from keelwatch.tables.headings import plain_words, sole

_HEIGHTS = ("vcg_m", "vcb_m", "km_m")
_OF_HEIGHTS = r"\b(?:vcg|kg|vcb|kb|km|vertical cent\w+)\b"
# The first datum that follows is the height's own.
_OTHER_DATUM = (
    r"(?:(?!\b(?:from|above)\b)[^;,])*\b(?:from|above) (?:the )?"
    r"(tank.?s? (?:bottom|floor|top)|(?:bottom|floor) of (?:the )?(?:tank|hold)|hold bottom"
    r"|inner bottom|(?:main |upper )?deck|water ?line)"
)
_OF_WATER = re.compile(
    r"\b(?:density|rho|ρ|sg|specific gravity|water)\b(?:(?!trim|heel|line|dra)\D){0,20}"
    r"(1[.,]0[0-3]\d*|1\.0\b|0[.,]99\d*)"
)
_FRESH, _SALT = r"\b(fw|fresh)\b(?!( water)? allow)", r"\b(sw|salt|sea)\b"
_EXTREME = re.compile(r"\b(ext(reme)?|(bottom|underside) of (the )?keel)\b")
_AT_AN_END = re.compile(r"\b(a\.?p|f\.?p|aft|fore|fwd|forward)\b")
_OTHER_TONS = re.compile(r"\b(long|short) tons?\b")
_ASSUMED_KG = re.compile(r"\b(?:kg|vcg)\b[ =:(m)]*(?:of )?(\d+(?:[.,]\d+)?)")
_SAME_T_M3 = 0.002


def problems(clean: CleanTable, ship: Ship | None) -> Iterator[str]:
    table = clean.source
    used = [column for column in table.columns if column.name in clean.uses]
    for column in (each for each in used if each.name in _HEIGHTS):
        found = [re.match(_OTHER_DATUM, _plain(column.heading.text))]
        found += [re.search(_OF_HEIGHTS + _OTHER_DATUM, _plain(title)) for title in table.titles]
        if datum := next(filter(None, found), None):
            yield (
                f"{table.where}: '{column.heading.text}' is measured from the {datum[1]}, and not "
                "from the baseline. Add that height to each figure, or leave the column out."
            )
    yield from _of_the_hull(clean)
    tables = ship.particulars.tables if ship else Tables()
    density_t_m3 = _water_t_m3(clean)
    if density_t_m3 and abs(density_t_m3 - tables.water_density_t_m3) > _SAME_T_M3:
        yield (
            f"{table.where}: its displacements are for water of {density_t_m3:.3f} t/m³, but the "
            f"ship's tables are for {tables.water_density_t_m3:.3f} t/m³. Set the water density "
            "of the tables in the ship's particulars, or give a table for that water."
        )


def _of_the_hull(clean: CleanTable) -> Iterator[str]:
    table = clean.source
    titles = " ; ".join(map(_plain, table.titles))
    if {"draft_m", "trim_m"} <= clean.uses.keys() and any(table.column("trim_m").values):
        heading = table.column("draft_m").heading.text
        if _AT_AN_END.search(_plain(heading)):
            yield (
                f"{table.where}: '{heading}' is at one end of a trimmed ship, and the draft "
                "amidships is needed. Correct each draft by half the trim, and rename the column."
            )
    if "displacement_t" in clean.uses and (
        tons := _OTHER_TONS.search(" ".join(table.titles).lower())
    ):
        weight = table.column("displacement_t").heading
        if not weight.units:
            yield (
                f"{table.where}: a title speaks of {tons[0]}, but '{weight.text}' has no unit. "
                "Put the unit into the heading of each weight, such as (LT) or (t)."
            )
    kgs_m = [float(each.replace(",", ".")) for each in _ASSUMED_KG.findall(titles)]
    if clean.kind == "cross_curves" and any(kgs_m):
        yield (
            f"{table.where}: its levers are for a KG of {max(kgs_m):g} m, and KN is needed. "
            "Add KG × sin(heel) to each, and take that title out."
        )


def warnings(clean: CleanTable) -> Iterator[str]:
    table = clean.source
    if "draft_m" in clean.uses:
        titles = (title for title in map(_plain, table.titles) if re.search("dra(f|ugh)t", title))
        if any(map(_EXTREME.search, (_plain(table.column("draft_m").heading.text), *titles))):
            yield (
                "its drafts may be from the bottom of the keel, but are taken as moulded. "
                "If so, take the keel plate's thickness off them"
            )


def _water_t_m3(clean: CleanTable) -> float | None:
    """The column's own heading goes before the titles. What says two things says nothing."""
    if "displacement_t" not in clean.uses:
        return None
    heading = clean.source.column("displacement_t").heading.text
    for text in (f"water {_plain(heading)}", " ; ".join(map(_plain, clean.source.titles))):
        figures = [f"{float(each.replace(',', '.'))}" for each in _OF_WATER.findall(text)]
        words = [d for d, said in (("1.0", _FRESH), ("1.025", _SALT)) if re.search(said, text)]
        if figures or words:
            return float(sole(figures or words) or 0) or None
    return None


def _plain(text: str) -> str:
    return " ".join(plain_words(text).split())
