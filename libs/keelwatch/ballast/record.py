"""The plan of a ballast exchange as a form, with blanks for what the crew records."""

from collections.abc import Iterator

from keelwatch import wording
from keelwatch.ballast.exchange import Exchange, Step
from keelwatch.ballast.tanks import Change
from keelwatch.paperwork import Cell, Column, Document, Fact, Table
from keelwatch.ship import Ship

_STEP_COLUMNS = (
    *(Column("Step"), Column("Pump"), Column("Volume", "m³"), Column("Time", "h", 1)),
    *(Column("Draft aft", "m", 2), Column("Draft forward", "m", 2), Column("Least GM", "m", 2)),
    *(Column("Most shear", "%"), Column("Most bending", "%"), Column("Outside its limit")),
)
_TANK_COLUMNS = (
    *(Column("Tank"), Column("Pumped out", "m³"), Column("Taken in", "m³")),
    *(Column("Start: UTC and position"), Column("End: UTC and position")),
    *(Column("Water depth", "m"), Column("Left when empty", "m³"), Column("Salinity", "PSU")),
)


def orders(step: Step) -> str:
    """Such as 'Empty FPT. At the same time: APT down to 120 t'."""
    text = f"{step.action.capitalize()} {' and '.join(step.tanks)}"
    others = ", ".join(_order(each) for each in step.changes if each.tank not in step.tanks)
    return f"{text}. At the same time: {others}" if others else text


def _order(change: Change) -> str:
    return f"{change.tank} {'up' if change.volume_m3 > 0 else 'down'} to {change.to_t:,.0f} t"


def notes(exchange: Exchange) -> Iterator[str]:
    """What the master must know before the exchange begins."""
    if exchange.fault:
        yield f"Do not begin. The ship is outside a limit now. {exchange.fault.text}."
    for space, reason in exchange.left.items():
        yield f"{wording.capitalised(space)} is not exchanged. {reason}."
    if exchange.left:
        yield (
            "Pump three times the volume through what is not exchanged, if the ballast water "
            "management plan allows it."
        )
    if lapsing := [str(number) for number, step in enumerate(exchange.steps, 1) if step.lapses]:
        yield (
            f"Visibility, propeller immersion or forward draft is outside its limit in step "
            f"{', '.join(lapsing)}. Tell the master first. Do these steps only in calm weather."
        )
    conditions = (exchange.condition, *(step.condition for step in exchange.steps))
    if unassessed := dict.fromkeys(c.name for each in conditions for c in each.not_assessed):
        yield f"Not assessed: {', '.join(unassessed)}."
    yield "Torsion is not assessed. Follow the ship's ballast water management plan."


def document(ship: Ship, exchange: Exchange, pump_rate_m3_h: float | None) -> Document:
    """Without a pump rate, the times are left blank."""
    steps = [
        _row(number, step, pump_rate_m3_h) for number, step in enumerate(exchange.steps, start=1)
    ]
    volumes_m3: dict[str, list[Cell]] = {}
    for step in exchange.steps:
        for change in step.changes:
            if change.tank in step.tanks:
                volumes_m3.setdefault(change.tank, []).append(abs(change.volume_m3))
    tanks = [[id, *both, *[None] * 5] for id, both in volumes_m3.items()]
    return Document(
        "Ballast water exchange",
        facts=(
            Fact("Ship", ship.particulars.name),
            Fact("Condition", exchange.start.name),
            Fact("Method", "Sequential"),
            Fact("Pump rate, m³/h", pump_rate_m3_h),
        ),
        tables=(Table("Steps", _STEP_COLUMNS, steps), Table("Record", _TANK_COLUMNS, tanks)),
        notes=tuple(notes(exchange)),
        signatures=("Officer in charge", "Master"),
    )


def _row(number: int, step: Step, pump_rate_m3_h: float | None) -> list[Cell]:
    return [
        number,
        orders(step),
        step.pumped_m3,
        step.pumped_m3 / pump_rate_m3_h if pump_rate_m3_h else None,
        step.condition.draft_aft_m,
        step.condition.draft_fore_m,
        step.least_gm_m,
        *(
            "unknown" if pct is None else pct
            for pct in (step.most_shear_pct, step.most_bending_pct)
        ),
        "; ".join(lapse.text for lapse in step.lapses),
    ]
