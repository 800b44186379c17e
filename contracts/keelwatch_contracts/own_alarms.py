"""The officer's own high and low alarms on a level, a pressure or a temperature."""

from typing import Literal

from pydantic import AwareDatetime

from keelwatch_contracts.base import Document, Message, Part, Reply, Request, Topic

Side = Literal["high", "low"]  # of the figure: a high ullage is a low level


class OwnAlarm(Part):
    """It is raised when the figure reaches the limit, which is in the signal's standard unit."""

    signal: str  # or `tank.ID.fill`, in per cent
    side: Side
    limit: float
    operator: str
    since: AwareDatetime


class OwnAlarms(Message):
    alarms: tuple[OwnAlarm, ...]
    removed: tuple[OwnAlarm, ...] = ()  # so that an alarm-logic that was down still ends them


class SetOwnAlarm(Message):
    """A side that is neither given nor removed stays as it is."""

    signal: str
    operator: str
    high: float | None = None
    low: float | None = None
    unit: str | None = None
    remove: tuple[Side, ...] = ()


OWN_ALARMS = Topic("own-alarms", OwnAlarms)
SET_OWN_ALARM = Request("set-own-alarm", SetOwnAlarm, Reply)
STORED_OWN_ALARMS = Document("own-alarms", OwnAlarms)
