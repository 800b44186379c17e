"""The ullage reports, before and after."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime

from keelwatch import wording
from keelwatch.cargo_figures.amounts import LONG_TON_T, Amounts, added, api_gravity
from keelwatch.errors import InputError
from keelwatch.live.papers import transfer
from keelwatch.live.papers.gauging import NO_GRADE, amounts_of, by_grade, is_dry, is_residue
from keelwatch.live.papers.printed.common import call_heading, shore_table
from keelwatch.live.papers.records import at_stage
from keelwatch.live.papers.slips import gauging_slips
from keelwatch.live.papers.ullages import unknown_in
from keelwatch.paperwork import Cell, Column, Document, Fact, Table
from keelwatch.paperwork.cells import ADVISORY, IN_DOUBT, UNKNOWN, known
from keelwatch.ship import Ship
from keelwatch.tanks.petroleum import vcf
from keelwatch_contracts.papers import GaugedTank, Gauging, Papers, Stage

SIGNATURES = "Chief officer", "Terminal or surveyor"
KEY = (
    "VCF is the volume correction factor, and GSV the gross standard volume of the oil. "
    "TCV, the total calculated volume, has the free water too. Densities are in vacuum."
)
_TANK_COLUMNS = (
    *(Column("Tank"), Column("Grade"), Column("Ullage", "m", 3), Column("Fill", "%", 1)),
    *(Column("Observed", "m³", 2), Column("Free water", "m³", 2), Column("Temp.", "°C", 1)),
    *(Column("Density at 15 °C", "kg/m³", 1), Column("API", "at 60 °F", 1), Column("VCF", "", 5)),
    *(Column("GSV", "m³ at 15 °C", 2), Column("GSV", "bbl at 60 °F", 1)),
    *(Column("Mass", "t", 2), Column("In air", "t", 2)),
)
_SUM_COLUMNS = (
    *(Column("TCV", "m³ at 15 °C", 2), Column("TCV", "bbl at 60 °F", 1)),
    *_TANK_COLUMNS[-4:],
    Column("In air", "long tons", 2),
)
_STAGES = {
    ("loading", "before"): "On board before (OBQ)",
    ("loading", "after"): "On board after",
    ("discharging", "before"): "On board before",
    ("discharging", "after"): "Remaining on board (ROB)",
}
_DRAFTS = {"marks": "as read", "instruments": "measured", "calculation": "calculated"}
_BY_HAND = {"temperature_c": "temperature", "density_kg_m3": "density"}
_NOTED_WEDGE_M3 = 0.05


def ullage_report(
    ship: Ship, papers: Papers, stage: Stage, time: datetime, warnings: Sequence[str] = ()
) -> Document:
    """The one after has the quantity loaded or discharged, and the shore's final figures."""
    call = papers.call
    if not (gauging := at_stage(call.gaugings, stage)):
        raise InputError(f"the ullages {stage} have not been taken. Take them under Papers.")
    tanks = transfer.tanks_at(ship, call, stage)
    facts = [*call_heading(ship, call, time), *_facts(gauging)]
    tables = [tank_table(ship, tanks)]
    notes = [*(f"Check: {each}" for each in gauging_slips(ship, gauging)), *tank_notes(ship, tanks)]
    if stage == "after" and (first := at_stage(call.gaugings, "before")):
        factor = transfer.experience(papers)[1].factor
        facts.append(Fact("Vessel experience factor", factor or "too few voyages", 4))
        finals = [each for each in transfer.comparisons(ship, call) if each.figure.is_final]
        tables += _moved(ship, papers), *shore_table(finals, factor)
        before = transfer.tanks_at(ship, call, "before")
        doubts = *gauging_slips(ship, first), *unknown_in(ship, before)
        notes += [f"Before {call.work}, {each}" for each in doubts]
    else:
        tables.append(grade_table(ship, tanks, _STAGES[call.work, stage]))
        if stage == "after":
            notes.append(
                "The ullages before were not taken, so there is no quantity by difference."
            )
    return Document(
        f"Ullage report {stage} {call.work}",
        facts,
        tables,
        notes=[*warnings, *notes, f"{KEY} {ADVISORY}"],
        signatures=SIGNATURES,
    )


def _facts(gauging: Gauging) -> Iterator[Fact]:
    yield Fact("Gauged", gauging.taken)
    yield Fact("Entered by" if gauging.time == gauging.taken else "Corrected by", gauging.operator)
    how = f" {_DRAFTS[gauging.drafts_from]}" if gauging.drafts_from else ""
    yield Fact(f"Draft forward{how}, m", known(gauging.draft_fore_m), 2)
    yield Fact(f"Draft aft{how}, m", known(gauging.draft_aft_m), 2)
    yield Fact("Trim", wording.trim(gauging.trim_m))
    yield Fact("List", wording.heel(gauging.heel_deg))


def tank_table(ship: Ship, tanks: Sequence[GaugedTank]) -> Table:
    """Each tank, from its ullage to its weight in air."""
    sums = added(amounts_of(ship, tank) for tank in tanks)
    total = ["Total", None, None, None, known(sums.observed_m3), *[None] * 5, *_oil(sums)]
    return Table("Cargo and slop tanks", _TANK_COLUMNS, [_row(ship, t) for t in tanks], total)


def _row(ship: Ship, tank: GaugedTank) -> list[Cell]:
    amounts, names = amounts_of(ship, tank), [tank.id, tank.grade or NO_GRADE]
    if amounts.observed_m3 is None:
        return [*names, *[IN_DOUBT if tank.doubt else UNKNOWN] * (len(_TANK_COLUMNS) - 2)]
    if is_dry(tank):
        return [*names, "dry", 0.0, 0.0, *[None] * 5, *_oil(amounts)]
    api = factor = None
    if tank.group and tank.density_kg_m3:
        with suppress(InputError):
            api = api_gravity(tank.group, tank.density_kg_m3)
            if tank.temperature_c is not None:
                factor = vcf(tank.group, tank.density_kg_m3, tank.temperature_c)
    return [
        *names,
        f"sounding {tank.sounding_m:.3f}" if tank.ullage_m is None else tank.ullage_m,
        100 * amounts.observed_m3 / ship.calibrations[tank.id].capacity_m3,
        amounts.observed_m3,
        "not dipped" if tank.water_m3 is None else tank.water_m3,
        *map(known, (tank.temperature_c, tank.density_kg_m3, api, factor)),
        *_oil(amounts),
    ]


def _oil(amounts: Amounts) -> list[Cell]:
    return [*map(known, (amounts.gsv_m3, amounts.gsv_bbl, amounts.mass_t, amounts.air_t))]


def _sums(amounts: Amounts) -> list[Cell]:
    long_tons = None if amounts.air_t is None else amounts.air_t / LONG_TON_T
    return [known(amounts.tcv_m3), known(amounts.tcv_bbl), *_oil(amounts), known(long_tons)]


def grade_table(ship: Ship, tanks: Sequence[GaugedTank], title: str = "By grade") -> Table:
    """What each grade amounts to."""
    amounts = {tank.id: amounts_of(ship, tank) for tank in tanks}
    rows: list[list[Cell]] = [
        [grade, *_sums(added(amounts[id] for id in ids))]
        for grade, ids in by_grade({tank.id: tank.grade for tank in tanks}).items()
        if grade != NO_GRADE or any(amounts[id].observed_m3 != 0 for id in ids)
    ]
    total: list[Cell] = ["Total", *_sums(added(amounts.values()))]
    return Table(title, (Column("Grade"), *_SUM_COLUMNS), rows, total)


def _moved(ship: Ship, papers: Papers) -> Table:
    work = papers.call.work
    done = "Loaded" if work == "loading" else "Discharged"
    lines = _STAGES[work, "before"], _STAGES[work, "after"], done
    grades = transfer.moved_by_grade(ship, papers.call)
    rows: list[list[Cell]] = [
        [grade, line, *_sums(amounts)]
        for grade, each in grades.items()
        for line, amounts in zip(lines, each, strict=True)
    ]
    total: list[Cell] = ["Total", done, *_sums(added(moved for *_, moved in grades.values()))]
    columns = Column("Grade"), Column(""), *_SUM_COLUMNS
    return Table(f"Cargo {done.lower()}", columns, rows[:-1] if len(grades) == 1 else rows, total)


def tank_notes(ship: Ship, tanks: Sequence[GaugedTank]) -> list[str]:
    """All that the figures lack or assume."""
    notes = []
    wedges_m3 = sum(tank.observed_m3 or 0.0 for tank in tanks if is_dry(tank))
    for tank in tanks:
        own = list(tank.notes)
        if is_dry(tank) and (tank.observed_m3 or 0.0) >= _NOTED_WEDGE_M3:
            own.append(f"dry, and counted as empty. Wedges could hide {wedges_m3:.1f} m³ in all")
        elif tank.observed_m3 and not is_dry(tank):
            if is_residue(ship, tank) and (tank.temperature_c is None or not tank.grade):
                own.append("a residue, which is not corrected for temperature")
            if tank.water_m3 is None:
                own.append("free water was not dipped, and is taken as none")
        own += [f"{words} by hand" for name, words in _BY_HAND.items() if name in tank.replaced]
        notes += [(tank.id, note) for note in (*own, *["measured by hand"] * tank.by_hand)]
    return [*unknown_in(ship, tanks), *wording.each_once(notes)]
