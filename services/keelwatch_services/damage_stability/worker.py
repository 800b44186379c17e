"""The calculation, in a process of its own and at low priority: it can delay no alarm."""

import asyncio
import os
import pickle
import signal
import struct
import sys
from contextlib import suppress
from datetime import datetime
from typing import BinaryIO

from keelwatch.errors import InputError
from keelwatch.live.damage.results import Job
from keelwatch.ship import Ship
from keelwatch_contracts.damage import Assessment

_LENGTH = struct.Struct("!I")
# It lowers its priority before it imports anything, as that is a second's work too.
_START = "import os; os.nice({}); from {} import serve; serve()"


class Worker:
    """It starts with its first job, and keeps the ship's geometry until it is closed."""

    def __init__(self, ship: Ship, niceness: int, patience_real_s: float) -> None:
        self._ship = Ship(ship.folder, ship.particulars)  # without the tables that it has read
        self._niceness, self._patience_real_s = niceness, patience_real_s
        self._process: asyncio.subprocess.Process | None = None

    async def run(self, job: Job, time: datetime) -> Assessment | str:
        """The result, or why there is none."""
        try:
            async with asyncio.timeout(self._patience_real_s):
                return await self._ask(pickle.dumps((self._ship, job, time)))
        except TimeoutError:
            fault = "the damage calculation took too long. Tell the engineer"
        except (OSError, asyncio.IncompleteReadError):
            fault = "the damage calculation has failed. Tell the engineer"
        await self.close()
        return fault

    async def close(self) -> None:
        """End the process, which returns its memory."""
        process, self._process = self._process, None
        if process:
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()

    async def _ask(self, question: bytes) -> Assessment | str:
        if self._process is None or self._process.returncode is not None:
            self._process = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", "-c", _START.format(self._niceness, __name__)),
                stdin=asyncio.subprocess.PIPE,
                stdout=asyncio.subprocess.PIPE,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            )
        asks, answers = self._process.stdin, self._process.stdout
        assert asks and answers
        asks.write(_LENGTH.pack(len(question)) + question)
        await asks.drain()
        (length,) = _LENGTH.unpack(await answers.readexactly(_LENGTH.size))
        outcome: Assessment | str = pickle.loads(await answers.readexactly(length))
        return outcome


def serve() -> None:
    """Answer the service's jobs until it closes the pipe."""
    # Imported here, so that the service itself starts without them.
    from keelwatch.damage import load_damage_model
    from keelwatch.live.damage.work import work
    from keelwatch_runtime.supervisor import end_with_parent

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the service
    end_with_parent()
    model = None
    while question := _read(sys.stdin.buffer):
        ship, job, time = pickle.loads(question)
        try:
            model = model or load_damage_model(ship)
            answer = pickle.dumps(work(model, job, time))
        except InputError as error:
            print(error, file=sys.stderr)
            answer = pickle.dumps("the ship's data for damage has a fault. Tell the engineer")
        sys.stdout.buffer.write(_LENGTH.pack(len(answer)) + answer)
        sys.stdout.buffer.flush()


def _read(pipe: BinaryIO) -> bytes:
    head = pipe.read(_LENGTH.size)
    return pipe.read(*_LENGTH.unpack(head)) if head else b""
