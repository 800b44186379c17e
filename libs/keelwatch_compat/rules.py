"""Rules whose `Picture` always had the tanks and the cargo plan."""

from abc import ABCMeta
from typing import Any, Self

from keelwatch.live.tanks.states import PlannedTanks, TankStates
from keelwatch.ship import Ship
from keelwatch_contracts.base import Message
from keelwatch_contracts.readings import READINGS
from keelwatch_contracts.tanks import PLAN, TANKS, TankPlan
from keelwatch_runtime import rule
from keelwatch_services.alarm_logic.runner import RuleRunner
from keelwatch_services.alarm_logic.states import AlarmStates


class Picture(rule.Picture):
    topics = (READINGS, TANKS, PLAN)

    @classmethod
    def over(cls, shared: rule.Picture) -> Self:
        """The same trackers, under their released names."""
        picture = cls.__new__(cls)
        vars(picture).update(vars(shared))
        picture._follow_cargo()
        return picture

    @property
    def tanks(self) -> TankStates:
        return self.follow(TANKS, TankStates)

    @property
    def plan(self) -> dict[str, TankPlan] | None:
        if (planned := self.follow(PLAN, PlannedTanks).by_tank) is None:
            return None
        return {id: each for id, each in planned.items() if isinstance(each, TankPlan)}

    @plan.setter
    def plan(self, by_tank: dict[str, TankPlan] | None) -> None:
        self.follow(PLAN, PlannedTanks).by_tank = None if by_tank is None else {**by_tank}

    def add(self, message: Message) -> None:
        self._follow_cargo()
        for topic, trackers in self.trackers.items():
            for tracker in trackers.values() if isinstance(message, topic.message) else ():
                tracker.add(message)

    def _follow_cargo(self) -> None:
        self.follow(TANKS, TankStates)
        self.follow(PLAN, PlannedTanks)


class _GivenAPicture(ABCMeta):
    """So that a subclass's own `__init__` gets one too."""

    def __call__(cls, ship: Ship, picture: rule.Picture, *more: Any, **named: Any) -> Any:
        picture = picture if isinstance(picture, Picture) else Picture.over(picture)
        return super().__call__(ship, picture, *more, **named)


class Rule(rule.Rule, metaclass=_GivenAPicture):
    picture: Picture


class Judge(RuleRunner):
    @property
    def board(self) -> AlarmStates:
        return self.states
