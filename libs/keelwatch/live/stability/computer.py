"""From what is heard and entered to the message that is published. It does no I/O."""

from dataclasses import replace

from keelwatch.errors import InputError
from keelwatch.limits import FILL, OVERFILL
from keelwatch.live.clock import ShipClock
from keelwatch.live.latest import Latest
from keelwatch.live.stability.aboard import Aboard, Contents
from keelwatch.live.stability.cure import CureAdviser
from keelwatch.live.stability.damage import with_damage_results
from keelwatch.live.stability.drafts import Drafts, disagrees
from keelwatch.live.stability.entries import port_in_force
from keelwatch.live.stability.heel import HeelCheck
from keelwatch.live.stability.messages import loading_of, not_assessed
from keelwatch.live.stability.outlook import Givens, Outlook, look_ahead, rates_of, targets_of
from keelwatch.live.stability.settings import StabilitySettings
from keelwatch.live.stability.stops import Stops
from keelwatch.stability import Booklet, Loading, assess_many
from keelwatch.stability.damage_criterion import has_cases
from keelwatch.stability.forecast import BySpace
from keelwatch.stability.loading import SEA_WATER_T_M3
from keelwatch.stability.space_limits import fill_name
from keelwatch_contracts.base import Quality
from keelwatch_contracts.cargo import CargoPath, CargoProgress
from keelwatch_contracts.damage import Damage
from keelwatch_contracts.stability import Condition, DraftCheck, LoadingEntries, Stability, WhatIf
from keelwatch_contracts.tanks import CargoPlan

_VALID_FOR_S = 10.0
_START_REAL_S = 15.0
_MOST_UNKNOWN = 0.05  # of the displacement: with room for more than this, figures would mislead


class LoadingComputer:
    def __init__(self, booklet: Booklet, settings: StabilitySettings, clock: ShipClock) -> None:
        self._booklet, self._settings, self._clock = booklet, settings, clock
        self.aboard, self.stops = Aboard(booklet, clock), Stops(clock)
        self._drafts = Drafts(booklet, self.aboard.signals, clock, settings.draft_tolerance_m)
        self.cures = CureAdviser(booklet, settings, clock)
        self._draft_checks: tuple[DraftCheck, ...] = ()
        self._heel = HeelCheck()
        self._settles_s: float | None = None
        self._damage: Latest[Damage] = Latest(clock.monotonic_s)
        self._path: Latest[CargoPath | None] = Latest(clock.monotonic_s)
        self._last: tuple[Givens, Outlook] | None = None

    def recall(self, entries: LoadingEntries) -> None:
        self.aboard.entries = entries
        self._drafts.recall(entries.drafts)

    def hear_plan(self, plan: CargoPlan) -> None:
        self.aboard.tanks.hear_plan(plan)
        self.cures.hear_plan(plan)

    def hear_cargo_progress(self, message: CargoProgress) -> None:
        self.stops.hear(message)
        self._path.put(message.path, message.valid_for_s)
        self.aboard.tanks.final_m3 = message.final_m3

    def hear_damage(self, message: Damage | None) -> None:
        """None forgets the last, which was for a loading that an entry has since changed."""
        if message and has_cases(self._booklet.ship.particulars):
            self._damage.put(message, message.valid_for_s)
        else:
            self._damage.forget()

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
        except InputError as error:  # ship.toml has changed since the entry was made
            message = message.model_copy(update={"problems": (*message.problems, str(error))})
        stops_t = self.stops.of(rates_of(message))
        message = self.cures.with_cure(message, self.aboard.tanks.heel_deg, stops_t)
        return with_damage_results(message, damage) if (damage := self._damage.get()) else message

    def what_if(self, question: WhatIf) -> Stability:
        if question == WhatIf(time=question.time):
            return self.live()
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
            zone=contents.entries.zone,
            ice=contents.entries.ice,
            port=port_in_force(contents.entries, clock.now()),
        )

    def _judged(self, message: Stability, flaws: list[str], is_live: bool) -> Stability:
        """A what-if inherits the live condition's disagreements with the drafts and the heel."""
        # These are given even when too much is in doubt to check them against the weights.
        heel_deg = self.aboard.tanks.heel_deg
        measured = {"measured_heel_deg": heel_deg, "measured_drafts_m": self._drafts.measured_m()}
        message = message.model_copy(update=measured)
        loading = loading_of(message)
        if self._is_too_unknown(message, loading):
            return message
        if is_live and not message.problems:
            present = assess_many(self._booklet, loading)
            self._draft_checks = self._drafts.check(present, _measured(message, loading))
            self._heel.check(present, self.aboard.tanks.heel_deg)
        sag_m = self._drafts.sag_m
        if not is_live and (sag_m or 0) <= 0:
            sag_m = None  # another loading may sag, though this one does not
        loading = replace(loading, sag_m=sag_m)
        problems = [*message.problems, *(c.text for c in self._draft_checks if disagrees(c))]
        if unexplained := self._heel.disagreement:
            flaws = [unexplained, *flaws]
        rates_t_h, trusted = rates_of(message), not (problems or unexplained)
        stops_t = self.stops.of(rates_t_h) if is_live else BySpace()
        path = self._path.get() if is_live else None
        givens = Givens(loading, rates_t_h, targets_of(message), stops_t, trusted, path)
        outlook = self._outlook(givens)
        problems += outlook.doubts
        unchecked = [] if self._draft_checks else ["not checked against measured drafts"]
        return message.model_copy(
            update={
                "quality": Quality.DEGRADED if problems or flaws else Quality.GOOD,
                "verdict": outlook.now.verdict,
                "problems": tuple(problems),
                "warnings": (*flaws, *outlook.warnings, *unchecked),
                "drafts": self._draft_checks,
                "unexplained_list": unexplained,
                "now": outlook.now,
                "forecast": outlook.forecast,
                "plan": outlook.plan,
                "departure": outlook.departure,
                "not_assessed": not_assessed(outlook.now.criteria),
                "sag_m": sag_m,
                "alarmed_elsewhere": self._alarmed_elsewhere(message, outlook.now),
            }
        )

    def _alarmed_elsewhere(self, message: Stability, now: Condition) -> tuple[str, ...]:
        """A gauged tank that is over 98 % has its overfill alarm, and needs no second one."""
        fill = next((each for each in now.criteria if each.code == FILL.code), None)
        if fill is None or fill.status != "fail":
            return ()
        ship, spaces = self._booklet.ship, self._booklet.tanks
        overfilled = {
            fill_name(id)
            for id, liquid in _measured(message, loading_of(message)).tanks.items()
            if ship.tank(id).has_level_alarms
            and OVERFILL.is_broken_by(
                100 * liquid.mass_t / liquid.density_t_m3 / spaces[id].capacity_m3
            )
        }
        return (FILL.code,) if overfilled >= {fill.name, *fill.also} else ()

    def _outlook(self, givens: Givens) -> Outlook:
        """It is kept while nothing changes."""
        if self._last is None or self._last[0] != givens:
            self._last = givens, look_ahead(self._booklet, self._settings, givens)
        return self._last[1]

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


def _measured(message: Stability, loading: Loading) -> Loading:
    """The part of the loading that instruments follow."""
    holds = [hold.id for hold in message.holds if hold.source == "measured"]
    return Loading(
        tanks={
            t.id: loading.tanks[t.id]._replace(free_surface=t.free_surface)
            for t in message.tanks
            if t.source == "measured"
        },
        holds={id: loading.holds[id] for id in holds if id in loading.holds},
    )
