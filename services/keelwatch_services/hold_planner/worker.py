"""Planning, in a process of its own."""

from dataclasses import replace
from pathlib import Path

from keelwatch.bulk.declarations import dated
from keelwatch.bulk.plan import Plan
from keelwatch.bulk.planner import plan_holds
from keelwatch.bulk.replanning import replan
from keelwatch.errors import InputError
from keelwatch.live.holds.messages import loading_at, order_of, plan_of, reply_of
from keelwatch.ship import load_ship
from keelwatch.stability import load_booklet
from keelwatch.stability.hold_limits import read_hold_limits
from keelwatch_contracts.holds import PLANNING_S, Arrival, HoldPlan, Order, PlanReply
from keelwatch_runtime.subprocess_job import TimedJob, reply_of_module, serve


class Job(TimedJob):
    folder: Path
    order: Order
    arrival: Arrival
    previous: HoldPlan | None = None  # whose rest is wanted
    notes: tuple[str, ...] = ()


async def run(job: Job) -> PlanReply:
    cure = "Name the holds for each parcel, and ask again."
    return await reply_of_module(__name__, job, PlanReply, PLANNING_S - 5, cure)


def work(job: Job) -> PlanReply:
    try:
        booklet = load_booklet(load_ship(job.folder))
        limits = read_hold_limits(booklet)
        order, start = dated(order_of(job.order), job.time.date()), loading_at(job.arrival)
        if job.previous:
            outcome = replan(booklet, limits, plan_of(job.previous), start, order)
        else:
            outcome = plan_holds(booklet, limits, start, order)
    except InputError as error:
        return PlanReply(time=job.time, refusal=str(error))
    if isinstance(outcome, Plan):
        outcome = replace(outcome, notes=(*job.notes, *outcome.notes))
    return reply_of(outcome, job.time)


if __name__ == "__main__":
    serve(Job, work)
