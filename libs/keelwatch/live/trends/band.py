"""The lowest and the highest of several series, in equal steps of time."""

import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Self

import numpy as np
from numpy.typing import NDArray

from keelwatch.errors import InputError
from keelwatch_contracts.trends import TrendBlock, TrendLine

RESUMES, DOUBTFUL = 1, 2
_FIGURE = np.dtype("<f4")
_MOST_CELLS = 60_000  # of a block, so that it fits a message even if it does not compress


@dataclass(frozen=True)
class Band:
    """A row for each series and a column for each step. NaN is a gap."""

    series: Sequence[str]
    start_s: int
    step_s: int
    low: NDArray[np.float32]
    high: NDArray[np.float32]
    flags: NDArray[np.uint8]

    @classmethod
    def blank(cls, series: Sequence[str], start_s: int, step_s: int, steps: int) -> Self:
        gaps = np.full((len(series), steps), np.nan, _FIGURE)
        return cls(series, start_s, step_s, gaps, gaps.copy(), np.zeros(gaps.shape, np.uint8))

    @classmethod
    def from_block(cls, block: TrendBlock) -> Self:
        shape = len(block.series), block.steps
        cells = shape[0] * shape[1]
        try:
            data = zlib.decompress(b64decode(block.data))
            low, high = np.frombuffer(data, _FIGURE, 2 * cells).reshape(2, *shape)
            flags = np.frombuffer(data, np.uint8, offset=8 * cells).reshape(shape)
        except (ValueError, zlib.error) as error:
            raise InputError(f"a stored trend is damaged ({error})") from error
        return cls(block.series, block.start_s, block.step_s, low, high, flags)

    @property
    def steps(self) -> int:
        return int(self.low.shape[1])

    @property
    def end_s(self) -> int:
        return self.start_s + self.steps * self.step_s

    def absorb(self, finer: "Band") -> None:
        """Take in the part that overlaps. Extremes and flags are kept, so twice does no harm."""
        into = (finer.start_s - self.start_s + finer.step_s * np.arange(finer.steps)) // self.step_s
        inside = np.flatnonzero((into >= 0) & (into < self.steps))
        if finer.series is self.series:
            mine = theirs = list(range(len(self.series)))
        else:
            rows = {name: row for row, name in enumerate(finer.series)}
            mine = [row for row, name in enumerate(self.series) if name in rows]
            theirs = [rows[self.series[row]] for row in mine]
        if not (inside.size and mine):
            return
        columns, firsts = np.unique(into[inside], return_index=True)
        source, target = np.ix_(np.array(theirs), inside), np.ix_(np.array(mine), columns)
        for join, own, given in (
            (np.fmin, self.low, finer.low),
            (np.fmax, self.high, finer.high),
            (np.bitwise_or, self.flags, finer.flags),
        ):
            own[target] = join(own[target], join.reduceat(given[source], firsts, axis=1))

    def blocks(self, time: datetime) -> Iterator[TrendBlock]:
        """To store: without the series, and the steps at either end, that have no figure."""
        known = ~np.isnan(self.low)
        rows, columns = np.flatnonzero(known.any(axis=1)), np.flatnonzero(known.any(axis=0))
        if not rows.size:
            return
        first, steps = int(columns[0]), int(columns[-1] - columns[0] + 1)
        for some in np.array_split(rows, -(-rows.size * steps // _MOST_CELLS)):
            tables = (
                each[some, first : first + steps] for each in (self.low, self.high, self.flags)
            )
            yield TrendBlock(
                time=time,
                start_s=self.start_s + first * self.step_s,
                step_s=self.step_s,
                steps=steps,
                series=tuple(self.series[row] for row in some),
                data=b64encode(zlib.compress(b"".join(t.tobytes() for t in tables))).decode(),
            )

    def line(self, row: int, decimals: int) -> TrendLine:
        """One series, to send."""

        def figures(values: NDArray[np.float32]) -> tuple[float | None, ...]:
            rounded = values.astype(float).round(decimals)
            return tuple(np.where(np.isfinite(rounded), rounded, np.array(None)))

        return TrendLine(
            series=self.series[row],
            low=figures(self.low[row]),
            high=figures(self.high[row]),
            resumes=tuple(np.flatnonzero(self.flags[row] & RESUMES).tolist()),
            doubtful=tuple(np.flatnonzero(self.flags[row] & DOUBTFUL).tolist()),
        )
