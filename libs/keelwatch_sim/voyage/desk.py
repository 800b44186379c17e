"""The officer's dealings with Keelwatch: what is entered, and how its question is answered."""

import re
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from random import Random

from keelwatch_contracts.alarms import Alarm
from keelwatch_contracts.base import Message
from keelwatch_contracts.cargo import (
    AcceptTankerPlan,
    CargoOrder,
    OfficersWord,
    PlanCargo,
    TankerPlan,
)
from keelwatch_contracts.operation import Activity, ConfirmStop, SayOperation
from keelwatch_contracts.stability import EnterLoading, Mode, TankEntry
from keelwatch_contracts.tanks import CargoPlan, SetTargets, TankPlan, TankTarget
from keelwatch_sim.voyage.vessel import Vessel

QUESTION = "flow-stop-unconfirmed"
_OPERATOR = "mate"
_UNDATED = datetime.fromtimestamp(0, UTC)  # whoever sends an order dates it
_STOPPED_M3_H = 5.0  # a line still dribbles for a while after the pumps stop


def tanks_named(alarm: Alarm, ids: Iterable[str]) -> set[str]:
    return set(ids) & set(re.findall(r"\w+", f"{alarm.subject} {alarm.text}"))


class Desk:
    def __init__(self, vessel: Vessel, random: Random) -> None:
        self._vessel, self._random = vessel, random
        self.orders: list[Message] = []  # not yet answered
        self.proposal: TankerPlan | None = None  # the answer to `ask_for`
        self.alarms: list[Alarm] = []  # the active ones, on the screen
        self._answer_s: float | None = None

    def plan(self, name: str, tanks: Iterable[TankPlan]) -> None:
        self.orders.append(
            CargoPlan(time=_UNDATED, name=name, operator=_OPERATOR, tanks=tuple(tanks))
        )

    def set_targets(self, ids: tuple[str, ...], targets: Iterable[TankTarget] = ()) -> None:
        self.orders.append(
            SetTargets(time=_UNDATED, operator=_OPERATOR, tanks=ids, targets=tuple(targets))
        )

    def say(self, *activities: Activity) -> None:
        self.orders.append(SayOperation(time=_UNDATED, operator=_OPERATOR, activities=activities))

    def enter(self, mode: Mode, densities_t_m3: Mapping[str, float] | None = None) -> None:
        tanks = (TankEntry(tank=id, density_t_m3=d) for id, d in (densities_t_m3 or {}).items())
        self.orders.append(
            EnterLoading(time=_UNDATED, operator=_OPERATOR, mode=mode, tanks=tuple(tanks))
        )

    def ask_for(self, order: CargoOrder) -> None:
        self.orders.append(PlanCargo(time=_UNDATED, order=order))

    def accept(self, plan: TankerPlan) -> None:
        self.orders.append(AcceptTankerPlan(time=_UNDATED, operator=_OPERATOR, plan_id=plan.id))

    def begin_next_port(self) -> None:
        self.orders.append(OfficersWord(time=_UNDATED, operator=_OPERATOR))

    def shows(self, code: str, subject: str) -> bool:
        return any((each.code, each.subject) == (code, subject) for each in self.alarms)

    def flow_has_stopped(self, question: Alarm) -> bool:
        """What the terminal, or the hand at the valves, would tell the officer."""
        tanks = self._vessel.tanks
        ids = tanks_named(question, tanks) or {id for id in tanks if tanks[id].holds_oil}
        for line in self._vessel.lines:  # a line that is drained is the crew's own doing
            ids -= {line.drain_to, *(line.asked_m3_h if line.halted else ())}
        return all(tanks[id].piped_m3_h < _STOPPED_M3_H for id in ids)

    def answer(self) -> None:
        questions = [each for each in self.alarms if each.code == QUESTION]
        now_s = self._vessel.time_s
        if not questions:
            self._answer_s = None
        elif self._answer_s is None:
            self._answer_s = now_s + self._random.uniform(20, 120)
        elif now_s >= self._answer_s and all(map(self.flow_has_stopped, questions)):
            tanks = tuple(id for each in questions for id in each.about)
            self.orders.append(ConfirmStop(time=_UNDATED, operator=_OPERATOR, tanks=tanks))
            self._answer_s = None
