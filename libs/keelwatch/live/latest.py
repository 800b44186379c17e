"""The one rule for when something that was heard has expired."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

V = TypeVar("V")


class Latest(Generic[V]):
    """The latest value for each key, or just one value. Once it has expired it reads as None.

    Its life is timed from receipt, so neither a sender's clock nor a step of ours can matter.
    """

    def __init__(self, now_s: Callable[[], float]) -> None:
        self._now_s = now_s
        self._kept: dict[Hashable, tuple[V, float]] = {}

    def put(self, value: V, valid_for_s: float, key: Hashable = None) -> None:
        self._kept[key] = value, self._now_s() + valid_for_s

    def forget(self, key: Hashable = None) -> None:
        self._kept.pop(key, None)

    def get(self, key: Hashable = None) -> V | None:
        kept = self._kept.get(key)
        return kept[0] if kept and kept[1] > self._now_s() else None

    def last(self, key: Hashable = None) -> V | None:
        """The value, however old."""
        kept = self._kept.get(key)
        return kept[0] if kept else None

    def fresh(self) -> list[V]:
        """All that have not expired. Another thread may call this."""
        now_s = self._now_s()
        return [value for value, expires_s in self._kept.copy().values() if expires_s > now_s]

    def all(self) -> list[V]:
        """All, however old."""
        return [value for value, _ in self._kept.values()]
