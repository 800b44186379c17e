"""From what is heard and entered to the message that is published. It does no I/O."""

from dataclasses import replace
from typing import Any

from keelwatch.errors import InputError
from keelwatch.stability import Booklet, Loading, assess
from keelwatch.stability.forecast import BySpace, follow_plan, forecast
from keelwatch.stability.loading import SEA_WATER_T_M3
from keelwatch.wording import heel
from keelwatch_contracts.base import Quality
from keelwatch_contracts.stability import (
    DraftCheck,
    LoadingEntries,
    Stability,
    WhatIf,
)
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.stability import loading_of
from keelwatch_services.stability_forecast.aboard import Aboard, Contents
from keelwatch_services.stability_forecast.drafts import Drafts, disagrees
from keelwatch_services.stability_forecast.messages import (
    condition_part,
    criterion_part,
    forecast_part,
)
from keelwatch_services.stability_forecast.settings import StabilitySettings
from keelwatch_services.stability_forecast.stops import Stops

_UNEXPLAINED_HEEL_DEG = 5.0
_VALID_FOR_S = 10.0
_START_REAL_S = 15.0
_MOST_UNKNOWN = 0.05  # of the displacement: with room for more than this, figures would mislead


class Computer:
    def __init__(self, booklet: Booklet, settings: StabilitySettings, clock: Clock) -> None:
        self._booklet, self._settings, self._clock = booklet, settings, clock
        self.aboard, self.stops = Aboard(booklet, clock), Stops(clock)
        self._drafts = Drafts(booklet, self.aboard.signals, clock, settings.draft_tolerance_m)
        self._checks: tuple[DraftCheck, ...] = ()
        self._settles_s: float | None = None
        self._worked_for: tuple[Any, ...] = ()
        self._worked: dict[str, Any] = {}

    def recall(self, entries: LoadingEntries) -> None:
        self.aboard.entries = entries
        self._drafts.recall(entries.drafts)

    def up_to_date(self) -> LoadingEntries | None:
        """What should be in the store now."""
        if (entries := self.aboard.up_to_date()) is None:
            return None
        return entries.model_copy(update={"drafts": self._drafts.up_to_date(entries.drafts)})

    def live(self) -> Stability:
        if self._settles_s is None:
            self._settles_s = self._clock.monotonic_s() + _START_REAL_S * self._clock.speed
        contents = self.aboard.contents()
        message = self._inputs(contents, None)
        try:
            message = self._judged(message, contents.flaws, is_live=True)
            return _against_heel(message, self.aboard.tanks.heel_deg)
        except InputError as error:  # ship.toml has changed since the entry was made
            return message.model_copy(update={"problems": (*message.problems, str(error))})

    def what_if(self, question: WhatIf) -> Stability:
        contents = self.aboard.contents(question)
        message = self._inputs(contents, question.water_density_t_m3)
        return self._judged(message, contents.flaws, is_live=False)

    def _inputs(self, contents: Contents, water_density_t_m3: float | None) -> Stability:
        """The message with no results, which is all that can be said when too much is unknown."""
        clock, measured_kg_m3 = self._clock, self.aboard.signals.value("sea.density")
        if water_density_t_m3 is None:
            water_density_t_m3 = measured_kg_m3 / 1000 if measured_kg_m3 else SEA_WATER_T_M3
        return Stability(
            time=clock.now(),
            valid_for_s=clock.patience_s(_VALID_FOR_S),
            settled=self._settles_s is not None and clock.monotonic_s() >= self._settles_s,
            quality=Quality.UNKNOWN,
            verdict="unknown",
            problems=tuple(contents.problems),
            mode=contents.entries.mode,
            water_density_t_m3=water_density_t_m3,
            tanks=contents.tanks,
            holds=contents.holds,
            weights=contents.entries.weights,
        )

    def _judged(self, message: Stability, flaws: list[str], is_live: bool) -> Stability:
        loading, problems = loading_of(message), list(message.problems)
        measured = _measured(message, loading)
        update: dict[str, Any] = {"tank_heeling_moment_tm": self._heeling_tm(message, measured)}
        if self._is_too_unknown(message, loading):
            return message.model_copy(update=update)
        if is_live and not problems:
            self._checks = self._drafts.check(loading, measured)
        problems += [check.text for check in self._checks if disagrees(check)]
        update |= self._work(message, loading, trusted=not problems, is_live=is_live)
        problems += update["problems"]
        unchecked = [] if self._checks else ["not checked against measured drafts"]
        return message.model_copy(
            update=update
            | {
                "quality": Quality.DEGRADED if problems or flaws else Quality.GOOD,
                "problems": tuple(problems),
                "warnings": (*flaws, *update["warnings"], *unchecked),
                "drafts": self._checks,
            }
        )

    def _heeling_tm(self, message: Stability, measured: Loading) -> float | None:
        sources = {tank.source for tank in message.tanks}
        if "stale" in sources or ("none" in sources and not measured.tanks):
            return None
        masses = self._booklet.stowage.weigh(Loading(tanks=measured.tanks), {}, {})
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

    def _work(
        self, message: Stability, loading: Loading, trusted: bool, is_live: bool
    ) -> dict[str, Any]:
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
        stops_t = self.stops.of(rates_t_h) if is_live else BySpace()
        if (inputs := (loading, rates_t_h, targets_t, stops_t, trusted)) == self._worked_for:
            return self._worked
        booklet, settings = self._booklet, self._settings
        ahead = forecast(
            booklet, loading, rates_t_h, 60 * settings.horizon_min, 60 * settings.step_min, stops_t
        )
        now = ahead.condition(0)
        worked: dict[str, Any] = {
            "now": (present := condition_part(now, trusted)),
            "verdict": present.verdict,
            "problems": now.doubts,
            "warnings": now.warnings,
            "forecast": forecast_part(ahead, trusted),
        }
        if plan := follow_plan(booklet, loading, rates_t_h, targets_t):
            at_sea = assess(booklet, replace(plan.series.loading_at(-1), mode="sea"))
            worked["plan"] = forecast_part(plan, trusted)
            worked["departure"] = tuple(criterion_part(c, trusted) for c in at_sea.criteria)
        self._worked_for, self._worked = inputs, worked
        return worked


def _against_heel(message: Stability, measured_deg: float | None) -> Stability:
    """She is not as calculated if she lists otherwise. The alarm for that is the list watch's."""
    calculated_deg = message.now.heel_deg if message.now else None
    if message.verdict != "within limits" or measured_deg is None or calculated_deg is None:
        return message
    if abs(measured_deg - calculated_deg) <= _UNEXPLAINED_HEEL_DEG:
        return message
    text = f"she is {heel(measured_deg)}, and her weights give {heel(calculated_deg)}"
    warnings = (text, *message.warnings)
    return message.model_copy(
        update={"verdict": "unknown", "quality": Quality.DEGRADED, "warnings": warnings}
    )


def _measured(message: Stability, loading: Loading) -> Loading:
    """The part of the loading that instruments follow."""
    holds = [hold.id for hold in message.holds if hold.source == "measured"]
    return Loading(
        tanks={t.id: loading.tanks[t.id] for t in message.tanks if t.source == "measured"},
        holds={id: loading.holds[id] for id in holds if id in loading.holds},
    )
