"""A limit, and whether it is kept."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from keelwatch.doubts import Doubt
from keelwatch.limits import LIMITS, Limit
from keelwatch.stability.arrays import Array, Indices, Mask, known

Status = Literal["pass", "fail", "not assessed"]

_DECIMALS = {"m": 2, "m·rad": 3, "°": 1, "%": 0, "t": 0, "t/m²": 1, "t/m³": 3}
_FAR_M = 100.0  # a distance of this size is shown in whole metres
_ROUNDING = 1e-9


class Criterion(NamedTuple):
    code: str
    name: str
    status: Status
    value: float | None
    limit: float | None
    unit: str
    at_least: bool  # or at most
    x_m: float | None = None  # where along the ship it is worst
    place: str | None = None
    reason: str | None = None  # why it is not assessed, or fails with no value
    also: tuple[str, ...] = ()  # the other holds, tanks or ends that fail it

    @property
    def clause(self) -> str:
        """The rule that sets this limit."""
        return next(limit.clause for limit in LIMITS if limit.code == self.code)

    def figure(self, value: float | None) -> str:
        if value is None:
            return "?"
        decimals, space = _DECIMALS[self.unit], "" if self.unit == "°" else " "
        if self.unit == "m" and (self.limit or 0) >= _FAR_M:
            decimals = 0
        if self.unit == "m·rad" and round(self.limit or 0, decimals + 1) == self.limit:
            decimals += round(self.limit, decimals) != self.limit  # the rule's own 0.0175
        usual, found, limit = decimals, self.value, self.limit
        if self.status == "fail" and found is not None and limit is not None:
            while decimals < 4 and round(found, decimals) == round(limit, decimals):
                decimals += 1  # or it would seem to pass
        if value == limit != found and round(value, decimals) == round(value, usual):
            decimals = usual
        return f"{value:z,.{decimals}f}{space}{self.unit}"

    @property
    def text(self) -> str:
        """Such as 'Bending moment at frame 117: 104 %, at most 100 %'."""
        name = f"{self.name} at {self.place}" if self.place else self.name
        if self.value is None or self.status == "not assessed":
            return f"{name}: {self.reason}"
        bound = "at least" if self.at_least else "at most"
        more = f" (and {len(self.also)} more)" if self.also else ""
        return f"{name}: {self.figure(self.value)}, {bound} {self.figure(self.limit)}{more}"


NEVER = Doubt("", False)


class Parts(NamedTuple):
    """The holds, tanks or ends that one criterion judges, with a column for each."""

    values: Array
    limits: Array  # of the same shape
    names: Sequence[str]
    worst: Indices  # the column that each loading shows


@dataclass(frozen=True, eq=False)
class Check:
    """One criterion over many loadings. With a doubt it can still fail, but it cannot pass."""

    code: str
    name: str
    unit: str
    at_least: bool
    values: Array
    limits: Array | float
    gaps: tuple[Doubt, ...] = ()  # where a table is missing, or does not reach
    hopeless: Doubt = NEVER  # failed, with no figure to show for it
    x_m: Array | None = None  # where along the ship each value is
    place: Callable[[float], str] = str  # names such an x
    decimals: int | None = None  # it is judged at this precision, as no more can be measured
    parts: Parts | None = None

    @classmethod
    def of(
        cls,
        limit: Limit,
        values: Array,
        limits: Array | float | None = None,
        gaps: tuple[Doubt, ...] = (),
        **more: Any,
    ) -> Self:
        """`values` against a row of the table. `limits` takes the place of the row's own figure."""
        fields: dict[str, Any] = {"code": limit.code, "name": limit.name, "unit": limit.unit} | more
        limits = limit.value if limits is None else limits
        return cls(at_least=limit.at_least, values=values, limits=limits, gaps=gaps, **fields)

    @classmethod
    def worst(
        cls,
        limit: Limit,
        values: Array,
        limits: Array | float,
        names: Sequence[str],
        gaps: tuple[Doubt, ...] = (),
        which: Indices | None = None,
        decimals: int | None = None,
    ) -> Self:
        """Of `values`, which have a column for each of `names`, the nearest to its limit."""
        each_limit = limits + np.zeros(values.shape)
        if which is None:
            which = (values - each_limit if limit.at_least else each_limit - values).argmin(axis=1)
        at, parts = (np.arange(len(values)), which), Parts(values, each_limit, names, which)
        return cls.of(limit, values[at], each_limit[at], gaps, parts=parts, decimals=decimals)

    @property
    def margins(self) -> Array:
        """How far inside the limit each value is, in its unit."""
        return (self.values - self.limits) * (1 if self.at_least else -1)

    @property
    def failed(self) -> Mask:
        failed: Mask = self._breaks(self.values, self.limits) | self.hopeless.where
        return failed

    def _breaks(self, values: Any, limits: Any) -> Any:
        """Of arrays, or of single figures."""
        if self.decimals is not None:
            scale = 10**self.decimals
            values, limits = (values * scale + 0.5) // 1, (limits * scale + 0.5) // 1
        return (values - limits if self.at_least else limits - values) < -_ROUNDING

    def criterion(self, index: int) -> Criterion:
        value = known(self.values[index])
        limit = known(self.limits[index] if isinstance(self.limits, np.ndarray) else self.limits)
        reasons = [doubt.reason for doubt in self.gaps if doubt.applies(index)]
        reason = reasons[0] if reasons else None
        status: Status = "not assessed"
        if self.hopeless.applies(index):
            status, reason = "fail", self.hopeless.reason
        elif value is None or limit is None:
            reason = reason or "the tables do not reach far enough"
        elif self._breaks(value, limit):
            status, reason = "fail", None
        elif reason is None:
            status = "pass"
        x_m = None if self.x_m is None or value is None else float(self.x_m[index])
        place = None if x_m is None else self.place(x_m)
        name, also = self.name, []
        if parts := self.parts:
            name = name if status == "not assessed" else parts.names[parts.worst[index]]
            if status == "fail":
                broken = self._breaks(parts.values[index], parts.limits[index]).nonzero()[0]
                also = [parts.names[at] for at in broken if at != parts.worst[index]]
        return Criterion(
            self.code,
            name,
            status,
            value,
            limit,
            self.unit,
            self.at_least,
            x_m,
            place,
            reason,
            tuple(also),
        )
