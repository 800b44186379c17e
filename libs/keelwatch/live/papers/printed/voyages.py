"""The history of voyages, and the vessel experience factor that follows from it."""

from datetime import datetime

from keelwatch.cargo_figures.experience import LEAST_QUALIFYING, MOST_VOYAGES
from keelwatch.live.papers.printed.common import BASES, call_heading
from keelwatch.live.papers.records import standing
from keelwatch.live.papers.transfer import experience, newest_first
from keelwatch.paperwork import Cell, Column, Document, Fact, Table
from keelwatch.paperwork.cells import ADVISORY
from keelwatch.ship import Ship
from keelwatch_contracts.papers import Papers

_COLUMNS = (
    *map(Column, ("Day", "Voyage", "Port", "In")),
    *(Column("Ship", decimals=1), Column("Shore", decimals=1), Column("Ratio", decimals=5)),
    Column("Counts"),
)
_METHOD = (
    f"By API MPMS 17.9, from the last {MOST_VOYAGES} voyages. A ratio outside 0.98 to 1.02 is a "
    "gross error. Of the rest, those within 0.30 % of the mean qualify. The factor is the ratio "
    f"of their sums, if there are at least {LEAST_QUALIFYING}."
)


def experience_report(ship: Ship, papers: Papers, time: datetime) -> Document:
    """For loading or for discharging, as the present call is."""
    work, (counted, found) = papers.call.work, experience(papers)
    standings: dict[int, str] = {v.id: s for v, s in zip(counted, found.standings, strict=True)}
    voyages = [each for each in newest_first(standing(papers.voyages)) if each.work == work]
    standings |= {each.id: f"left out: {each.left_out}" for each in voyages if each.left_out}
    rows: list[list[Cell]] = [
        [
            *(str(each.day), each.voyage, each.port, BASES[f"tcv_{each.unit}"], each.ship),
            *((each.shore, each.ship / each.shore) if each.shore else ("none", None)),
            standings[each.id],
        ]
        for each in voyages
        if standings.get(each.id, "too old") != "too old"
    ]
    facts = [
        *call_heading(ship, papers.call, time),
        Fact("Mean ratio", found.mean_ratio or "none", 5),
        Fact("Voyages that qualify", found.standings.count("qualifies")),
        Fact("Vessel experience factor", found.factor or "none", 4),
    ]
    return Document(
        f"Vessel experience factor, {work}",
        facts,
        [Table("Total calculated volumes", _COLUMNS, rows)],
        notes=[_METHOD, ADVISORY],
        signatures=("Chief officer", "Surveyor"),
        landscape=False,
    )
