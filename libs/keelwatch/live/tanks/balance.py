"""One balance over all of a ship's liquids. It tells where an unexplained change has come from."""

import math
from array import array
from collections import deque
from collections.abc import Iterator
from typing import Literal, NamedTuple

from keelwatch.limits import IDLE_RISE
from keelwatch.live.tanks.excuses import Excuses
from keelwatch.live.tanks.ledger import Ledger
from keelwatch.live.tanks.scene import Scene, system_of
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Tank
from keelwatch.tanks.account import GAIN, LOSS, Excuse

_KEPT_EVERY_S, _KEPT_S = 60.0, 86400.0
_RECENT_SHARE = 0.7  # of a change: a partner is sought over the time in which this much of it came
_LEAST_MATCH, _MOST_MATCH, _CLEARLY_BETTER = 0.6, 1.6, 0.1
_PARTED_MATCH, _MATCHED_WITHIN_S = 0.3, 600.0
_TOUCHING_M, _LEAST_SEEN_SHARE = 1.0, 0.2
_CONSUMED = ("fuel", "fresh-water", "other")

Kind = Literal[
    "idle rise",  # through a valve, or from ashore
    "leak",  # from a tank of another system, or between two that hold water
    "flooding",
    "ballasting or flooding",  # as fast as a pump: against the plan, or the ship may be at sea
    "deballasting or holed",  # as fast as a pump, at sea
    "loss",  # that no other tank has gained
]


class Imbalance(NamedTuple):
    kind: Kind
    tank: str  # that gains, or else that loses
    sources: tuple[str, ...]
    volume_m3: float
    over_s: float
    rate_m3_h: float  # lately
    has_jumped: bool  # its gauge, so the change may be false
    hiding: tuple[str, ...] = ()  # for a loss: neighbours in which work would hide the gain


class Balance:
    def __init__(self, ship: Ship, limit_pct: float = IDLE_RISE.value) -> None:
        self._ship, self.excuses = ship, Excuses(ship)
        self._ledgers = {id: Ledger(ship, id, limit_pct) for id in ship.tanks}
        self._partners: dict[tuple[str, int], str | None] = {}
        self._found_s: dict[tuple[str, int], float] = {}
        self._past: deque[tuple[float, array[float]]] = deque(maxlen=int(_KEPT_S / _KEPT_EVERY_S))

    def update(self, scene: Scene) -> list[Imbalance]:
        """All that stands unexplained now. A loss and the gain that matches it are one."""
        self.excuses.update(scene)
        for ledger in self._ledgers.values():
            ledger.update(scene, self.excuses)
        if not self._past or scene.now_s - self._past[-1][0] >= _KEPT_EVERY_S:
            self._past.append((scene.now_s, self._totals_m3()))
        found: dict[tuple[str, bool], Imbalance] = {}
        for each in self._imbalances(scene):
            key = each.tank, each.kind in ("loss", "deballasting or holed")
            first = found.setdefault(key, each)
            if first.sources:
                sources = tuple(dict.fromkeys((*first.sources, *each.sources)))
                found[key] = first._replace(sources=sources)
            elif each.sources:
                found[key] = each
        return list(found.values())

    def is_clear(self, tank_id: str, side: int, now_s: float) -> bool:
        """Whether the tank is watched, and is known not to be changing that way without cause."""
        return self._ledgers[tank_id].is_clear(side, now_s)

    def is_found(self, tank_id: str, side: int) -> bool:
        return self._ledgers[tank_id].accounts[side].is_found

    def _totals_m3(self) -> "array[float]":
        """Each tank's, and then what warming has added to each."""
        ledgers = self._ledgers.values()
        return array("f", [*(each.total_m3 for each in ledgers), *(e.expanded_m3 for e in ledgers)])

    def _imbalances(self, scene: Scene) -> Iterator[Imbalance]:
        for number, (id, ledger) in enumerate(self._ledgers.items()):
            if ledger.jump_m3 > 0 and self._may_flood(self._ship.tanks[id], scene):
                over_s = max(scene.now_s - ledger.last_s, 1.0)
                rate_m3_h = 3600 * ledger.jump_m3 / over_s
                yield Imbalance("flooding", id, (), ledger.jump_m3, over_s, rate_m3_h, True)
            for side, account in ledger.accounts.items():
                if not account.is_found:
                    self._partners.pop((id, side), None)
                    self._found_s.pop((id, side), None)
                    continue
                changes_m3, span_s = self._lately(number, side, account.change_m3, scene.now_s)
                other = self._lasting_partner(id, side, changes_m3, scene.now_s)
                gainer, source = (id, other) if side == GAIN else (other, id)
                rate_m3_h = 3600 * abs(changes_m3[id]) / max(span_s, _KEPT_EVERY_S)
                if self.excuses.is_pumped(id, side):  # an old, slow change would thin out a new one
                    rate_m3_h = max(rate_m3_h, side * (scene.tanks[id].rate_m3_h or 0.0))
                has_jumped = ledger.doubted_s >= account.since_s
                figures = account.change_m3, scene.now_s - account.since_s, rate_m3_h, has_jumped
                is_ballast = self._ship.tanks[id].use == "ballast"
                if gainer is None and is_ballast and self.excuses.is_pumped(id, LOSS):
                    yield Imbalance("deballasting or holed", id, (), *figures)
                elif gainer is None:
                    yield Imbalance("loss", id, (), *figures, self._hiding(id, scene))
                elif not self._is_fuel_batch(gainer, source, account.change_m3):
                    kind = self._kind(self._ship.tanks[gainer], source, scene)
                    yield Imbalance(kind, gainer, (source,) if source else (), *figures)

    def _may_flood(self, tank: Tank, scene: Scene) -> bool:
        """The sea can fill a holed tank faster than any pump, so a jump up may be true."""
        is_worked = scene.operation.at_sea is False and scene.operation.cargo_worked
        return tank.use == "void" or (tank.use == "ballast" and not is_worked)

    def _is_fuel_batch(self, gainer: str, source: str | None, volume_m3: float) -> bool:
        """A small transfer of fuel may be too slow to be known for one."""
        is_transfer = source and {self._ship.tanks[id].use for id in (gainer, source)} == {"fuel"}
        is_small = volume_m3 < self._ledgers[gainer].fuel_batch_m3
        return bool(is_transfer) and is_small and not self.excuses.is_bunkering_to_targets()

    def _hiding(self, tank_id: str, scene: Scene) -> tuple[str, ...]:
        tank = self._ship.tanks[tank_id]
        return tuple(
            id
            for id, other in self._ship.tanks.items()
            if id != tank_id
            and _touch(tank, other)
            and (rate_m3_h := scene.tanks[id].rate_m3_h)
            and self.excuses.of(other, GAIN if rate_m3_h > 0 else LOSS)
        )

    def _lately(
        self, number: int, side: int, change_m3: float, now_s: float
    ) -> tuple[dict[str, float], float]:
        """Each tank's change, and the time, while most of one tank's change came about."""
        now_m3 = self._totals_m3()
        then_s, then_m3 = next(
            (
                kept
                for kept in reversed(self._past)
                if side * (now_m3[number] - kept[1][number]) >= _RECENT_SHARE * change_m3
            ),
            self._past[0],
        )
        steps_m3 = [now - then for now, then in zip(now_m3, then_m3, strict=True)]
        count = len(self._ledgers)
        # A thermometer that moves while the level does not shows no change.
        return {
            id: net_m3 if abs(net_m3 + warmed_m3) >= _LEAST_SEEN_SHARE * abs(net_m3) else 0.0
            for id, net_m3, warmed_m3 in zip(
                self._ledgers, steps_m3[:count], steps_m3[count:], strict=True
            )
        }, now_s - then_s

    def _lasting_partner(
        self, id: str, side: int, changes_m3: dict[str, float], now_s: float
    ) -> str | None:
        """Work that starts later in the other tank must not hide where the liquid goes.

        But a late or a poor match is chance, and must not end an alarm for a hole in the hull.
        """
        self._found_s.setdefault((id, side), now_s)
        other = self._partners.get((id, side))
        if other is None and not self._is_alone(id, side, now_s):
            other = self._partner(self._ship.tanks[id], side, changes_m3)
            if other and side == LOSS and self._is_alone(other, GAIN, now_s):
                other = None
        elif other and side == LOSS and not self.excuses.of(self._ship.tanks[other], LOSS):
            other = None if changes_m3[other] < -_PARTED_MATCH * changes_m3[id] else other
        self._partners[id, side] = other
        return other

    def _is_alone(self, id: str, side: int, now_s: float) -> bool:
        is_old = now_s - self._found_s.get((id, side), now_s) > _MATCHED_WITHIN_S
        return is_old and self._partners.get((id, side)) is None

    def _partner(self, tank: Tank, side: int, changes_m3: dict[str, float]) -> str | None:
        """The tank that has changed as much the other way: a neighbour, if one has."""
        if side * changes_m3[tank.id] <= 0:
            return None
        ranks = {}
        for id, other in self._ship.tanks.items():
            match = -changes_m3[id] / changes_m3[tank.id]
            is_near = _are_near(tank, other)
            if (
                _LEAST_MATCH <= match <= _MOST_MATCH
                and not self._is_own_work(other, tank, side, changes_m3)
                and (is_near or other.use not in _CONSUMED)
                and not self._is_explained_without(tank, other, side, changes_m3)
            ):
                ranks[id] = not is_near, abs(math.log(match))
        return min(ranks, key=ranks.__getitem__, default=None)

    def _is_explained_without(
        self, tank: Tank, other: Tank, side: int, changes_m3: dict[str, float]
    ) -> bool:
        """One loss explains one gain. A third tank that matches `other` better has it all."""

        def misfit(change_m3: float) -> float:
            return abs(change_m3 / changes_m3[other.id] + 1)

        own_m3 = changes_m3[tank.id]
        return any(
            misfit(changes_m3[id]) + _CLEARLY_BETTER < misfit(own_m3)
            and misfit(changes_m3[id]) < misfit(changes_m3[id] + own_m3)
            for id, third in self._ship.tanks.items()
            if id != other.id and _are_near(third, other) and not self.excuses.of(third, side)
        )

    def _is_own_work(
        self, other: Tank, tank: Tank, side: int, changes_m3: dict[str, float]
    ) -> bool:
        """One of several tanks that are being pumped may match a leak by chance."""
        excuse, system = self.excuses.of(other, -side), system_of(other)
        if excuse is not Excuse.INFERRED or system == system_of(tank):
            return excuse is Excuse.STATED
        fellows_m3 = sum(
            max(-side * changes_m3[id], 0.0)
            for id, each in self._ship.tanks.items()
            if system_of(each) == system and each is not other and self.excuses.is_pumped(id, -side)
        )
        return fellows_m3 >= abs(changes_m3[other.id]) / 2

    def _kind(self, gainer: Tank, source: str | None, scene: Scene) -> Kind:
        system, at_sea = system_of(gainer), scene.operation.at_sea
        if source:
            is_by_valve = (
                system in ("cargo", "fuel") and system_of(self._ship.tanks[source]) == system
            )
            return "idle rise" if is_by_valve else "leak"
        if system == "cargo" or (system == "fuel" and not at_sea):
            return "idle rise"
        is_planned = scene.is_planned_to(gainer.id, "load")
        may_be_work = at_sea is None or is_planned or self.excuses.is_to_be_emptied(gainer.id)
        if system == "ballast" and may_be_work and self.excuses.is_pumped(gainer.id, GAIN):
            return "ballasting or flooding"
        return "flooding"


def _are_near(one: Tank, other: Tank) -> bool:
    return system_of(one) == system_of(other) or _touch(one, other)


def _touch(one: Tank, other: Tank) -> bool:
    return max(one.x_aft_m, other.x_aft_m) - min(one.x_fore_m, other.x_fore_m) <= _TOUCHING_M
