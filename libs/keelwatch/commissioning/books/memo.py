"""What was worked out for each part when the book was last read."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class Memo:
    """One choice changes a few parts of a book. The others need not be read and proved again."""

    def __init__(self) -> None:
        self._last: dict[object, tuple[object, Any]] = {}

    def of(self, subject: str, work: Callable[P, T]) -> Callable[P, T]:
        """`work`, but with its last result for this subject if the arguments are equal.

        It must be pure, and no one may change its arguments or its result afterwards.
        """

        def call(*given: P.args, **named: P.kwargs) -> T:
            before, result = self._last.get((subject, work), (None, None))
            found: T = result if before == (given, named) else work(*given, **named)
            self._last[subject, work] = (given, named), found
            return found

        return call
