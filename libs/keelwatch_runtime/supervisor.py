"""Keeps processes running, and stops them in order.

Children are forked from a parent that has no threads and no event loop. So they share the memory
of what it imported, restart in milliseconds, and never meet a half-edited file or half an upgrade.
"""

import ctypes
import gc
import logging
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable
from multiprocessing.process import BaseProcess
from types import TracebackType
from typing import Self

_log = logging.getLogger(__name__)
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_FIRST_WAIT_S, _LONGEST_WAIT_S, _SETTLED_S, _STOP_S = 0.25, 4.0, 10.0, 5.0
_LOOK_S, _CHECK_S, _BETWEEN_CURES_S = 0.2, 2.0, 30.0
_PR_SET_PDEATHSIG, _PR_SET_NAME = 1, 15


def end_with_parent() -> None:
    """Have Linux send this process SIGTERM when its parent dies, even by SIGKILL."""
    _prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)


def _prctl(option: int, argument: int | bytes) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, argument, 0, 0, 0)


class Child:
    def __init__(
        self, name: str, main: Callable[[], int], needs_restart: Callable[[], bool] | None = None
    ) -> None:
        self.name, self._main, self._needs_restart = name, main, needs_restart
        self._check_s = time.monotonic() + _CHECK_S
        self._wait_s = _FIRST_WAIT_S
        self._restart_s: float | None = None
        self._start()

    def is_alive(self) -> bool:
        return self._process.is_alive()

    def revive(self) -> None:
        """Restart a dead child, waiting longer each time that it dies young."""
        now_s = time.monotonic()
        if self.is_alive():
            self._check(now_s)
        elif self._restart_s is None:
            if now_s - self._started_s > _SETTLED_S:
                self._wait_s = _FIRST_WAIT_S
            _log.error("%s ended with status %s; restarting", self.name, self._process.exitcode)
            self._restart_s = now_s + self._wait_s
            self._wait_s = min(2 * self._wait_s, _LONGEST_WAIT_S)
        elif now_s >= self._restart_s:
            self._restart_s = None
            self._start()

    def stop(self) -> None:
        self._process.terminate()
        self._process.join(_STOP_S)
        self._process.kill()
        self._process.join()

    def _check(self, now_s: float) -> None:
        if not self._needs_restart or now_s < self._check_s:
            return
        self._check_s = now_s + _CHECK_S
        if self._needs_restart():
            _log.error("%s reports a fault that only a restart cures", self.name)
            self._check_s = now_s + _BETWEEN_CURES_S
            self.stop()

    def _start(self) -> None:
        gc.freeze()  # so that collections in the child leave shared pages alone
        self._process: BaseProcess = multiprocessing.get_context("fork").Process(target=self._run)
        # Until the child has dropped the parent's handlers, a signal to it must wait.
        signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
        try:
            self._process.start()
        finally:
            signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)
        self._started_s = time.monotonic()

    def _run(self) -> None:
        os.setsid()  # Ctrl-C is for the parent, which stops its children in order
        end_with_parent()
        _prctl(_PR_SET_NAME, self.name.encode())
        for number in _STOP_SIGNALS:
            signal.signal(number, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)
        sys.exit(self._main())


class Supervisor:
    """On leaving its `with` block, stops the children: the last started first."""

    def __init__(self) -> None:
        self._children: list[Child] = []
        self._errands: list[Child] = []
        self._stopping = False

    def __enter__(self) -> Self:
        for number in _STOP_SIGNALS:
            if signal.getsignal(number) != signal.SIG_IGN or number != signal.SIGHUP:  # nohup
                signal.signal(number, lambda *_: setattr(self, "_stopping", True))
        return self

    def __exit__(self, _: object, error: object, traceback: TracebackType | None) -> None:
        for child in reversed(self._children + self._errands):
            child.stop()

    def start(
        self, name: str, main: Callable[[], int], needs_restart: Callable[[], bool] | None = None
    ) -> Child:
        self._children.append(Child(name, main, needs_restart))
        return self._children[-1]

    def start_once(self, name: str, main: Callable[[], int]) -> None:
        self._errands.append(Child(name, main))

    def watch(self) -> None:
        """Restart whatever ends, until a signal says to stop."""
        while not self._stopping:
            for child in self._children:
                child.revive()
            self._errands = [errand for errand in self._errands if errand.is_alive()]
            time.sleep(_LOOK_S)
