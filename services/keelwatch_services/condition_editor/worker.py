"""Slow work, in a process of its own and at low priority: it delays no key press and no alarm."""

import os

if __name__ == "__main__":
    os.nice(5)  # somebody waits, so not the lowest. The imports are a second's work too

from datetime import datetime
from pathlib import Path

from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch.stability import load_booklet
from keelwatch_contracts.base import Part
from keelwatch_contracts.conditions import PlannedCondition, Task, WorkedOut
from keelwatch_runtime.subprocess_job import run_module, serve
from keelwatch_runtime.supervisor import end_with_parent

_PATIENCE_REAL_S = 900.0


class Job(Part):
    folder: Path
    time: datetime
    plan: PlannedCondition
    task: Task


async def run(job: Job) -> WorkedOut:
    try:
        return WorkedOut.model_validate_json(await run_module(__name__, job, _PATIENCE_REAL_S))
    except TimeoutError:
        refusal = "the calculation took too long. Try again when the server is less busy."
    except OSError as error:
        refusal = f"the calculation has failed ({error}). Tell the engineer."
    return WorkedOut(time=job.time, refusal=refusal)


def work(job: Job) -> WorkedOut:
    from keelwatch.live.conditions.tasks import work_out  # the service itself needs no planner

    try:
        return work_out(load_booklet(load_ship(job.folder)), job.plan, job.task, job.time)
    except InputError as error:
        return WorkedOut(time=job.time, refusal=str(error))


if __name__ == "__main__":
    end_with_parent()
    serve(Job, work)
