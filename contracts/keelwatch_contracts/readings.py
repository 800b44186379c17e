"""What the instruments and the crew report."""

from pydantic import AwareDatetime, Field

from keelwatch_contracts.base import Document, Message, Part, Reply, Request, Topic

MANUAL_SOURCE = "manual"
WITHDRAWN = "withdrawn"  # as a reading's problem: the entry is gone, and is not to be missed


class Reading(Part):
    """One signal in its standard unit. A bad reading has no value, and says why."""

    signal: str
    value: float | None
    problem: str | None = None
    age_s: float = 0.0  # of a value entered by hand


class Readings(Message):
    """Readings taken together from one source. They are stale `valid_for_s` after they arrive."""

    source: str
    valid_for_s: float = Field(gt=0)
    sampled_s: float  # on a clock that never steps; only differences mean anything
    readings: tuple[Reading, ...]


class SourceStatus(Part):
    id: str
    settled: bool  # false while it is too soon after a start to call a signal lost
    problem: str | None = None  # set when the source as a whole gives nothing usable
    lost: dict[str, str] = Field(default_factory=dict)  # signal: why
    rejected: int = 0
    unread: dict[str, int] = Field(default_factory=dict)  # sound input that is not read, by name


class ManualEntry(Part):
    signal: str
    value: float
    operator: str
    entered: AwareDatetime
    valid_for_s: float
    age_s: float = 0.0
    # What instruments showed for the same quantity at the time.
    gauged: dict[str, float] = Field(default_factory=dict)
    superseded: bool = False  # an instrument has since measured it


class Sources(Message):
    sources: tuple[SourceStatus, ...]
    entries: tuple[ManualEntry, ...] | None  # None until the stored entries have been read
    under_way: bool | None = None  # None while the speed over the ground is not known


class ManualEntries(Message):
    entries: tuple[ManualEntry, ...]


class EnterReading(Message):
    signal: str
    value: float | None  # None withdraws the entry
    unit: str | None = None
    operator: str
    valid_for_s: float | None = Field(default=None, gt=0)


class EntryReply(Reply):
    changes: tuple[str, ...] = ()  # what the entry changes, in words


class PreviewReadings(Message):
    """Asks what these entries would do together. Nothing is entered."""

    entries: tuple[EnterReading, ...]


class Preview(EntryReply):
    questions: tuple[str, ...] = ()  # why a person should confirm them first
    refused: int | None = None  # with a refusal: which of the entries it is about


READINGS = Topic("readings", Readings)
SOURCES = Topic("sources", Sources)
ENTER_READING = Request("enter-reading", EnterReading, EntryReply)
PREVIEW_READINGS = Request("preview-readings", PreviewReadings, Preview)
MANUAL_ENTRIES = Document("manual-entries", ManualEntries)
