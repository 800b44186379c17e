"""Which side a book's transverse figures are positive to. Unless it is shown, it is asked."""

from collections import defaultdict
from collections.abc import Sequence

from keelwatch.commissioning.books import facts
from keelwatch.commissioning.books.parts import Part
from keelwatch.commissioning.clean_tables import CleanTable
from keelwatch.ship.proof import side_of
from keelwatch.tables.conversion.conventions import Conventions
from keelwatch.tables.options import TableOptions

_OFF_CENTRE_M = 0.25  # nearer the centreline than this, a side is of no account


def settle_sides(tanks: Sequence[tuple[Part, CleanTable]]) -> None:
    """Give each tank its gauge, or else the question.

    A file whose port and starboard tanks all lie where our signs put them is not asked about.
    """
    shown = defaultdict(set)
    for part, clean in tanks:
        named, y_m = side_of(part.tank, part.facts.name), _tcg_m(clean) or _gauge_y_m(clean)
        if named and abs(y_m) > _OFF_CENTRE_M and not _stated_side(clean, part.options):
            shown[part.file].add("starboard" if (y_m > 0) == (named == "starboard") else "port")
    for part, clean in tanks:
        side, gauge_m = _stated_side(clean, part.options), facts.stated_gauge_m(clean.source)
        side = side or ("starboard" if shown[part.file] == {"starboard"} else None)
        if side is None and abs(_tcg_m(clean)) > _OFF_CENTRE_M:
            hint = " The tanks' names suggest port." if shown[part.file] == {"port"} else ""
            part.problems.append(
                f"{clean.source.where}: it does not say whether its TCG is positive to port or to "
                f"starboard.{hint} Give --tcg-positive port or --tcg-positive starboard."
            )
        elif side is None and gauge_m and abs(gauge_m[1]) > _OFF_CENTRE_M:
            part.warnings.append(
                "its gauge is left out, as the table does not say which side is positive. "
                "Give --tcg-positive port or --tcg-positive starboard"
            )
        elif gauge := facts.gauge_of(clean, part.options, side or "starboard"):
            part.facts = part.facts.over(facts.TankFacts(gauge=gauge))
        elif gauge_m and not part.facts.gauge:
            part.warnings.append(
                "its gauge is left out, as the table does not show how high the zero of its "
                "soundings is. Check that any VCG is from the baseline, and add the gauge"
            )


def _stated_side(clean: CleanTable, options: TableOptions) -> str | None:
    table = clean.source
    if "tcg_m" in table.header:
        return table.column("tcg_m").heading.positive
    return Conventions(table.titles, options).sign("tcg_positive")


def _tcg_m(clean: CleanTable) -> float:
    """Of the tank when it is fullest."""
    centres = clean.curves.get("tcg_m")
    return next(reversed(centres.sound().ys), 0.0) if centres else 0.0


def _gauge_y_m(clean: CleanTable) -> float:
    return (facts.stated_gauge_m(clean.source) or (0.0, 0.0, 0.0))[1]
