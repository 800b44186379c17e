"""The loading log."""

from typing import Literal

from pydantic import Field

from keelwatch_contracts.base import Message, Reply, Request, Stream, Topic


class LogLine(Message):
    """None means unknown, or in doubt. Amounts are by tank, hold or manifold."""

    occasion: Literal["hourly", "log opened", "cargo started", "cargo stopped"]
    tanks_m3: dict[str, float | None]  # cargo and slops
    cargo_t: float | None  # in tanks and holds
    holds_t: dict[str, float | None]
    ballast_t: float | None
    manifolds_kpa: dict[str, float | None]
    draft_aft_m: float | None = None
    draft_fore_m: float | None = None
    gm_m: float | None = None
    shear_pct: float | None = None
    bending_pct: float | None = None
    degraded: bool = False  # some of it rests on an assumption
    ullages_m: dict[str, float | None] = Field(default_factory=dict)  # as read at the gauge


class ReadLog(Message):
    skip: int = Field(default=0, ge=0)  # of the newest lines


class LogPage(Reply):
    lines: tuple[LogLine, ...] = ()  # newest first; none when there are no more


LOG_LINES = Topic("loading-log", LogLine)
READ_LOG = Request("read-log", ReadLog, LogPage)
LOADING_LOG = Stream("log", LOG_LINES, most_messages=10_000)  # about a year
