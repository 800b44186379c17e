"""Planning, in a process of its own: the heartbeat goes on, and the solver's memory is returned."""

import asyncio
import os
import sys
from dataclasses import replace
from datetime import datetime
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
from keelwatch_contracts.base import Part
from keelwatch_contracts.holds import PLANNING_S, Arrival, HoldPlan, Order, PlanReply


class Job(Part):
    folder: Path
    time: datetime
    order: Order
    arrival: Arrival
    previous: HoldPlan | None = None  # whose rest is wanted
    notes: tuple[str, ...] = ()


async def run(job: Job) -> PlanReply:
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", __name__),
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.PIPE,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    try:
        async with asyncio.timeout(PLANNING_S - 5):
            answer, _ = await process.communicate(job.model_dump_json().encode())
    except TimeoutError:
        refusal = "planning took too long. Name the holds for each parcel, and ask again."
        return PlanReply(time=job.time, refusal=refusal)
    finally:
        if process.returncode is None:
            process.kill()
            await process.wait()
    if process.returncode:
        refusal = f"the planner ended with status {process.returncode}. Tell the engineer."
        return PlanReply(time=job.time, refusal=refusal)
    return PlanReply.model_validate_json(answer)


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


def _main() -> None:
    # HiGHS may print, so the answer has the real standard output to itself.
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)
        reply = work(Job.model_validate_json(sys.stdin.buffer.read()))
        answer.write(reply.model_dump_json().encode())


if __name__ == "__main__":
    _main()
