"""What is on board, from the gauges and from what the crew has entered."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import timedelta

from keelwatch.stability import Booklet
from keelwatch.stability.loading import usual_density_t_m3
from keelwatch.tanks.rate import RateEstimator
from keelwatch_contracts.base import Quality
from keelwatch_contracts.readings import Readings
from keelwatch_contracts.stability import (
    HoldContents,
    LoadingChange,
    LoadingEntries,
    Source,
    StoredHold,
    StoredTank,
    TankContents,
    WhatIf,
)
from keelwatch_contracts.tanks import CargoPlan, TankPlan, Tanks, TankState
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.signals import Sample, Signals
from keelwatch_runtime.tanks import TankStates

_ROUNDING_OVER = 1.01
_TRACE = 0.005  # of capacity: less than this needs no density
_MOST_NAMED = 8
_NO_TANK, _NO_HOLD = StoredTank(), StoredHold()


class Notes:
    """Sentences about tanks and holds. Those with the same fault share one."""

    def __init__(self) -> None:
        self._ids: dict[tuple[str, str], list[str]] = defaultdict(list)

    def add(self, kind: str, id: str, fault: str) -> None:
        self._ids[kind, fault.replace(f"{kind}.{id}.", "")].append(id)

    def sentences(self) -> list[str]:
        sentences = []
        for (kind, fault), ids in self._ids.items():
            more = f" and {len(ids) - _MOST_NAMED} more" if len(ids) > _MOST_NAMED else ""
            names = ", ".join(ids[:_MOST_NAMED]) + more
            sentences.append(f"{kind}{'s' * (len(ids) > 1)} {names}: {fault}")
        return sentences


@dataclass
class Contents:
    tanks: list[TankContents] = field(default_factory=list)
    holds: list[HoldContents] = field(default_factory=list)
    problems: Notes = field(default_factory=Notes)  # these leave no verdict
    flaws: Notes = field(default_factory=Notes)  # these only make it less exact


class Aboard:
    """A gauge goes before an entry. A stale gauge keeps its last reading, and is named."""

    def __init__(self, booklet: Booklet, clock: Clock) -> None:
        self._booklet, self._clock = booklet, clock
        self.signals = Signals(clock)
        self._states = TankStates(booklet.ship, clock)
        self._last: dict[str, TankState] = {}
        self._plan: dict[str, TankPlan] = {}
        # Tonnes are followed as if they were cubic metres: only the scale of the noise matters.
        self._pours = {id: RateEstimator(hold.capacity_m3) for id, hold in booklet.holds.items()}
        self._poured: dict[str, tuple[Sample, float]] = {}  # the last reading, and the rate

    def hear_tanks(self, message: Tanks) -> None:
        self._states.add(message)
        known = (
            t for t in message.tanks if t.volume_m3 is not None and t.id in self._booklet.tanks
        )
        self._last.update((tank.id, tank) for tank in known)

    def hear_plan(self, plan: CargoPlan) -> None:
        self._plan = {tank.tank: tank for tank in plan.tanks}

    def hear_readings(self, message: Readings) -> None:
        for group, id in self.signals.add(message):
            if group == "hold" and id in self._pours:
                sample, last = self.signals.sample(f"hold.{id}.loaded"), self._poured.get(id)
                if sample and not sample.is_manual and (last is None or last[0] != sample):
                    rate = self._pours[id].add(sample.sampled_s, sample.value)
                    self._poured[id] = sample, rate.rate_m3_h if rate else 0.0

    def forget(self, tanks: list[str], holds: list[str]) -> None:
        """These have just been entered, which is newer than any stale reading."""
        for id in tanks:
            self._last.pop(id, None)
        for id in holds:
            self._poured.pop(id, None)

    def densities_t_m3(self) -> dict[str, float]:
        return {id: tank.density_t_m3 for id, tank in self._last.items() if tank.density_t_m3}

    def is_measured(self, tank_id: str) -> bool:
        return self._states[tank_id].volume_m3 is not None

    def overtaken(self, entries: LoadingEntries) -> LoadingEntries | None:
        """The entries brought up to date with the instruments, if they have fallen behind.

        An old entry must not come back as the truth when a gauge fails after a restart.
        """
        tanks = {
            id: tank.model_copy(update={"volume_m3": None})
            for id, tank in entries.tanks.items()
            if tank.volume_m3 is not None and id in self._last
        }
        holds = {}
        for id in self._booklet.holds:
            old = entries.holds.get(id, _NO_HOLD)
            if (new := self._followed(id, old)) is not old:
                holds[id] = new
        if not tanks and not holds:
            return None
        update = {"tanks": entries.tanks | tanks, "holds": entries.holds | holds}
        return entries.model_copy(update=update)

    def contents(self, entries: LoadingEntries, what_if: WhatIf | None = None) -> Contents:
        contents = Contents()
        tanks, holds = given_quantities(self._booklet, what_if) if what_if else ([], [])
        tank_rates = what_if.tank_rates_m3_h if what_if else {}
        hold_rates = what_if.hold_rates_t_h if what_if else {}
        for id in self._booklet.tanks:
            entry = entries.tanks.get(id, _NO_TANK)
            contents.tanks.append(self._tank(id, entry, id in tanks, tank_rates.get(id), contents))
        for id in self._booklet.holds:
            hold = entries.holds.get(id, _NO_HOLD)
            contents.holds.append(self._hold(id, hold, id in holds, hold_rates.get(id), contents))
        return contents

    def _tank(
        self, id: str, entry: StoredTank, supposed: bool, rate_m3_h: float | None, notes: Contents
    ) -> TankContents:
        space, state, last = self._booklet.tanks[id], self._states[id], self._last.get(id)
        source: Source
        if supposed or (last is None and entry.volume_m3 is not None):
            source, volume_m3 = "entered", entry.volume_m3 or 0.0
        elif last is None:
            notes.problems.add("tank", id, f"contents unknown ({_why(state)})")
            return TankContents(id=id, source="none", mass_t=None, density_t_m3=None)
        elif state.volume_m3 is None:
            notes.problems.add("tank", id, f"its last reading is used ({_why(state)})")
            source, volume_m3 = "stale", last.volume_m3 or 0.0
        else:
            steady_m3 = (
                state.volume_m3 if state.steady_volume_m3 is None else state.steady_volume_m3
            )
            source, volume_m3 = "measured", min(max(steady_m3, 0.0), space.capacity_m3)
            rate_m3_h = state.rate_m3_h if rate_m3_h is None else rate_m3_h
            if state.quality is not Quality.GOOD:
                notes.flaws.add("tank", id, _why(state))
        if space.fault and (volume_m3 or rate_m3_h or entry.free_surface == "max"):
            notes.problems.add("tank", id, "its table has no centres. See 'keelwatch ship check'")
            return TankContents(id=id, source="none", mass_t=None, density_t_m3=None)
        density_t_m3 = self._density_t_m3(id, entry, source)
        if density_t_m3 is None and (volume_m3 > _TRACE * space.capacity_m3 or rate_m3_h):
            notes.problems.add("tank", id, "no density, so taken as 1 t/m³. Set the cargo plan")
        density_t_m3, target_m3 = density_t_m3 or 1.0, self._target_m3(id)
        return TankContents(
            id=id,
            source=source,
            mass_t=min(volume_m3, _ROUNDING_OVER * space.capacity_m3) * density_t_m3,
            density_t_m3=density_t_m3,
            free_surface=entry.free_surface,
            rate_t_h=(rate_m3_h or 0.0) * density_t_m3,
            target_t=None if target_m3 is None or space.fault else target_m3 * density_t_m3,
        )

    def _density_t_m3(self, id: str, entry: StoredTank, source: Source) -> float | None:
        last, planned = self._last.get(id), self._plan.get(id)
        measured = last.density_t_m3 if last else None
        first, second = (entry.density_t_m3, measured)[:: 1 if source == "entered" else -1]
        by_plan = planned.density_kg_m3 / 1000 if planned else None
        return first or second or by_plan or usual_density_t_m3(self._booklet.ship.tanks[id])

    def _target_m3(self, id: str) -> float | None:
        planned = self._plan.get(id)
        if planned is None or planned.operation == "idle":
            return None
        return planned.target_m3 or 0.0

    def _followed(self, id: str, entry: StoredHold) -> StoredHold:
        """The entry, with the mass that `hold.ID.loaded` gives if that is the newer."""
        now, sample = self._clock.now(), self.signals.sample(f"hold.{id}.loaded")
        mass_t, moving = entry.mass_t, entry.moving
        if sample and sample.is_manual:
            now -= timedelta(seconds=sample.age_s)
            if entry.entered is None or now > entry.entered:
                mass_t, moving = sample.value, False
        elif poured := self._poured.get(id):
            mass_t, moving = poured[0].value, poured[1] != 0
        if (mass_t, moving) == (entry.mass_t, entry.moving):
            return entry
        return entry.model_copy(update={"mass_t": mass_t, "moving": moving, "entered": now})

    def _hold(
        self, id: str, entry: StoredHold, supposed: bool, rate_t_h: float | None, notes: Contents
    ) -> HoldContents:
        space, name = self._booklet.holds[id], f"hold.{id}.loaded"
        entry = entry if supposed else self._followed(id, entry)
        sample = None if supposed else self.signals.sample(name)
        source: Source = "entered"
        if entry.mass_t is None or (space.fault and (entry.mass_t or rate_t_h)):
            fault = "contents not entered" if entry.mass_t is None else "its table has no centres"
            notes.problems.add("hold", id, fault)
            return HoldContents(id=id, source="none", mass_t=None, stowage_factor_m3_t=None)
        if sample and not sample.is_manual and id in self._poured:
            source, rate_t_h = "measured", self._poured[id][1] if rate_t_h is None else rate_t_h
        elif entry.moving:
            why = self.signals.why_missing(name)
            notes.problems.add("hold", id, f"its last reading is used, taken in a pour ({why})")
            source = "stale"
        stowage_m3_t = entry.stowage_factor_m3_t
        fill = entry.mass_t * (stowage_m3_t or 0.0) / space.capacity_m3
        if entry.mass_t and (stowage_m3_t is None or fill > _ROUNDING_OVER):
            fault = "more than it holds at its stowage factor" if fill else "no stowage factor"
            notes.problems.add("hold", id, f"{fault}, so taken as full")
            stowage_m3_t, fill = space.capacity_m3 / entry.mass_t, 1.0
        return HoldContents(
            id=id,
            source=source,
            mass_t=entry.mass_t,
            stowage_factor_m3_t=stowage_m3_t,
            cargo=entry.cargo,
            fill_pct=100 * fill,
            rate_t_h=rate_t_h or 0.0,
            target_t=entry.target_t,
        )


def given_quantities(booklet: Booklet, change: LoadingChange) -> tuple[list[str], list[str]]:
    """The tanks and the holds whose contents a change states."""
    if change.replace:
        return list(booklet.tanks), list(booklet.holds)
    tanks = [t.tank for t in change.tanks if (t.mass_t, t.volume_m3, t.fill_pct) != (None,) * 3]
    return tanks, [hold.hold for hold in change.holds if hold.mass_t is not None]


def _why(state: TankState) -> str:
    return state.problems[0] if state.problems else "no reading"
