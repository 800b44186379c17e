"""A long job in a process of its own: the heartbeat goes on, and the job's memory is returned."""

import asyncio
import os
import sys
from collections.abc import Callable
from typing import TypeVar

from pydantic import BaseModel

Job = TypeVar("Job", bound=BaseModel)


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
