"""All of a ship's tanks, with the plan and the operation: what volume-calc works out."""

from keelwatch.limits import OVERFILL
from keelwatch.live.clock import ShipClock
from keelwatch.live.signals import Signals
from keelwatch.live.tanks.attitude import Attitude
from keelwatch.live.tanks.operation import OperationWatch
from keelwatch.live.tanks.tracker import TankTracker
from keelwatch.ship import Ship
from keelwatch_contracts.operation import Operation, TankMemory
from keelwatch_contracts.readings import Readings, Sources
from keelwatch_contracts.tanks import CargoPlan, Tanks, TankState

_VALID_FOR_S = 5.0
_NEARLY_FULL_SHARE, _MOST_SENT_FIRST = 0.85, 8
_FRESH_DIP_S = 600.0


class TankWatch:
    def __init__(self, ship: Ship, clock: ShipClock) -> None:
        self._clock, self._signals = clock, Signals(clock)
        self._attitude = Attitude(ship, self._signals)
        self.trackers = {
            id: TankTracker(ship, id, self._signals, self._attitude) for id in ship.tanks
        }
        self.operations = OperationWatch(ship, self._signals, clock)
        self._states: dict[str, TankState] = {}
        self._overfilled: set[str] = set()
        self._levels = {
            name: tracker.level
            for tracker in self.trackers.values()
            for name in tracker.level.signal_names
        }

    def hear(self, message: Readings) -> list[str]:
        """Take in readings. Returns the tanks that they are news of."""
        owners = self._signals.add(message)
        if ("hull", None) in owners:
            self.update_attitude()
        return [id for group, id in owners if group == "tank" and id in self.trackers]

    def hear_dips(self, message: Sources) -> None:
        if message.entries is None:
            return
        for tracker in self.trackers.values():
            tracker.level.hear_dips(message.entries)
        for entry in message.entries:
            if entry.age_s <= _FRESH_DIP_S and (level := self._levels.get(entry.signal)):
                level.dipped(entry.signal, entry.value)

    def update_attitude(self) -> None:
        self._attitude.update(self._clock.monotonic_s())

    def follow(self, plan: CargoPlan) -> None:
        planned = plan.by_tank()
        self.operations.follow(planned)
        for id, tracker in self.trackers.items():
            tracker.plan = planned.get(id)

    def nearly_full(self, tank_ids: list[str]) -> list[str]:
        """The few whose overfill alarm should not wait for the other tanks, the fullest first."""
        shares = {id: self.trackers[id].cargo_depth_share() for id in tank_ids}
        deep = [id for id, share in shares.items() if share >= _NEARLY_FULL_SHARE]
        return sorted(deep, key=lambda id: -shares[id])[:_MOST_SENT_FIRST]

    def has_just_overfilled(self, tank_ids: list[str]) -> bool:
        """Whether one of these was last worked out as overfilled, and that is news."""
        before = self._overfilled
        self._overfilled = {
            id
            for id in before.union(tank_ids)
            if OVERFILL.is_broken_by(self._states[id].fill_pct or 0)
        }
        return not self._overfilled <= before

    def tanks(self, tank_ids: list[str]) -> Tanks:
        states = {id: self.trackers[id].state() for id in tank_ids}
        self._states |= states
        return Tanks(
            time=self._clock.now(),
            valid_for_s=self._clock.patience_s(_VALID_FOR_S),
            trim_m=self._attitude.trim_m,
            heel_deg=self._attitude.heel_deg,
            tanks=tuple(states.values()),
        )

    def operation(self) -> Operation:
        valid_for_s = self._clock.patience_s(_VALID_FOR_S)
        return self.operations.update(list(self._states.values()), valid_for_s)

    def memory(self) -> TankMemory:
        believed_m = {id: m for id, each in self.trackers.items() if (m := each.level.believed_m)}
        said = self.operations.statements
        return TankMemory(time=self._clock.now(), said=said, believed_m=believed_m)

    def remember(self, memory: TankMemory) -> None:
        self.operations.say(memory.said)
        for id in memory.believed_m.keys() & self.trackers.keys():
            self.trackers[id].level.restore(memory.believed_m[id], self._clock.monotonic_s())
