"""Keeping a task's cancellation from being lost in a library."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager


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
