"""The verdict's limits over many loadings, in a form that is nearly linear in the masses."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from keelwatch import limits
from keelwatch.limits import BENDING, SHEAR
from keelwatch.stability import Series, cargo_rules, draft_rules
from keelwatch.stability.arrays import Array, Mask
from keelwatch.stability.criteria import Check
from keelwatch.stability.rules import judge

# How much of each unit counts as an excess of 1, so that different limits can be compared.
SCALES = {"%": 1.0, "m": 0.05, "t": 100.0, "°": 0.1, "t/m²": 0.2, "t/m³": 0.01, "m·rad": 0.005}
ROUNDING = 1e-6
UNKNOWN_EXCESS = 1000.0
ASKED_TRIM = "sailing-trim"  # the code of an order's trim, beside that of the verdict's
MASS_CODES = tuple(
    row.code for row in (limits.HOLD_MASS, limits.PAIR_MASS, limits.LEAST_MASS, limits.TANK_TOP)
)
# These are read from the GZ curve. They are far from linear, and all gain from a lower G.
CURVE_CODES = tuple(
    row.code
    for row in (
        *(limits.HEEL, limits.AREA_0_30, limits.AREA_0_40, limits.AREA_30_40, limits.GZ_30),
        *(limits.GZ_PEAK, limits.WIND_HEEL, limits.WEATHER, limits.GRAIN_HEEL, limits.GRAIN_AREA),
    )
)
_DECIMALS = {"%": 1, "m": 2, "t": 0, "°": 1, "t/m²": 1, "t/m³": 3, "m·rad": 3}

Key = tuple[str, str, int, int]  # of a check: when, its name, its columns, and its namesakes before


class Fault(NamedTuple):
    """A limit that is broken."""

    code: str
    text: str  # such as "Bending moment at frame 117: 104.0 %, at most 100.0 %"
    limit: str  # the same without the value

    def when(self, words: str) -> Self:
        """With the moment after the limit's name, such as 'on arrival'."""
        if not words:
            return self
        text = self.text.replace(": ", f" {words}: ", 1)
        return self._replace(text=text, limit=f"{self.limit}, {words}")


class Bounds:
    """`excess` has a row for each loading and a column for each limit. Over 0, that is broken.

    A check's values may run by place as well, and its limits by segment of a curve.
    """

    def __init__(
        self,
        series: Series,
        bounds: Iterable[Check],
        whens: Sequence[str] = (),
        unknown: float = UNKNOWN_EXCESS,
    ) -> None:
        """`whens` has the moment of each check, for its fault. `unknown` is the excess of NaN."""
        self.series, self._bounds = series, list(bounds)
        self._whens = whens or [""] * len(self._bounds)
        blocks = [
            (_columns(b.values) - _columns(b.limits)) * (-1 if b.at_least else 1) / SCALES[b.unit]
            for b in self._bounds
        ]
        self._widths = [block.shape[1] for block in blocks]
        self.excess: Array = np.nan_to_num(np.hstack(blocks), nan=unknown)

    @property
    def codes(self) -> Sequence[str]:
        return [b.code for b, n in zip(self._bounds, self._widths, strict=True) for _ in range(n)]

    @property
    def keys(self) -> list[Key]:
        """What tells each check from the others, in other loadings too."""
        names = list(zip(self._whens, (b.name for b in self._bounds), self._widths, strict=True))
        return [(*name, names[:number].count(name)) for number, name in enumerate(names)]

    @property
    def blocks(self) -> dict[Key, Array]:
        """The columns of `excess` that each check has."""
        split = np.hsplit(self.excess, np.cumsum(self._widths[:-1], dtype=int))
        return dict(zip(self.keys, split, strict=True))

    @property
    def doubted(self) -> Mask:
        """The loadings that lie outside a table that these checks rest on."""
        if any(check.code in (SHEAR.code, BENDING.code) for check in self._bounds):
            return self.series.doubted
        return self.series.doubted_in("hydrostatics")

    def fault(self, row: int, column: int) -> Fault:
        number = int(np.cumsum(self._widths).searchsorted(column, side="right"))
        bound, at = self._bounds[number], column - sum(self._widths[:number])
        shape = len(self.excess), self._widths[number]
        value, limit = (
            _figure(np.broadcast_to(_columns(each), shape)[row, at], bound.unit)
            for each in (bound.values, bound.limits)
        )
        name = bound.parts.names[at] if bound.parts else bound.name
        if bound.x_m is not None:
            name += f" at {self.series.booklet.place(bound.x_m[at])}"
        limit = f"{'at least' if bound.at_least else 'at most'} {limit}"
        return Fault(bound.code, f"{name}: {value}, {limit}", f"{name}, {limit}").when(
            self._whens[number]
        )

    def worst(self, row: int = 0) -> Fault | None:
        column = int(self.excess[row].argmax())
        return self.fault(row, column) if self.excess[row, column] > ROUNDING else None


def _columns(values: Array | float) -> Array:
    array = np.asarray(values, dtype=float)
    return array if array.ndim == 2 else array.reshape(-1, 1)


def _figure(value: float, unit: str) -> str:
    if value != value:
        return "unknown"
    return f"{value:z,.{_DECIMALS[unit]}f}{'' if unit == '°' else ' '}{unit}"


def excess_of(check: Check) -> Array:
    """For each loading, on the scale of `SCALES`. It is above 0 exactly where the verdict fails."""
    excess, failed = -check.margins / SCALES[check.unit], check.failed
    if check.code == limits.VISIBILITY.code:  # hundreds of metres, where the scale is for drafts
        excess = -100 * check.margins / check.limits
    unknown = np.where(failed, UNKNOWN_EXCESS, -UNKNOWN_EXCESS)
    excess = np.where(np.isnan(excess), unknown, excess)
    return np.where(failed, np.maximum(excess, ROUNDING), np.minimum(excess, 0))


def limits_of(series: Series, most_pct: float = SHEAR.value) -> Iterator[Check]:
    """All of the verdict but the GZ curve's criteria, with a column for each place and part.

    Shear and bending are held to `most_pct` of their limits.
    """
    whole = (
        check for check in judge(series).values() if check.code not in (SHEAR.code, BENDING.code)
    )
    yield from _by_part(whole)
    yield from girder(series, most_pct)


def quick_limits(series: Series) -> Iterator[Check]:
    """Those of `limits_of` that need no strength, for a first look at many loadings in harbour."""
    yield Check.of(limits.GM_IN_PORT, series.gm_m)
    yield from _by_part(
        (
            draft_rules.load_line(series),
            *draft_rules.trim_and_list(series),
            *draft_rules.port_checks(series),
            *cargo_rules.hold_checks(series),
        )
    )


def _by_part(checks: Iterable[Check]) -> Iterator[Check]:
    """What the ship's data cannot judge is left out. A ship that finds no rest still has a list."""
    for check in checks:
        if check.code in CURVE_CODES:
            continue
        if check.code == limits.LOAD_LINE.code and not np.isnan(check.margins).all():
            yield replace(check, name=f"{check.name}, by the load line")
        elif parts := check.parts:
            yield replace(check, values=parts.values, limits=parts.limits)
        elif check.code == limits.LIST.code or not np.isnan(check.margins).all():
            yield check


def tightened(check: Check, by: float) -> Check:
    """With so much kept in hand, in the check's unit."""
    return replace(check, limits=check.limits + (by if check.at_least else -by))


def girder(series: Series, most_pct: float = SHEAR.value) -> Iterator[Check]:
    if (strength := series.strength) is None:
        return
    for row, name, values, permitted in (
        (SHEAR, "Shear force", strength.shear_kn, strength.shear_min_kn),
        (SHEAR, "Shear force", strength.shear_kn, strength.shear_max_kn),
        (BENDING, "Bending moment (sagging)", strength.bending_knm, strength.sagging_knm),
        (BENDING, "Bending moment (hogging)", strength.bending_knm, strength.hogging_knm),
    ):
        if (known := ~np.isnan(permitted)).any():
            shares_pct = 100 * values[:, known] / permitted[known]
            yield Check.of(row, shares_pct, most_pct, name=name, x_m=strength.x_m[known])


def verdict(series: Series, waived: Collection[str] = ()) -> tuple[int, Fault] | None:
    """The first loading that the full calculation does not pass, and why."""
    checks = [check for check in judge(series).values() if check.code not in waived]
    bad = np.any([check.failed for check in checks], axis=0) | series.doubted
    if not bad.any():
        return None
    row = int(bad.argmax())
    for check in checks:
        if (criterion := check.criterion(row)).status == "fail":
            return row, Fault(criterion.code, criterion.text, criterion.name)
    doubt = series.doubts(row)[0]
    return row, Fault("tables", f"The tables do not reach: {doubt}", f"The tables' reach ({doubt})")
