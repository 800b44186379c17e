"""What a ship tells the office. None means unknown, and no figure is ever carried over."""

from typing import Any, Generic

from pydantic import AwareDatetime, Field

from keelwatch_contracts.alarms import AlarmEvent, Priority, State
from keelwatch_contracts.approach import GoNoGo
from keelwatch_contracts.base import M, Message, Part, Quality, Stream, Topic
from keelwatch_contracts.stability import Verdict

FLEET_STREAM = "FLEET"  # ashore: every ship's messages, in the order that they arrived
MOST_ALARMS_LISTED = 20
MOST_MESSAGE_BYTES = 128 * 1024


class AlarmSummary(Part):
    code: str
    subject: str
    priority: Priority
    state: State
    active: bool
    text: str
    raised: AwareDatetime


class AlarmsSummary(Part):
    """The counts take in every alarm that is not normal. The list has only the most urgent."""

    total: int
    unacknowledged: int
    active: dict[Priority, int]
    listed: tuple[AlarmSummary, ...] = Field(max_length=MOST_ALARMS_LISTED)


class TankSummary(Part):
    id: str
    cargo: bool
    quality: Quality
    fill_pct: float | None
    volume_m3: float | None
    rate_m3_h: float | None


class StabilitySummary(Part):
    """With the verdict "unknown", the figures are from doubtful input."""

    verdict: Verdict
    forecast_verdict: Verdict | None
    displacement_t: float | None
    gm_m: float | None
    draft_aft_m: float | None
    draft_fore_m: float | None
    shear_pct: float | None
    bending_pct: float | None
    not_assessed: tuple[str, ...] = ()  # the limits that the verdict leaves out


class BulkSummary(Part):
    """The work on an accepted hold plan."""

    quality: Quality
    cargo_done_t: float | None
    cargo_left_t: float | None
    time_left_s: float | None


class LiquefactionSummary(Part):
    """A list from a frozen inclinometer, or a limit that is in doubt, is unknown."""

    list_deg: float | None
    unexplained_list_deg: float | None
    safe_limit_deg: float | None


class ApproachSummary(Part):
    """An approach that is under way."""

    verdict: GoNoGo | None
    range_m: float | None
    closing_speed_m_s: float | None


class Summary(Message):
    """The ship now. Sent at each interval, when an alarm changes, and when the link comes up."""

    name: str
    interval_s: float = Field(gt=0, le=3600)
    alarms: AlarmsSummary | None
    tanks: tuple[TankSummary, ...]
    trim_m: float | None
    heel_deg: float | None
    # Each is also None where the ship has no such service, or it has nothing under way.
    stability: StabilitySummary | None = None
    bulk: BulkSummary | None = None
    liquefaction: LiquefactionSummary | None = None
    approach: ApproachSummary | None = None
    waiting_events: int | None  # alarm events that are not yet ashore
    waiting_summaries: int | None


class Batch(Message, Generic[M]):
    """The next items of a log that is kept aboard, oldest first.

    The ship numbers the items. A gap is a jump in the numbers, as when the log overflowed during
    an outage, or a log that was lost or restored. The counts are totals for the ship.
    """

    items: tuple[M, ...] = Field(min_length=1)
    position: int  # of the last item, in the ship's stream
    gaps: int
    missing: int  # items known to be in the gaps
    last_gap: AwareDatetime | None  # the time of the first item after it


class AlarmBatch(Batch[AlarmEvent]):
    """Every change of every alarm, once and in order."""


class SummaryBatch(Batch[Summary]):
    """Summaries that the hub did not confirm at the time. They are history, not news."""


SUMMARY = Topic("fleet.summary", Summary)
ALARM_BATCHES = Topic("fleet.alarms", AlarmBatch)
BACKLOG = Topic("fleet.backlog", SummaryBatch)
SHORE_TOPICS: tuple[Topic[Any], ...] = (SUMMARY, ALARM_BATCHES, BACKLOG)
MISSED_SUMMARIES = Topic("outbox", Summary)  # aboard, where they wait to go as the backlog
OUTBOX = Stream("outbox", MISSED_SUMMARIES, most_messages=7 * 1440, most_bytes=100_000_000)


def shore_subjects(ship_id: str) -> str:
    """All that leaves the ship."""
    return f"keelwatch.{ship_id}.fleet.*"


def shore_stream(ship_id: str) -> str:
    """The ship's own stream at the hub, which `FLEET_STREAM` sources from."""
    return f"ship_{ship_id}"
