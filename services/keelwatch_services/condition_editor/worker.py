"""Slow work, in a process of its own and at low priority: it delays no key press and no alarm."""

import os

if __name__ == "__main__":
    os.nice(5)  # somebody waits, so not the lowest. The imports are a second's work too

from pathlib import Path

from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch.stability import load_booklet
from keelwatch_contracts.conditions import PlannedCondition, Task, WorkedOut
from keelwatch_runtime.subprocess_job import TimedJob, reply_of_module, serve
from keelwatch_runtime.supervisor import end_with_parent

_PATIENCE_REAL_S = 900.0


class Job(TimedJob):
    folder: Path
    plan: PlannedCondition
    task: Task


async def run(job: Job) -> WorkedOut:
    cure = "Try again when the server is less busy."
    return await reply_of_module(__name__, job, WorkedOut, _PATIENCE_REAL_S, cure)


def work(job: Job) -> WorkedOut:
    from keelwatch.live.conditions.tasks import work_out  # the service itself needs no planner

    try:
        return work_out(load_booklet(load_ship(job.folder)), job.plan, job.task, job.time)
    except InputError as error:
        return WorkedOut(time=job.time, refusal=str(error))


if __name__ == "__main__":
    end_with_parent()
    serve(Job, work)
