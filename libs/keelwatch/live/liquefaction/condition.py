"""The live condition, as far as the watch needs it, and the reserve that it leaves."""

import math
from collections.abc import Collection

import numpy as np

from keelwatch.errors import InputError
from keelwatch.liquefaction.critical import Righting
from keelwatch.liquefaction.evidence import Stage, stage_at, stages
from keelwatch.liquefaction.holds import Holds
from keelwatch.live.clock import ShipClock
from keelwatch.live.latest import Latest
from keelwatch.live.liquefaction.calculated import is_loaded
from keelwatch.live.signals import Signals
from keelwatch.live.stability.messages import loading_of
from keelwatch.ship import Ship
from keelwatch_contracts.liquefaction import Reserve
from keelwatch_contracts.stability import Condition, Stability

_GRACE_S = 600.0  # for which a reserve stands without news, as through a restart
_CARGO_WORK_S = 1800.0  # after the last change in a hold
_CARGO_MOVED_T = 20.0


class LiveCondition:
    def __init__(self, ship: Ship, signals: Signals, clock: ShipClock) -> None:
        self._ship, self._signals, self._clock = ship, signals, clock
        self._holds, self._fault = None, ""
        try:
            self._holds = Holds(ship)
        except InputError as error:  # a bad table must not stop the list watch
            self._fault = str(error)
        self._latest: Latest[Stability] = Latest(clock.monotonic_s)
        self._known: Stability | None = None  # the last with a condition in it
        self._known_s = self._worked_s = -math.inf
        self._cargo_t: dict[str, float] = {}
        self._stages: list[Stage] = []
        self._stages_for: tuple[Stability | None, set[str]] = None, set()

    def hear(self, message: Stability) -> None:
        now_s = self._clock.monotonic_s()
        self._latest.put(message, message.valid_for_s)
        if message.now:
            self._known, self._known_s = message, now_s
        for hold in message.holds:
            if hold.mass_t is None:
                continue
            if abs(hold.mass_t - self._cargo_t.setdefault(hold.id, hold.mass_t)) > _CARGO_MOVED_T:
                self._cargo_t[hold.id] = hold.mass_t
                # A figure that is corrected by hand at sea is no cargo work.
                self._worked_s = now_s if hold.source == "measured" else self._worked_s

    @property
    def message(self) -> Stability | None:
        return self._latest.get()

    @property
    def now(self) -> Condition | None:
        return message.now if (message := self.message) else None

    @property
    def recent(self) -> bool:
        return self._clock.monotonic_s() - self._known_s < self._clock.patience_s(_GRACE_S)

    @property
    def in_port(self) -> bool:
        """By the crew's word, or by the loader's; but never while the ship makes way."""
        if self._signals.under_way:
            return False
        working = self._clock.monotonic_s() - self._worked_s < _CARGO_WORK_S
        last = self._latest.last()
        return working or (last is not None and last.mode == "harbour")

    def is_loaded(self, hold_id: str) -> bool | None:
        return is_loaded(self.message, hold_id)

    def stages(self, wet: Collection[str]) -> list[Stage]:
        """From the last known condition, however old. `problem` says if it is."""
        if self._stages_for[0] is not self._known or self._stages_for[1] != set(wet):
            self._stages, self._stages_for = self._work(wet), (self._known, set(wet))
        return self._stages

    def reserve(self, wet: Collection[str], shift_deg: float = 0.0) -> Reserve | None:
        """With as many holds liquid as are wet, or as it takes to cause `shift_deg` of list."""
        if not ((found := self.stages(wet)) and self._known and self._known.now):
            return None
        stage = stage_at(found, shift_deg)
        holds, loss_m, reserve = stage.worst
        return Reserve(
            holds=holds,
            critical_angle_deg=reserve.critical_angle_deg,
            safe_limit_deg=reserve.safe_limit_deg,
            floods_first=reserve.floods_first,
            loll_deg=reserve.rest_deg,
            gm_loss_m=loss_m,
            gm_m=self._known.now.gm_m - loss_m,
            moved_holds=stage.moved_holds,
        )

    def problem(self) -> str | None:
        tables, message = self._ship.particulars.tables, self.message
        if not (tables.hydrostatics and tables.cross_curves and self._ship.particulars.lightship):
            return "the ship's data lacks the lightship, the hydrostatics or the cross curves"
        if self._fault:
            return self._fault
        if message is None:
            return "the stability calculation gives no result"
        if message.problems or message.now is None:
            return next(iter(message.problems), "the condition is unknown")
        return None

    def _work(self, wet: Collection[str]) -> list[Stage]:
        now = self._known.now if self._known else None
        if not (self._holds and self._known and now and now.gz):
            return []
        if {hold.id for hold in self._known.holds} - {h.id for h in self._ship.particulars.holds}:
            self._fault = (
                "the ship's data has changed since the start. Ask the engineer to restart Keelwatch"
            )
            return []
        heels_deg, gz_m = np.array(now.gz.heel_deg), np.array(now.gz.gz_m)
        to_port = now.gz.side == "port"
        ship = Righting(heels_deg, gz_m, now.displacement_t, now.flooding_angle_deg, to_port)
        return stages(ship, self._holds.cargoes(loading_of(self._known)), wet)
