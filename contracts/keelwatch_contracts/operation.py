"""What the ship is doing with its liquids: as the gauges show it, and as the officer says."""

from typing import Literal

from pydantic import AwareDatetime, Field

from keelwatch_contracts.base import Document, Message, Part, Reply, Request, Topic

Activity = Literal[
    "loading", "discharging", "transferring", "stripping", "bunkering", "ballasting", "at sea"
]


class Statement(Part):
    """It lapses an hour after its work was last seen; "at sea", when cargo is worked."""

    activity: Activity
    operator: str
    time: AwareDatetime


class Operation(Message):
    valid_for_s: float = Field(gt=0)
    seen: tuple[Activity, ...]  # inferred from the instruments
    said: tuple[Statement, ...]
    at_sea: bool | None  # None while nothing shows where the ship is
    cargo_worked: bool  # within the last hour
    plan_is_ahead: bool = False  # the ship is at sea, and the plan may be for the next port
    # By tank: how long ago an officer confirmed that it takes no more.
    stops_confirmed_s: dict[str, float] = Field(default_factory=dict)

    def is_said(self, *activities: Activity) -> bool:
        return any(each.activity in activities for each in self.said)

    def is_doing(self, *activities: Activity) -> bool:
        return self.is_said(*activities) or any(each in activities for each in self.seen)


class SayOperation(Message):
    """Replaces all that was said before. With no activities, the instruments alone decide."""

    operator: str
    activities: tuple[Activity, ...]


class ConfirmStop(Message):
    """The answer to "Has loading stopped?": these tanks take no more. It is for no others."""

    operator: str
    tanks: tuple[str, ...] = Field(min_length=1)


class TankMemory(Message):
    """What volume-calc keeps over a restart."""

    said: tuple[Statement, ...] = ()
    # For each tank whose level is in doubt, by source: the last sounding that was believed.
    believed_m: dict[str, dict[str, float]] = Field(default_factory=dict)


# The alarms that a `ConfirmStop` answers. Each has its tanks in `Alarm.about`.
STOP_ALARMS = ("flow-stop-unconfirmed", "gauge-frozen")

OPERATION = Topic("operation", Operation)
SAY_OPERATION = Request("say-operation", SayOperation, Reply)
CONFIRM_STOP = Request("confirm-stop", ConfirmStop, Reply)
TANK_MEMORY = Document("tank-memory", TankMemory)
