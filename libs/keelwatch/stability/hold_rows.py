"""The limits of holds.toml, side by side so that all are judged at once."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from keelwatch.stability.arrays import Array, Curves, Indices
from keelwatch.stability.masses import Stowage

_FAR_M = 100.0


class MassCurves(NamedTuple):
    """For a hold or a pair with its double bottoms, by the draft at its mid-length."""

    holds: tuple[str, ...]
    tanks: tuple[str, ...]
    x_m: float
    drafts_m: Array
    most_t: Array
    least_t: Array


class MassRows:
    """Limits on the mass in some spaces together, each by the draft at its own place."""

    def __init__(
        self,
        stowage: Stowage,
        lpp_m: float,
        rows: Sequence[tuple[str, MassCurves]],
        lacking: Sequence[tuple[str, ...]] = (),
        at_least: bool = False,
        beneath: Mapping[str, Mapping[str, float]] | None = None,
    ) -> None:
        self.names = tuple(name for name, _ in rows)
        self.lacking = _by_subject(stowage, lacking)
        self.counted = np.zeros((stowage.holds.stop, len(rows)))  # 1 where a space is in a row
        for column, (_, curves) in enumerate(rows):
            for kind, ids in (("hold", curves.holds), ("tank", curves.tanks)):
                self.counted[[stowage.number(kind, id) for id in ids], column] = 1
        self.beneath = np.zeros_like(self.counted)  # the shares of tanks that may count too
        for column, (_, curves) in enumerate(rows):
            for hold in curves.holds:
                for id, share in (beneath or {}).get(hold, {}).items():
                    self.beneath[stowage.number("tank", id), column] += share
        self.beneath *= 1 - self.counted
        self._along = np.array([curves.x_m / lpp_m - 0.5 for _, curves in rows])
        self._tables = np.arange(len(rows))
        if rows:
            extended = [_extended(curves, at_least) for _, curves in rows]
            self._curves = Curves([keys for keys, _ in extended], [row for _, row in extended])

    def limits_t(self, draft_mid_m: Array, trim_m: Array) -> Array:
        drafts_m = draft_mid_m[:, None] + trim_m[:, None] * self._along
        return np.maximum(self._curves.at(self._tables, drafts_m)[..., 0], 0)


class ModeRows(NamedTuple):
    holds: MassRows
    pairs: MassRows
    least: MassRows


class TankTops(NamedTuple):
    holds: Indices  # counted from the first hold
    most_t_m2: Array
    names: tuple[str, ...]
    lacking: dict[str, list[int]]


def mode_rows(
    stowage: Stowage,
    lpp_m: float,
    neighbours: Sequence[tuple[str, str]],
    max_masses_t: Mapping[str, float],
    curves: Sequence[MassCurves],
    beneath: Mapping[str, Mapping[str, float]],
) -> ModeRows:
    """A hold's greatest mass at any draft is a level curve, which counts no double bottom."""
    ends_m = np.array([0.0, _FAR_M])
    holds = [
        (f"Mass in hold {id}", MassCurves((id,), (), 0.0, ends_m, np.full(2, most_t), np.zeros(2)))
        for id, most_t in max_masses_t.items()
    ]
    by_draft = [(_name(each), each) for each in curves]
    holds += [row for row in by_draft if len(row[1].holds) == 1]
    pairs = [row for row in by_draft if len(row[1].holds) == 2]
    least = [row for row in by_draft if row[1].least_t.any()]
    given = [set(each.holds) for _, each in (*holds, *pairs)]
    return ModeRows(
        MassRows(stowage, lpp_m, holds, [(id,) for id in stowage.hold_ids if {id} not in given]),
        MassRows(stowage, lpp_m, pairs, [pair for pair in neighbours if set(pair) not in given]),
        MassRows(stowage, lpp_m, least, at_least=True, beneath=beneath),
    )


def tank_tops(stowage: Stowage, most_t_m2: Mapping[str, float]) -> TankTops:
    """The holds whose tank tops have a greatest load."""
    return TankTops(
        np.array([stowage.hold_ids.index(id) for id in most_t_m2], np.intp),
        np.array(list(most_t_m2.values())),
        tuple(f"Load on the tank top of hold {id}" for id in most_t_m2),
        _by_subject(stowage, [(id,) for id in stowage.hold_ids if id not in most_t_m2]),
    )


def _name(curves: MassCurves) -> str:
    holds = f"hold{'s' * (len(curves.holds) > 1)} {' and '.join(curves.holds)}"
    return f"Mass in {holds}{' with the double bottom' * bool(curves.tanks)} for the draft"


def _by_subject(stowage: Stowage, subjects: Sequence[tuple[str, ...]]) -> dict[str, list[int]]:
    return {"+".join(ids): [stowage.hold_ids.index(id) for id in ids] for ids in subjects}


def _extended(curves: MassCurves, at_least: bool) -> tuple[Array, Array]:
    """Past an end a curve goes on straight if that is stricter, and otherwise level."""
    drafts_m, masses_t = curves.drafts_m, curves.least_t if at_least else curves.most_t
    slopes = np.diff(masses_t) / np.diff(drafts_m)
    stricter = max if at_least else min
    first_t = masses_t[0] + stricter(-_FAR_M * slopes[0], 0)
    last_t = masses_t[-1] + stricter(_FAR_M * slopes[-1], 0)
    keys_m = np.array([drafts_m[0] - _FAR_M, *drafts_m, drafts_m[-1] + _FAR_M])
    return keys_m, np.array([first_t, *masses_t, last_t])[:, None]
