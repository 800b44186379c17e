"""Planning, in a process of its own."""

from pathlib import Path

from keelwatch.errors import InputError
from keelwatch.live.tanker.following import Follower
from keelwatch.live.tanker.messages import call_message, order_of, plan_message, plan_of, with_id
from keelwatch.live.tanker.progress import known_loading
from keelwatch.ship import load_ship
from keelwatch.stability import Booklet, load_booklet
from keelwatch.tanker import Refusal, plan_cargo
from keelwatch.tanker.remarks import of_call
from keelwatch.tanker.replanning import replan_call
from keelwatch.tanker.rest import order_from
from keelwatch.tanker.schedule import stripping_trim_m
from keelwatch_contracts.cargo import PLANNING_S, CargoOrder, NoStow, TankerPlan, TankerPlanReply
from keelwatch_contracts.stability import Stability
from keelwatch_runtime.subprocess_job import TimedJob, reply_of_module, serve

# The watch works out the warm fill by the thermometers, which never read quite as the order says.
_IN_HAND_C = 1.0
_AGAIN = "The sequence at {} was planned again. Its damage margins are those of the first plan."


class Job(TimedJob):
    folder: Path
    order: CargoOrder
    aboard: Stability
    previous: TankerPlan | None = None  # whose rest is wanted
    port: int = 0


async def run(job: Job) -> TankerPlanReply:
    cure = "Name the tanks for each parcel, and ask again."
    return await reply_of_module(__name__, job, TankerPlanReply, PLANNING_S - 5, cure)


def work(job: Job) -> TankerPlanReply:
    try:
        booklet = load_booklet(load_ship(job.folder))
        plan = _rest(booklet, job, job.previous) if job.previous else _whole(booklet, job)
    except InputError as error:
        return TankerPlanReply(time=job.time, refusal=str(error))
    if isinstance(plan, Refusal):
        no_stow = NoStow(code=plan.code, reason=plan.reason, most_t=plan.most_t)
        return TankerPlanReply(time=job.time, no_stow=no_stow)
    doubts = (f"What is on board is in doubt: {each}." for each in job.aboard.problems)
    notes = tuple(dict.fromkeys((*doubts, *plan.notes)))
    return TankerPlanReply(time=job.time, plan=with_id(plan.model_copy(update={"notes": notes})))


def _whole(booklet: Booklet, job: Job) -> TankerPlan | Refusal:
    start = known_loading(job.aboard)
    parcels = tuple(
        each.model_copy(update={"max_temperature_c": each.max_temperature_c + _IN_HAND_C})
        for each in job.order.parcels
    )
    order = order_of(job.order.model_copy(update={"parcels": parcels}))
    plan = plan_cargo(booklet, start, order_from(booklet, order, 0, start))
    return plan if isinstance(plan, Refusal) else plan_message(plan, job.order, job.time)


def _rest(booklet: Booklet, job: Job, previous: TankerPlan) -> TankerPlan | Refusal:
    ship, old, now = booklet.ship, previous.calls[job.port], known_loading(job.aboard)
    plan, end_t = plan_of(previous, ship.id), Follower(ship, previous, job.port).departure_t
    call = replan_call(booklet, plan.order, plan.parcels, job.port, now, end_t)
    if isinstance(call, Refusal):
        return call
    new, calls = call_message(call), list(previous.calls)
    margin = {"damage_margin_pct": old.departure.damage_margin_pct}
    kept = {"arrival": old.arrival, "departure": new.departure.model_copy(update=margin)}
    calls[job.port] = new.model_copy(update=kept)
    notes = (_AGAIN.format(old.port), *of_call(call, stripping_trim_m(ship)), *previous.notes)
    changes = {"time": job.time, "calls": tuple(calls), "first_port": job.port, "notes": notes}
    return previous.model_copy(update=changes)


if __name__ == "__main__":
    serve(Job, work)
