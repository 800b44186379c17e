"""From what is heard to the message that is published. It does no I/O."""

import math

from keelwatch.liquefaction.causes import part_shown_deg
from keelwatch.liquefaction.evidence import emergency_list_deg
from keelwatch.liquefaction.tiers import tiers
from keelwatch.live.clock import ShipClock
from keelwatch.live.latest import Latest
from keelwatch.live.liquefaction.causes import Causes
from keelwatch.live.liquefaction.condition import LiveCondition
from keelwatch.live.liquefaction.inclinometers import Heel, Inclinometers
from keelwatch.live.liquefaction.rolls import Rolls
from keelwatch.live.liquefaction.shift import Shift
from keelwatch.live.liquefaction.water import Water
from keelwatch.live.liquefaction.witnesses import Witnesses
from keelwatch.live.signals import Signals
from keelwatch.ship import Ship
from keelwatch_contracts.base import Quality
from keelwatch_contracts.liquefaction import Liquefaction, Listing, Reserve, Tiers, WatchMemory
from keelwatch_contracts.operation import Operation
from keelwatch_contracts.readings import Readings, Sources
from keelwatch_contracts.stability import Stability

_VALID_FOR_S = 5.0
_START_REAL_S = 15.0
_WORTH_STORING_DEG, _WORTH_STORING_T = 0.2, 20.0
_DOUBT_NOTED_DEG = 0.1


class ListWatch:
    def __init__(self, ship: Ship, clock: ShipClock) -> None:
        self._clock, self._signals = clock, Signals(clock)
        self._witnesses = Witnesses(ship, self._signals, clock)
        self._inclinometers = Inclinometers(self._signals, clock, self._witnesses)
        self._operation: Latest[Operation] = Latest(clock.monotonic_s)
        self.condition = LiveCondition(ship, self._signals, clock)
        self.causes = Causes(ship, self._signals)
        self.water = Water(ship, self._signals, clock)
        self._rolls = Rolls(ship, self._signals, clock)
        self._shift = Shift(clock)
        self._limit_deg: float | None = None
        self._settles_s: float | None = None

    def hear_readings(self, message: Readings) -> bool:
        """True if there is news that cannot wait for the next message."""
        if all(reading.signal.startswith("tank.") for reading in message.readings):
            return False
        self._signals.add(message)
        return self._inclinometers.hear(message)

    def hear_sources(self, message: Sources) -> None:
        self._inclinometers.hear_entries(message)

    def hear_stability(self, message: Stability) -> None:
        self.condition.hear(message)
        self.causes.hear(message, self._operation.get())
        self._witnesses.hear(message)

    def hear_operation(self, message: Operation) -> None:
        self._operation.put(message, message.valid_for_s)

    def recall(self, memory: WatchMemory) -> None:
        """It may come late, if the store was away. A hold found wet meanwhile stays so."""
        for id, found in self.water.holds.items():
            if stored := memory.holds.get(id):
                self.water.holds[id] = stored.model_copy(update={"wet": stored.wet or found.wet})
        self.causes.datum_tm |= memory.datum_tm
        self.causes.floodwater.masses_t |= memory.flooded_t
        self.causes.last_from_tanks_deg = memory.from_tanks_deg
        self._inclinometers.frozen_deg = memory.frozen_deg | self._inclinometers.frozen_deg
        self._rolls.usual = memory.usual_roll or self._rolls.usual
        self._shift.greatest_deg = max(self._shift.greatest_deg, memory.shift_deg)
        self._limit_deg = memory.safe_limit_deg if self._limit_deg is None else self._limit_deg

    def memory(self) -> WatchMemory:
        return WatchMemory(
            time=self._clock.now(),
            holds=dict(self.water.holds),
            datum_tm=self.causes.datum_tm,
            from_tanks_deg=self.causes.last_from_tanks_deg,
            safe_limit_deg=self._limit_deg,
            usual_roll=self._rolls.usual,
            frozen_deg=dict(self._inclinometers.frozen_deg),
            flooded_t=dict(self.causes.floodwater.masses_t),
            shift_deg=self._shift.greatest_deg,
        )

    def state(self) -> Liquefaction:
        clock, condition = self._clock, self.condition
        if self._settles_s is None:
            self._settles_s = clock.monotonic_s() + _START_REAL_S * clock.speed
        holds = self.water.follow(condition)
        wet = [hold.id for hold in holds if hold.wet]
        now, in_port, measured = condition.now, condition.in_port, self._inclinometers.measured()
        heel = self._inclinometers.heel(measured)
        listing = self._listing(heel, in_port)
        explained_deg = self._explained_deg(heel)
        reserve = condition.reserve(wet, self._shift.follow(listing, explained_deg))
        at = self._tiers(reserve, wet, explained_deg)
        reserve = reserve if condition.recent else None
        if heel and listing:
            listing = self._looking_ahead(listing, heel, at, reserve, bool(wet))
        inclinometer_problem, reserve_problem = self._inclinometers.problem(), condition.problem()
        stuck = None if inclinometer_problem else self._inclinometers.stuck()
        problems = [inclinometer_problem, stuck, reserve_problem]
        if not inclinometer_problem and listing and listing.jumped:
            problems.append("the inclinometer's reading has jumped. Compare it with the clinometer")
        elif not inclinometer_problem and (not listing or listing.doubt_deg > _DOUBT_NOTED_DEG):
            problems.append("too few rolls have been read to be sure of the mean list")
        quality = Quality.DEGRADED if any(problems) else Quality.GOOD
        return Liquefaction(
            time=clock.now(),
            valid_for_s=clock.patience_s(_VALID_FOR_S),
            settled=clock.monotonic_s() >= self._settles_s,
            quality=quality if listing else Quality.UNKNOWN,
            problems=tuple(filter(None, problems)),
            in_port=in_port,
            heel_deg=heel.latest_deg if heel else self._signals.value("hull.heel"),
            inclinometer_problem=inclinometer_problem,
            stuck_inclinometer=stuck,
            listing=listing,
            rolling=self._rolls.rolling(measured, now, in_port) if measured else None,
            reserve=reserve,
            reserve_problem=reserve_problem,
            tiers=at,
            resonance=self._rolls.resonance(measured, now),
            holds=holds,
        )

    def _explained_deg(self, heel: Heel | None) -> float:
        """The most that tanks and wind add to the list, whether or not its window has caught up."""
        if heel is None:
            return 0.0
        estimate, side = heel.estimate, math.copysign(1, heel.estimate.mean_deg)
        tanks_deg = max(side * estimate.from_tanks_deg, side * self.causes.last_from_tanks_deg)
        return max((tanks_deg if self.condition.recent else 0.0) + side * estimate.from_wind_deg, 0)

    def _tiers(self, reserve: Reserve | None, wet: list[str], explained_deg: float) -> Tiers:
        implied_deg = math.inf
        if reserve:
            self._limit_deg = reserve.safe_limit_deg
            implied_deg = emergency_list_deg(self.condition.stages(wet), explained_deg)
        # No θcr is sure enough to put a tier off: knowing the condition must never delay an alarm.
        at = tiers(
            self._limit_deg, current=False, in_port=self.condition.in_port, implied_deg=implied_deg
        )
        return Tiers(**at._asdict())

    def _listing(self, heel: Heel | None, in_port: bool) -> Listing | None:
        causes, now = self.causes, self.condition.now
        if heel and in_port:
            causes.follow_in_port(now, heel.estimate.mean_deg, heel.estimate.from_tanks_deg)
        tanks_deg, wind_deg = causes.from_tanks_deg(now), causes.from_wind_deg(now)
        self._inclinometers.explain(causes.last_from_tanks_deg, wind_deg or 0.0)
        if heel is None:
            return None
        estimate = heel.estimate
        mean_deg, unexplained_deg = estimate.mean_deg, estimate.unexplained_deg
        if tanks_deg is None and not self.condition.recent:
            # The tanks may or may not still be as they were last seen.
            unexplained_deg = max(
                unexplained_deg, unexplained_deg + estimate.from_tanks_deg, key=abs
            )
        if in_port:  # there, ballast against a list is the usual trimming of cargo
            unexplained_deg = part_shown_deg(unexplained_deg, mean_deg)
        return Listing(
            source=heel.source,
            mean_deg=mean_deg,
            doubt_deg=estimate.doubt_deg,
            from_tanks_deg=None if tanks_deg is None else estimate.from_tanks_deg,
            from_wind_deg=None if wind_deg is None else estimate.from_wind_deg,
            unexplained_deg=unexplained_deg,
            trend_deg_h=estimate.trend_deg_h,
            growing=estimate.growing,
            lurched=estimate.lurched,
            current=heel.current,
            jumped=estimate.jumped,
            sure_deg=estimate.sure_deg,
        )

    def _looking_ahead(
        self, listing: Listing, heel: Heel, at: Tiers, reserve: Reserve | None, any_wet: bool
    ) -> Listing:
        """With the margin and time to the emergency, and any ballast that may be moved back."""
        mean_deg, condition = listing.mean_deg, self.condition
        margin_deg = at.emergency_deg - abs(mean_deg)
        to_go_deg = math.copysign(max(margin_deg, 0.0), mean_deg)
        may_be_cargo = any_wet or listing.lurched or self._shift.greatest_deg > 0
        is_known = listing.current and not listing.jumped and not condition.problem()
        tanks: tuple[str, ...] = ()
        if is_known and not may_be_cargo:
            list_deg = mean_deg - (listing.from_wind_deg or 0.0)
            tanks = self.causes.ballast_behind(condition.now, list_deg, listing.doubt_deg)
        ahead = {
            "margin_deg": margin_deg if reserve else None,
            "time_to_limit_s": heel.estimate.outlook.time_to_s(to_go_deg),
            "ballast_tanks": tanks,
        }
        return listing.model_copy(update=ahead)


def worth_storing(memory: WatchMemory, stored: WatchMemory) -> bool:
    """Some figures drift all the time, and a write for each drift would wear the disk."""
    drifting = {"time", "from_tanks_deg", "safe_limit_deg", "flooded_t", "shift_deg"}
    drifts_deg = (
        memory.from_tanks_deg - stored.from_tanks_deg,
        memory.shift_deg - stored.shift_deg,
        (memory.safe_limit_deg or 0.0) - (stored.safe_limit_deg or 0.0),
    )
    drifts_t = [
        memory.flooded_t.get(id, 0.0) - stored.flooded_t.get(id, 0.0)
        for id in memory.flooded_t | stored.flooded_t
    ]
    return (
        memory.model_dump(exclude=drifting) != stored.model_dump(exclude=drifting)
        or (memory.safe_limit_deg is None) != (stored.safe_limit_deg is None)
        or max(map(abs, drifts_deg)) > _WORTH_STORING_DEG
        or max(map(abs, drifts_t), default=0.0) > _WORTH_STORING_T
    )
