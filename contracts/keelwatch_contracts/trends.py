"""The lowest and highest of each figure over time. None is a gap, and never 0."""

from pydantic import AwareDatetime, Field

from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.base import Message, Part, Reply, Request, Stream, Topic

MOST_SERIES, LONGEST_SPAN_S = 48, 31 * 86400


class TrendBlock(Message):
    """A stored piece of the trends: a row for each of `series`, and `steps` columns.

    `data` is base64 of zlib of three such tables, row by row: the lows and the highs as
    little-endian float32 with NaN for a gap, and a byte of flags. In that, 1 means that a gap ends
    in this step, and 2 that a figure in it is in doubt.
    """

    start_s: int  # in Unix time
    step_s: int = Field(gt=0)
    steps: int = Field(gt=0)
    series: tuple[str, ...]
    data: str


class AskTrends(Message):
    series: tuple[str, ...] = Field(max_length=MOST_SERIES)  # such as `tank.3P.fill`
    span_s: int = Field(ge=60, le=LONGEST_SPAN_S)
    end: AwareDatetime | None = None  # None is now


class TrendLine(Part):
    """In its standard unit, with an entry for each step."""

    series: str
    low: tuple[float | None, ...]
    high: tuple[float | None, ...]
    resumes: tuple[int, ...] = ()  # the steps in which a gap ends: join none to the one before
    doubtful: tuple[int, ...] = ()


class AlarmMark(Part):
    """An alarm that was raised, or grew worse."""

    time: AwareDatetime
    priority: Priority
    subject: str
    text: str


class Trends(Reply):
    start: AwareDatetime | None = None
    step_s: int = 0
    steps: int = 0
    lines: tuple[TrendLine, ...] = ()
    alarms: tuple[AlarmMark, ...] = ()  # oldest first
    alarms_left_out: int = 0  # the least grave, when there are too many
    alarms_known_from: AwareDatetime | None = None  # set if earlier ones have not been read


def _store(name: str, most_messages: int, most_bytes: int) -> Stream[TrendBlock]:
    """The last word of a block's subject is the start of its period, in Unix time."""
    return Stream(
        f"trends-{name}", Topic(f"trends.{name}.*", TrendBlock), most_messages, most_bytes
    )


FINE_TRENDS = _store("10s", 3000, 32_000_000)
MEDIUM_TRENDS = _store("1min", 1000, 64_000_000)
COARSE_TRENDS = _store("15min", 500, 32_000_000)
ASK_TRENDS = Request("trends", AskTrends, Trends)
