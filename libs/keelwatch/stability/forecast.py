"""The condition ahead: at the present rates, and along the plan."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from keelwatch.errors import InputError, check_range
from keelwatch.limits import FILL, SLOSHING
from keelwatch.stability.arrays import Array
from keelwatch.stability.booklet import Booklet
from keelwatch.stability.cargo_rules import space_checks
from keelwatch.stability.condition import Condition, condition_of
from keelwatch.stability.criteria import Check, Criterion
from keelwatch.stability.loading import Loading, check_loading
from keelwatch.stability.rules import judge
from keelwatch.stability.series import Series, assess_many
from keelwatch.wording import duration

_PLAN_STEPS, _MOST_STEPS = 60, 100_000
_LONGEST_S, _MOST_T = 1e7, 1e7
_DONE = 0.002  # of capacity: this near its target, a tank is finished

_Key = tuple[Literal["tank", "hold"], str]


@dataclass(frozen=True)
class BySpace:
    """A figure for some tanks and holds: a rate in tonnes an hour, or a target in tonnes."""

    tanks: Mapping[str, float] = field(default_factory=dict)
    holds: Mapping[str, float] = field(default_factory=dict)


class Breach(NamedTuple):
    """A limit that is not broken now, and will be."""

    criterion: Criterion  # at the first step that breaks it
    step: int
    in_s: float | None  # None along a plan that is not under way

    @property
    def text(self) -> str:
        """Such as 'Bending moment will exceed its limit at frame 117 in 25 min'."""
        c = self.criterion
        if c.place:
            what = f"will exceed its limit at {c.place}"
        elif c.limit is None or c.value is None:
            what = "will be outside its limit"
        else:
            what = f"will {'fall below' if c.at_least else 'exceed'} {c.figure(c.limit)}"
        return f"{c.name} {what}" + ("" if self.in_s is None else f" in {duration(self.in_s)}")


@dataclass(frozen=True, eq=False)
class Forecast:
    times_s: Array | None  # of each step from now; None along a plan that is not under way
    series: Series  # its first loading is the present one
    checks: Mapping[str, Check]
    breaches: tuple[Breach, ...]  # soonest first
    blind_from: int | None  # the first step that lies outside a table

    def condition(self, step: int) -> Condition:
        return condition_of(self.series, self.checks, step)


def forecast(
    booklet: Booklet,
    loading: Loading,
    rates_t_h: BySpace,
    horizon_s: float = 3600.0,
    step_s: float = 60.0,
    stops_t: BySpace | None = None,
) -> Forecast:
    """Every rate goes on until its tank or hold is empty, full, or at its stop.

    One that is already past its stop is taken to end now.
    """
    check_range("the forecast's horizon", horizon_s, 1e-3, _LONGEST_S, "s")
    check_range("the forecast's step", step_s, horizon_s / _MOST_STEPS, _LONGEST_S, "s")
    times_s = np.append(np.arange(0, horizon_s - 1e-6, step_s), horizon_s)
    check_loading(loading)
    rates = _keyed(rates_t_h)
    masses_t = _at_rates(booklet, loading, rates, times_s)
    for key, stop_t in _keyed(stops_t or BySpace()).items():
        if (path_t := masses_t.get(key)) is not None:
            rising, now_t = rates[key] > 0, path_t[0]
            bounds_t = (now_t, max(now_t, stop_t)) if rising else (min(now_t, stop_t), now_t)
            masses_t[key] = np.clip(path_t, *bounds_t)
    return _follow(booklet, loading, masses_t, times_s, masses_t.keys())


def follow_plan(
    booklet: Booklet, loading: Loading, rates_t_h: BySpace, targets_t: BySpace
) -> Forecast | None:
    """To the end of the plan, or None if nothing is left of it.

    What is running stops at its target. What is waiting then starts, all together, at the present
    total rate. Whatever has no target, such as ballast, goes on as it is going.
    """
    check_loading(loading)
    rates, targets = _keyed(rates_t_h), _keyed(targets_t)
    to_go_t = {}
    for key, target_t in targets.items():
        mass_t, full_t = _mass_and_full_t(booklet, loading, key)
        if abs(min(target_t, full_t) - mass_t) > _DONE * full_t:
            to_go_t[key] = min(target_t, full_t) - mass_t
    if not to_go_t:
        return None
    ends_s = {k: 3600 * t / rates[k] for k, t in to_go_t.items() if t * rates.get(k, 0.0) > 0}
    running_s, others = 0.0, {}
    end_s = 1.0  # with nothing running there is an order of events, but no time
    if ends_s:
        running_s = max(ends_s.values())
        waiting_t = sum(abs(t) for key, t in to_go_t.items() if key not in ends_s)
        end_s = running_s + 3600 * waiting_t / sum(abs(rates[key]) for key in ends_s)
        others = {key: rate for key, rate in rates.items() if key not in targets}
    times_s = np.union1d(np.linspace(0, end_s, _PLAN_STEPS + 1), list(ends_s.values()))
    masses_t = _at_rates(booklet, loading, others, times_s)
    for key, change_t in to_go_t.items():
        span_s = (0.0, ends_s[key]) if key in ends_s else (running_s, end_s)
        start_t = _mass_and_full_t(booklet, loading, key)[0]
        masses_t[key] = np.maximum(start_t + change_t * np.interp(times_s, span_s, (0, 1)), 0)
    return _follow(booklet, loading, masses_t, times_s if ends_s else None, others.keys())


def follow_steps(
    booklet: Booklet,
    loading: Loading,
    rates_t_h: BySpace,
    targets_t: BySpace,
    steps: Sequence[tuple[float, Mapping[str, float]]],
) -> Forecast:
    """Along a plan's steps, in their order.

    Each step is the seconds to its end, and the tonnes then in the tanks that it changes. Fuel and
    fresh water come evenly to their targets. Whatever has no target goes on as it is going.
    """
    check_loading(loading)
    rates, targets = _keyed(rates_t_h), _keyed(targets_t)
    ends_s = np.append(0.0, np.diff([0.0, *(in_s for in_s, _ in steps)]).clip(min=1.0).cumsum())
    times_s = np.union1d(np.linspace(0, ends_s[-1], _PLAN_STEPS + 1), ends_s)
    worked: list[_Key] = [("tank", id) for _, tanks_t in steps for id in tanks_t]
    others = {key: rate for key, rate in rates.items() if key not in (*targets, *worked)}
    is_under_way = any(map(rates.get, worked))
    masses_t = _at_rates(booklet, loading, others if is_under_way else {}, times_s)
    for key in dict.fromkeys((*worked, *targets)):
        start_t, full_t = _mass_and_full_t(booklet, loading, key)
        if key in worked:
            path_t = [start_t]
            for _, tanks_t in steps:
                path_t.append(tanks_t.get(key[1], path_t[-1]))
            masses_t[key] = np.interp(times_s, ends_s, np.minimum(path_t, full_t))
        elif key[0] == "tank" and booklet.ship.tank(key[1]).use in ("fuel", "fresh-water"):
            masses_t[key] = np.interp(
                times_s, ends_s[[0, -1]], (start_t, min(targets[key], full_t))
            )
    return _follow(booklet, loading, masses_t, times_s if is_under_way else None, others.keys())


def _keyed(figures: BySpace) -> dict[_Key, float]:
    tanks: dict[_Key, float] = {("tank", id): figure for id, figure in figures.tanks.items()}
    holds: dict[_Key, float] = {("hold", id): figure for id, figure in figures.holds.items()}
    for (kind, id), figure in (tanks | holds).items():
        check_range(f"the rate or target of {kind} '{id}'", figure, -_MOST_T, _MOST_T, "")
    return tanks | holds


def _mass_and_full_t(booklet: Booklet, loading: Loading, key: _Key) -> tuple[float, float]:
    kind, id = key
    if id not in (loading.tanks if kind == "tank" else loading.holds):
        raise InputError(f"{kind} '{id}' has no density. List it in the loading, even if empty.")
    if kind == "tank":
        liquid = loading.tanks[id]
        return liquid.mass_t, booklet.tanks[id].capacity_m3 * liquid.density_t_m3
    bulk = loading.holds[id]
    return bulk.mass_t, booklet.holds[id].capacity_m3 / bulk.stowage_factor_m3_t


def _at_rates(
    booklet: Booklet, loading: Loading, rates_t_h: Mapping[_Key, float], times_s: Array
) -> dict[_Key, Array]:
    masses_t = {}
    for key, rate_t_h in rates_t_h.items():
        if rate_t_h:
            mass_t, full_t = _mass_and_full_t(booklet, loading, key)
            unstopped_t = mass_t + rate_t_h / 3600 * times_s
            masses_t[key] = np.minimum(np.maximum(unstopped_t, 0), max(full_t, mass_t))
    return masses_t


def _follow(
    booklet: Booklet,
    loading: Loading,
    masses_t: Mapping[_Key, Array],
    times_s: Array | None,
    by_rates: Collection[_Key],
) -> Forecast:
    """With nothing moving, the series holds only the present loading."""
    series = assess_many(
        booklet,
        loading,
        tanks_t={id: each for (kind, id), each in masses_t.items() if kind == "tank"},
        holds_t={id: each for (kind, id), each in masses_t.items() if kind == "hold"},
    )
    checks, breaches = judge(series), []
    checks |= _fills(series, by_rates)
    for check in checks.values():
        if step := int(check.failed.argmax()):
            in_s = None
            if times_s is not None:
                before, after = check.margins[step - 1 : step + 1]
                share = max(before / (before - after), 0.0) if after < min(before, 0) else 0.0
                in_s = float(times_s[step - 1] + share * (times_s[step] - times_s[step - 1]))
            breaches.append(Breach(check.criterion(step), step, in_s))
    breaches.sort(key=lambda breach: (breach.step, breach.in_s or 0.0))
    doubted = series.doubted
    return Forecast(
        None if times_s is None else times_s[: len(series)],
        series,
        checks,
        tuple(breaches),
        int(doubted.argmax()) if doubted.any() else None,
    )


def _fills(series: Series, by_rates: Collection[_Key]) -> dict[str, Check]:
    """The limits on fill, with whatever only goes on at its rate taken as it is now.

    Every tank that is filling would come to them, and its level alarms watch for that.
    """
    if not by_rates:
        return {}
    numbers = [series.booklet.stowage.number(kind, id) for kind, id in by_rates]
    fills = series.contents.fills.copy()
    fills[:, numbers] = fills[0, numbers]
    checks = space_checks(series, series.contents._replace(fills=fills))
    return {check.code: check for check in checks if check.code in (FILL.code, SLOSHING.code)}
