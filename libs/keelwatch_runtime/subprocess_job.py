"""A long job in a process of its own: the heartbeat goes on, and the job's memory is returned."""

import asyncio
import os
import sys
from collections.abc import Callable
from datetime import datetime
from typing import TypeVar

from pydantic import BaseModel

from keelwatch_contracts.base import Part, Reply

Job = TypeVar("Job", bound=BaseModel)
Answer = TypeVar("Answer", bound=Reply)


class TimedJob(Part):
    time: datetime


async def reply_of_module(
    module: str, job: TimedJob, model: type[Answer], patience_real_s: float, cure: str
) -> Answer:
    """As `run_module`, but what goes wrong becomes the reply's refusal.

    `cure` says what to do if it takes too long.
    """
    try:
        return model.model_validate_json(await run_module(module, job, patience_real_s))
    except TimeoutError:
        refusal = f"the calculation took too long. {cure}"
    except OSError as error:
        refusal = f"the calculation has failed ({error}). Tell the engineer."
    return model(time=job.time, refusal=refusal)


async def run_module(module: str, job: BaseModel, patience_real_s: float) -> bytes:
    """The answer of a module that calls `serve`.

    Raises:
        TimeoutError: If it takes too long. The process is then ended.
        ChildProcessError: If it fails.
    """
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", module),
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.PIPE,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    try:
        async with asyncio.timeout(patience_real_s):
            answer, _ = await process.communicate(job.model_dump_json().encode())
    finally:
        if process.returncode is None:
            process.kill()
            await process.wait()
    if process.returncode:
        raise ChildProcessError(f"ended with status {process.returncode}")
    return answer


def serve(model: type[Job], work: Callable[[Job], BaseModel]) -> None:
    """Do the one job on the standard input."""
    # A solver may print, so the answer has the real standard output to itself.
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)
        reply = work(model.model_validate_json(sys.stdin.buffer.read()))
        answer.write(reply.model_dump_json().encode())
