"""From what is heard and entered to the message that is published. It does no I/O."""

from dataclasses import replace
from typing import Any

from keelwatch.errors import InputError
from keelwatch.stability import Booklet, Loading, assess
from keelwatch.stability.condition import condition_of
from keelwatch.stability.forecast import BySpace, follow_plan, forecast
from keelwatch.stability.loading import SEA_WATER_T_M3
from keelwatch_contracts.base import Quality
from keelwatch_contracts.stability import (
    DraftCheck,
    LoadingChange,
    LoadingEntries,
    Stability,
    WhatIf,
)
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.stability import loading_of
from keelwatch_services.stability_forecast.aboard import Aboard, given_quantities
from keelwatch_services.stability_forecast.drafts import Drafts, disagrees
from keelwatch_services.stability_forecast.entries import changed, check_hold
from keelwatch_services.stability_forecast.messages import (
    condition_part,
    criterion_part,
    forecast_part,
)
from keelwatch_services.stability_forecast.settings import StabilitySettings

_VALID_FOR_S = 10.0
_START_REAL_S = 15.0
_MOST_UNKNOWN = 0.05  # of the displacement: with room for more than this, figures would mislead


class Computer:
    def __init__(self, booklet: Booklet, settings: StabilitySettings, clock: Clock) -> None:
        self._booklet, self._settings, self._clock = booklet, settings, clock
        self.aboard = Aboard(booklet, clock)
        self.entries: LoadingEntries | None = None  # until the stored ones have been read
        self._drafts = Drafts(booklet, self.aboard.signals, clock, settings.draft_tolerance_m)
        self._checks: tuple[DraftCheck, ...] = ()
        self._settles_s: float | None = None
        self._worked_for: tuple[Any, ...] = ()
        self._worked: dict[str, Any] = {}

    def with_change(self, change: LoadingChange) -> LoadingEntries:
        """What the entries would become. `adopt` makes it so."""
        now = self._clock.now()
        if self.entries is None and not change.replace:
            raise InputError("the stored entries cannot be read. Enter a whole condition.")
        entries = self.entries or LoadingEntries(time=now)
        entries = self.aboard.overtaken(entries) or entries
        return changed(self._booklet, entries, change, self.aboard.densities_t_m3(), now)

    def adopt(self, entries: LoadingEntries, change: LoadingChange) -> list[str]:
        """Returns warnings for whoever made the change."""
        tanks, holds = given_quantities(self._booklet, change)
        gauged = [id for id in tanks if self.aboard.is_measured(id)]
        samples = {id: self.aboard.signals.sample(f"hold.{id}.loaded") for id in holds}
        weighed = [id for id, sample in samples.items() if sample and not sample.is_manual]
        self.aboard.forget(
            [id for id in tanks if id not in gauged], [id for id in holds if id not in weighed]
        )
        self.entries = entries
        return [
            f"{kind} {', '.join(ids)}: the measured quantity is used, not the entered one"
            for kind, ids in (("tank", gauged), ("hold", weighed))
            if ids
        ]

    def live(self) -> Stability:
        if self._settles_s is None:
            self._settles_s = self._clock.monotonic_s() + _START_REAL_S * self._clock.speed
        return self._message(self.entries, None)

    def what_if(self, question: WhatIf) -> Stability:
        entries = self.with_change(question)
        for id in question.tank_rates_m3_h:
            self._booklet.ship.tank(id)
        for id, rate_t_h in question.hold_rates_t_h.items():
            check_hold(self._booklet, id)
            if rate_t_h and not (id in entries.holds and entries.holds[id].stowage_factor_m3_t):
                raise InputError(f"hold '{id}' has no stowage factor. Give it, in m³/t.")
        return self._message(entries, question)

    def _message(self, entries: LoadingEntries | None, what_if: WhatIf | None) -> Stability:
        clock, problems = self._clock, []
        if entries is None:
            entries = LoadingEntries(time=clock.now())
            problems.append("the entered weights cannot be read from the store")
        contents = self.aboard.contents(entries, what_if)
        problems += contents.problems.sentences()
        flaws = contents.flaws.sentences()
        message = Stability(
            time=clock.now(),
            valid_for_s=clock.patience_s(_VALID_FOR_S),
            settled=self._settles_s is not None and clock.monotonic_s() >= self._settles_s,
            quality=Quality.UNKNOWN,
            verdict="unknown",
            problems=tuple(problems),
            mode=entries.mode,
            water_density_t_m3=self._density_t_m3(what_if),
            tanks=tuple(contents.tanks),
            holds=tuple(contents.holds),
            weights=entries.weights,
        )
        loading = loading_of(message)
        message = message.model_copy(
            update={"tank_heeling_moment_tm": self._heeling_tm(message, loading)}
        )
        if self._is_too_unknown(message, loading):
            return message
        if what_if is None and not problems:
            self._checks = self._drafts.check(loading, _measured(message, loading))
        problems += [check.text for check in self._checks if disagrees(check)]
        worked = dict(self._work(message, loading, trusted=not problems))
        problems += worked.pop("doubts")
        warnings = [*flaws, *worked.pop("warnings")]
        if not self._checks:
            warnings.append("not checked against measured drafts")
        return message.model_copy(
            update=worked
            | {
                "quality": Quality.DEGRADED if problems or flaws else Quality.GOOD,
                "problems": tuple(problems),
                "warnings": tuple(warnings),
                "drafts": self._checks,
            }
        )

    def _density_t_m3(self, what_if: WhatIf | None) -> float:
        if what_if and what_if.water_density_t_m3 is not None:
            return what_if.water_density_t_m3
        measured_kg_m3 = self.aboard.signals.value("sea.density")
        return measured_kg_m3 / 1000 if measured_kg_m3 else SEA_WATER_T_M3

    def _heeling_tm(self, message: Stability, loading: Loading) -> float | None:
        if any(tank.source == "stale" for tank in message.tanks):
            return None
        measured = _measured(message, loading).tanks
        if not measured and any(tank.source == "none" for tank in message.tanks):
            return None
        masses = self._booklet.stowage.weigh(Loading(tanks=measured), {}, {})
        light = self._booklet.lightship
        return float(masses.tcg_m[0] * masses.displacement_t[0]) - light.mass_t * light.tcg_m

    def _is_too_unknown(self, message: Stability, loading: Loading) -> bool:
        booklet = self._booklet
        unknown_m3 = sum(booklet.tanks[t.id].capacity_m3 for t in message.tanks if t.mass_t is None)
        unknown_m3 += sum(
            booklet.holds[h.id].capacity_m3 for h in message.holds if h.mass_t is None
        )
        known_t = booklet.lightship.mass_t + sum(
            each.mass_t for part in (loading.tanks, loading.holds) for each in part.values()
        )
        return unknown_m3 * SEA_WATER_T_M3 > _MOST_UNKNOWN * known_t

    def _work(self, message: Stability, loading: Loading, trusted: bool) -> dict[str, Any]:
        """The fields that take calculating. They are kept while nothing changes."""
        tanks, holds = message.tanks, [h for h in message.holds if h.id in loading.holds]
        rates_t_h = BySpace(
            {tank.id: tank.rate_t_h for tank in tanks if tank.rate_t_h},
            {hold.id: hold.rate_t_h for hold in holds if hold.rate_t_h},
        )
        targets_t = BySpace(
            {tank.id: tank.target_t for tank in tanks if tank.target_t is not None},
            {hold.id: hold.target_t for hold in holds if hold.target_t is not None},
        )
        if (loading, rates_t_h, targets_t, trusted) == self._worked_for:
            return self._worked
        booklet, settings = self._booklet, self._settings
        ahead = forecast(
            booklet, loading, rates_t_h, 60 * settings.horizon_min, 60 * settings.step_min
        )
        now = condition_of(ahead.series, 0)
        self._worked = {
            "now": (present := condition_part(now, trusted)),
            "verdict": present.verdict,
            "doubts": now.doubts,
            "warnings": now.warnings,
            "forecast": forecast_part(ahead, trusted),
        }
        if plan := follow_plan(booklet, loading, rates_t_h, targets_t):
            at_sea = assess(booklet, replace(plan.series.loading_at(-1), mode="sea"))
            self._worked["plan"] = forecast_part(plan, trusted)
            self._worked["departure"] = tuple(criterion_part(c, trusted) for c in at_sea.criteria)
        self._worked_for = loading, rates_t_h, targets_t, trusted
        return self._worked


def _measured(message: Stability, loading: Loading) -> Loading:
    """The part of the loading that instruments follow."""
    holds = [hold.id for hold in message.holds if hold.source == "measured"]
    return Loading(
        tanks={t.id: loading.tanks[t.id] for t in message.tanks if t.source == "measured"},
        holds={id: loading.holds[id] for id in holds if id in loading.holds},
    )
