"""How long to wait before trying the hub again."""

import logging

from keelwatch_runtime.bus import BusError, UnreadableError
from keelwatch_runtime.jetstream_api import RefusedError

_log = logging.getLogger(__name__)
_SHORTEST_REAL_S, _LONGEST_REAL_S, _GROWTH = 0.2, 30.0, 1.5


class Pause:
    """Trying a dead link is free, but being refused costs airtime.

    Most refusals pass in seconds: the hub is electing a leader, or has yet to make the stream.
    """

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._refused_s = _SHORTEST_REAL_S

    def after(self, error: BusError) -> float:
        """In real seconds."""
        if not isinstance(error, RefusedError | UnreadableError):
            return _SHORTEST_REAL_S
        _log.warning("the hub refused: %s", error)
        self._refused_s = min(_GROWTH * self._refused_s, _LONGEST_REAL_S)
        return self._refused_s
