"""The slow work that starts from a plan: the planners, and the damage cases."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any, NamedTuple

from keelwatch import ballast, tanker
from keelwatch.ballast import record
from keelwatch.ballast.exchange import MAY_LAPSE
from keelwatch.ballast.tanks import pump_rate_m3_h
from keelwatch.bulk.declarations import dated
from keelwatch.bulk.form import blu_form
from keelwatch.bulk.plan import NoPlan
from keelwatch.bulk.plan import Plan as HoldPlan
from keelwatch.bulk.planner import plan_holds
from keelwatch.damage import assess_damage, flood, load_damage_model
from keelwatch.live.conditions.papers import NOT_THE_SHIP, as_json
from keelwatch.live.conditions.reading import Reading
from keelwatch.live.conditions.starts import Key, plan_of
from keelwatch.live.conditions.steps import step_to
from keelwatch.live.damage.messages import assessment_part
from keelwatch.live.holds import messages as hold_messages
from keelwatch.live.tanker import messages as tanker_messages
from keelwatch.paperwork import Document
from keelwatch.stability import Booklet, Loading
from keelwatch.tanker.form import cargo_plan_form
from keelwatch_contracts import cargo, holds
from keelwatch_contracts import conditions as wire
from keelwatch_contracts.conditions import PlannedStep


class _Stage(NamedTuple):
    step: PlannedStep  # as yet without its changes
    loading: Loading
    cargoes: Mapping[Key, str | None] = {}  # the names that begin here


class _Found(NamedTuple):
    title: str
    stages: list[_Stage]
    notes: list[str]
    form: Document | None = None


def work_out(
    booklet: Booklet, plan: wire.PlannedCondition, task: wire.Task, time: datetime
) -> wire.WorkedOut:
    """Raises `InputError` if the plan has a fault, or the task does not suit the ship."""
    reading = Reading(booklet, plan)
    start = reading.whole()
    if task.stow:
        found = _stow(booklet, start, task.stow)
    elif task.holds:
        found = _hold_plan(booklet, start, task.holds, time)
    elif task.exchange:
        found = _exchange(booklet, start, task.exchange)
    elif task.ballast:
        found = _ballast(booklet, start, task.ballast)
    else:
        model = load_damage_model(booklet)
        result = flood(model, start, task.flooded) if task.flooded else assess_damage(model, start)
        return wire.WorkedOut(time=time, damage=assessment_part(model, result, time))
    if isinstance(found, str):
        return wire.WorkedOut(time=time, no_proposal=found)
    steps = tuple(_steps(booklet, plan, reading.doubts, found.stages))
    return wire.WorkedOut(
        time=time,
        proposal=wire.Proposal(title=found.title, steps=steps, notes=tuple(found.notes)),
        form=as_json(found.form, reading.doubts) if found.form else None,
    )


def _steps(
    booklet: Booklet, start: wire.PlannedCondition, doubts: list[str], stages: Iterable[_Stage]
) -> Iterator[PlannedStep]:
    """A doubt about the start is a doubt about every step."""
    names: dict[Key, str | None] = {("tank", id): tank.cargo for id, tank in start.tanks.items()}
    names |= {("hold", id): hold.cargo for id, hold in start.holds.items()}
    before = wire.PlannedCondition()
    for step, loading, cargoes in stages:
        names |= cargoes
        plan = plan_of(booklet, loading, names).model_copy(update={"doubts": tuple(doubts)})
        yield step_to(plan, before, step)
        before = plan


def _state(title: str, loading: Loading, **more: Any) -> _Stage:
    return _Stage(PlannedStep(title=title, is_work=False, **more), loading)


def _stow(booklet: Booklet, start: Loading, order: cargo.CargoOrder) -> _Found | str:
    plan = tanker.plan_cargo(booklet, start, tanker_messages.order_of(order))
    if isinstance(plan, tanker.Refusal):
        return plan.reason
    stages = []
    for call in plan.calls:
        stages += [_state(f"Arrival, {call.port}", call.arrival.loading)] if call.arrival else []
        stages.append(_state(f"Alongside, {call.port}", call.start.loading))
        for step in call.steps:
            work = PlannedStep(title=step.work.capitalize(), duration_h=step.duration_h)
            cargoes = {("tank", each.tank): each.parcel for each in step.cargo}
            stages.append(_Stage(work, step.end.loading, cargoes))
        stages.append(_state(f"Departure, {call.port}", call.departure.loading))
    notes = _unassessed(plan.not_assessed)
    notes += [f"{p.name}: {p.mass_t:.0f} t in {', '.join(p.tanks)}" for p in plan.parcels]
    notes += [*filter(None, [plan.limited_by]), *plan.notes]
    return _Found("Tanker stow", stages, notes, cargo_plan_form(plan, [NOT_THE_SHIP]))


def _hold_plan(
    booklet: Booklet, start: Loading, order: holds.Order, time: datetime
) -> _Found | str:
    checked = dated(hold_messages.order_of(order), time.date())
    plan = plan_holds(booklet, booklet.hold_limits, start, checked)
    if isinstance(plan, NoPlan):
        most = "" if plan.most_t is None else f" At most {plan.most_t:.0f} t can be loaded."
        return plan.reason + most
    stowed = [f"hold {each.hold} {each.mass_t:.0f} t" for each in plan.stows if each.mass_t]
    notes = [f"On departure: {', '.join(stowed) or 'all holds are empty'}"]
    notes += [*_unassessed(plan.not_assessed), *plan.notes]
    return _Found("Hold plan", list(_pours(plan)), notes, blu_form(plan, [NOT_THE_SHIP], False))


def _pours(plan: HoldPlan) -> Iterator[_Stage]:
    first, *ends = plan.loadings()
    yield _state("Alongside", first)
    for step, end in zip(plan.steps, ends, strict=True):
        title = "Discharge" if step.mass_t < 0 else step.kind.capitalize()
        cargoes = {("hold", pour.hold): pour.cargo for pour in step.pours if pour.cargo}
        yield _Stage(PlannedStep(title=title, duration_h=step.duration_h), end, cargoes)
    yield _state("Departure", plan.on_departure())
    if plan.destination:
        yield _state("Arrival at the next port", plan.at_destination())


def _exchange(booklet: Booklet, start: Loading, order: wire.ExchangeOrder) -> _Found | str:
    exchange = ballast.plan_exchange(booklet, start, order.fixed_tanks)
    notes = list(record.notes(exchange))
    if not exchange.steps:
        return " ".join(notes) if exchange.fault or exchange.left else "The plan has no ballast."
    rate_m3_h = order.pump_rate_m3_h or pump_rate_m3_h(booklet)
    stages = [_state("At sea", exchange.start, may_lapse=MAY_LAPSE)]
    for step in exchange.steps:
        title = f"{step.action.capitalize()} {' and '.join(step.tanks)}"
        hours = step.pumped_m3 / rate_m3_h if rate_m3_h else None
        work = PlannedStep(title=title, duration_h=hours, may_lapse=MAY_LAPSE)
        stages.append(_Stage(work, step.loading))
    form = record.document(booklet.ship, exchange, rate_m3_h)
    return _Found("Ballast exchange", stages, notes, form)


def _ballast(booklet: Booklet, start: Loading, order: wire.BallastOrder) -> _Found | str:
    wanted = ballast.Wanted(**order.model_dump(include=set(ballast.Wanted._fields)))
    answer = ballast.least_ballast(booklet, start, wanted, order.least, order.fixed_tanks)
    if answer.fault:
        return f"No ballast gives this within the limits. {answer.fault.text}."
    pumped_m3, rate_m3_h = sum(abs(c.volume_m3) for c in answer.changes), pump_rate_m3_h(booklet)
    work = PlannedStep(title="Ballast", duration_h=pumped_m3 / rate_m3_h if rate_m3_h else None)
    notes = [f"{pumped_m3:.0f} m³ is pumped", *answer.warnings]
    return _Found("Ballast", [_state("Start", start), _Stage(work, answer.loading)], notes)


def _unassessed(names: Iterable[str]) -> list[str]:
    return [f"Not assessed: {name}" for name in names]
