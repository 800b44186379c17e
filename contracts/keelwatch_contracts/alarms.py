"""Alarms, with the priorities and states of IMO resolution MSC.302(87)."""

from enum import StrEnum
from typing import Literal

from pydantic import AwareDatetime

from keelwatch_contracts.base import Document, Message, Part, Reply, Request, Stream, Topic

SHORTEST_SHELF_S, USUAL_SHELF_S, LONGEST_SHELF_S = 60.0, 4 * 3600.0, 12 * 3600.0


class Priority(StrEnum):
    """Most urgent first."""

    EMERGENCY = "emergency"
    ALARM = "alarm"
    WARNING = "warning"
    CAUTION = "caution"


class State(StrEnum):
    UNACKNOWLEDGED = "unacknowledged"
    SILENCED = "silenced"
    ACKNOWLEDGED = "acknowledged"
    RECTIFIED = "rectified"  # the cause has gone, but nobody has acknowledged it
    NORMAL = "normal"


class Shelf(Part):
    """While an alarm is shelved it does not sound, and its state reads `acknowledged`."""

    operator: str
    reason: str
    since: AwareDatetime
    for_s: float
    causes: tuple[str, ...]  # that it covers. Any other brings the alarm back
    left_s: float
    # When `left_s` was counted: by the wall clock, and by one that never steps.
    counted: AwareDatetime
    counted_s: float


Shelving = Literal["shelved", "unshelved", "expired", "outgrown"]


class Alarm(Part):
    """Known by its code and its subject: a tank, a manifold, a source or a service."""

    code: str
    subject: str
    priority: Priority
    state: State
    active: bool
    text: str
    advice: str
    raised: AwareDatetime
    extent: int = 0  # how much it covers; it sounds again when that grows
    repeats: int = 0  # a warning sounds briefly each time that this grows
    latching: bool = False
    shelf: Shelf | None = None
    shelving: Shelving | None = None  # what its last change did to its shelf
    about: tuple[str, ...] = ()  # the tanks that an answer to it would be for


Change = Literal[
    "raised", "worsened", "repeated", "silenced", "unsilenced", "acknowledged", "cleared", "reset"
]


class AlarmEvent(Message):
    """One line of the journal, with the alarm as the change left it."""

    id: str
    sequence: int  # counts from 1 without gaps, so a gap shows a loss
    change: Change
    alarm: Alarm
    operator: str | None = None


class Alarms(Message):
    """Every alarm that is not normal, most urgent first. Sent on change, and every real second."""

    alarms: tuple[Alarm, ...]
    summary: dict[str, bool]  # for each code: is any alarm of that kind active?
    flood: bool
    shelved: tuple[Alarm, ...] = ()  # also those that are normal now, and so are not in `alarms`
    never_shelved: tuple[str, ...] = ()  # codes


class StoredAlarms(Message):
    sequence: int  # of the last journal event that this takes in
    alarms: tuple[Alarm, ...]


class AlarmCommand(Message):
    """`silence` needs no code or subject: it silences all that sound."""

    action: Literal["acknowledge", "silence", "reset"]
    code: str | None = None
    subject: str | None = None
    operator: str


class ShelfCommand(Message):
    """`shelve` needs a reason. On an alarm that is shelved already, it starts the time again."""

    action: Literal["shelve", "unshelve"]
    code: str
    subject: str
    operator: str
    reason: str = ""
    for_s: float = USUAL_SHELF_S
    seen: str | None = None  # the text that the officer read. It is refused if more has come since


ALARMS = Topic("alarms", Alarms)
ALARM_EVENTS = Topic("alarm-events", AlarmEvent)
ALARM_COMMAND = Request("alarm-command", AlarmCommand, Reply)
SHELF_COMMAND = Request("shelf-command", ShelfCommand, Reply)
STORED_ALARMS = Document("alarms", StoredAlarms)
ALARM_JOURNAL = Stream("journal", ALARM_EVENTS, most_messages=200_000)
