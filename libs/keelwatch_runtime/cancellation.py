"""Cancelling a task on a signal, and keeping that from being lost in a library."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager
from signal import Signals


def cancel_on(*signals: Signals) -> None:
    """Have each of these signals cancel the task that calls this."""
    task = asyncio.current_task()
    assert task
    for each in signals:
        asyncio.get_running_loop().add_signal_handler(each, task.cancel)


@contextmanager
def cancellable() -> Iterator[None]:
    """Raise a cancellation that came during the block, whatever the block made of it.

    nats-py and pymodbus use `wait_for`, which in Python 3.11 drops one that meets a result.
    """
    task = asyncio.current_task()
    assert task
    before = task.cancelling()
    try:
        yield
    finally:
        if task.cancelling() > before:
            raise asyncio.CancelledError


def end_if_cancelled() -> None:
    """For nats-py's error callback. Having lost a cancellation, it would dial on for ever."""
    if (task := asyncio.current_task()) and task.cancelling():
        raise asyncio.CancelledError
