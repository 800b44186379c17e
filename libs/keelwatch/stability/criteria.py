"""A limit, and whether it is kept."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from keelwatch.stability.arrays import Array, Mask, known

Status = Literal["pass", "fail", "not assessed"]

_DECIMALS = {"m": 2, "m·rad": 3, "°": 1, "%": 0}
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

    def figure(self, value: float | None) -> str:
        if value is None:
            return "?"
        decimals, space = _DECIMALS[self.unit], "" if self.unit == "°" else " "
        limit = self.limit
        if self.status == "fail" and limit is not None and value != limit:
            while decimals < 4 and round(value, decimals) == round(limit, decimals):
                decimals += 1  # or it would seem to pass
        return f"{value:z.{decimals}f}{space}{self.unit}"

    @property
    def text(self) -> str:
        """Such as 'Bending moment at frame 117: 104 %, at most 100 %'."""
        name = f"{self.name} at {self.place}" if self.place else self.name
        if self.value is None or self.status == "not assessed":
            return f"{name}: {self.reason}"
        bound = "at least" if self.at_least else "at most"
        return f"{name}: {self.figure(self.value)}, {bound} {self.figure(self.limit)}"


class Gap(NamedTuple):
    """Why a figure cannot be trusted, and for which loadings."""

    reason: str
    where: Mask | bool = True

    def applies(self, index: int) -> bool:
        return self.where if isinstance(self.where, bool) else bool(self.where[index])


NEVER = Gap("", False)


@dataclass(frozen=True, eq=False)
class Check:
    """One criterion over many loadings. With a gap it can still fail, but it cannot pass."""

    code: str
    name: str
    unit: str
    at_least: bool
    values: Array
    limits: Array | float
    gaps: tuple[Gap, ...] = ()
    hopeless: Gap = NEVER  # failed, with no figure to show for it
    x_m: Array | None = None  # where along the ship each value is
    place: Callable[[float], str] = str  # names such an x

    @property
    def margins(self) -> Array:
        """How far inside the limit each value is, in its unit."""
        return (self.values - self.limits) * (1 if self.at_least else -1)

    @property
    def failed(self) -> Mask:
        return (self.margins < -_ROUNDING) | self.hopeless.where

    def criterion(self, index: int) -> Criterion:
        value = known(self.values[index])
        limit = known(self.limits[index] if isinstance(self.limits, np.ndarray) else self.limits)
        reasons = [gap.reason for gap in self.gaps if gap.applies(index)]
        reason = reasons[0] if reasons else None
        status: Status = "not assessed"
        if self.hopeless.applies(index):
            status, reason = "fail", self.hopeless.reason
        elif value is None or limit is None:
            reason = reason or "the tables do not reach far enough"
        elif (value - limit if self.at_least else limit - value) < -_ROUNDING:
            status, reason = "fail", None
        elif reason is None:
            status = "pass"
        x_m = None if self.x_m is None or value is None else float(self.x_m[index])
        place = None if x_m is None else self.place(x_m)
        return Criterion(
            self.code, self.name, status, value, limit, self.unit, self.at_least, x_m, place, reason
        )
