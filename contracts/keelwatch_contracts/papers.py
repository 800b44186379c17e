"""The papers of a port call, the history of voyages, and the cargo figures of the work in hand.

A record is never changed. A later one with the same `key` takes its place, and withdrawing that
brings the earlier one back. None means unknown.
"""

from datetime import date
from typing import Annotated, Literal

from pydantic import AwareDatetime, Field

from keelwatch_contracts.base import Document, Message, Part, Reply, Request, Topic
from keelwatch_contracts.holds import Declaration
from keelwatch_contracts.readings import Preview

Stage = Literal["before", "after"]
Work = Literal["loading", "discharging"]
# As it lies; total calculated volume at 15 °C and at 60 °F; tonnes in vacuum and in air.
Basis = Literal["observed_m3", "tcv_m3", "tcv_bbl", "mass_t", "air_t"]
Amounts = dict[str, float | None]  # by basis, and `gsv_m3` and `gsv_bbl` without free water
Words = Annotated[str, Field(max_length=80)]
Draft = Annotated[float, Field(ge=0, le=35)]
Quantity = Annotated[float, Field(ge=0, le=1e7)]


class Record(Part):
    id: int
    operator: str
    time: AwareDatetime  # when it was entered
    withdrawn_by: str | None = None

    @property
    def key(self) -> object:
        return self.id


class GaugedTank(Part):
    id: str
    grade: str | None = None
    group: Literal["crude", "products", "lube"] | None = None
    density_kg_m3: float | None = None  # at 15 °C, in vacuum
    sounding_m: float | None = None  # as read, and not corrected for trim or heel
    ullage_m: float | None = None
    observed_m3: float | None = None
    water_m3: float | None = None  # None: not dipped
    temperature_c: float | None = None
    by_hand: bool = False
    doubt: str | None = None  # why its level is not believed. It then has no figures
    notes: tuple[str, ...] = ()
    # Each field that was typed over, with what it held first: None if that was not known.
    replaced: dict[str, float | None] = Field(default_factory=dict)
    # By the instruments alone, as it lay and at 15 °C, to tell later whether it has changed.
    gauged_m3: tuple[float, float | None] | None = None


class Gauging(Record):
    """The cargo tanks, before or after the work."""

    stage: Stage
    taken: AwareDatetime
    trim_m: float
    heel_deg: float
    draft_fore_m: float | None = None
    draft_aft_m: float | None = None
    drafts_from: Literal["marks", "instruments", "calculation"] | None = None
    tanks: tuple[GaugedTank, ...]
    replaced: dict[str, float | None] = Field(default_factory=dict)  # as for a tank

    @property
    def key(self) -> object:
        return self.stage


class MarksRead(Part):
    """What was read on each side. Each place needs at least one."""

    fore_port_m: Draft | None = None
    fore_starboard_m: Draft | None = None
    mid_port_m: Draft | None = None
    mid_starboard_m: Draft | None = None
    aft_port_m: Draft | None = None
    aft_starboard_m: Draft | None = None


class DraftSurvey(Record):
    stage: Stage
    taken: AwareDatetime
    marks: MarksRead
    water_density_t_m3: float
    list_deg: float | None = None
    deductibles_t: dict[str, float]
    gauged: tuple[str, ...] = ()  # the deductibles that were not typed
    worked: dict[str, float]  # each step from the marks to the displacement, as it was signed
    queries: tuple[str, ...] = ()
    queries_checked: bool = False  # so the officer stands by the figure
    holds_t: float | None = None  # the cargo that the holds were entered with
    # What was known otherwise at that time: `draft_fore_m`, `draft_aft_m` and the deductibles.
    measured: dict[str, float] = Field(default_factory=dict)

    @property
    def key(self) -> object:
        return self.stage


class ShoreFigure(Record):
    """All that the terminal has delivered or received in this call, by that time."""

    at: AwareDatetime
    quantity: float
    basis: Basis
    grade: str | None = None  # None: all the cargo
    is_final: bool = False  # the bill of lading, or the outturn
    tanks: tuple[str, ...] = ()  # that were planned for the grade
    aboard: Amounts | None = None  # in those tanks, or else in the holds, at that time

    @property
    def key(self) -> object:
        return self.grade and self.grade.casefold(), None if self.is_final else self.at


class CargoDeclaration(Record):
    declaration: Declaration
    sampled: AwareDatetime | None = None  # for the moisture test; with no hour, as its day began
    shipper: str | None = None
    mass_t: float | None = None
    stowage_factor_m3_t: float | None = None

    @property
    def key(self) -> object:
        return self.declaration.cargo.casefold()


class Sighting(Part):
    kind: Literal["can test passed", "can test failed", "rain", "bilge pumped"]
    at: AwareDatetime
    until: AwareDatetime | None = None  # of rain. None: it is still raining
    cargo: Words | None = None  # None: any
    holds: tuple[str, ...] = ()  # with that cargo; open in the rain; or pumped
    volume_m3: Quantity | None = None  # pumped
    remark: Words | None = None


class Observation(Record, Sighting):
    """A line of the cargo log."""

    holds_t: dict[str, float | None] = Field(default_factory=dict)  # when it was entered
    marked_wet: tuple[str, ...] = ()  # the holds that the list watch has been told of

    @property
    def key(self) -> object:
        return (self.kind, self.at) if self.kind == "rain" else self.id


class VoyageFigures(Part):
    """Total calculated volumes, for the vessel experience factor."""

    voyage: Words
    port: Words
    day: date
    work: Work
    unit: Literal["m3", "bbl"]
    ship: float = Field(gt=0, le=1e7)  # less what was on board before, or what remained
    shore: float | None = Field(default=None, gt=0, le=1e7)
    left_out: Words | None = None  # why it must not count, such as a ship-to-ship transfer


class PastVoyage(Record, VoyageFigures):
    call: int | None = None  # the port call that it came from, unless it was typed
    line: int  # the id of its first version

    @property
    def key(self) -> object:
        return self.line


class CallHeading(Part):
    voyage: Words = ""
    port: Words = ""
    berth: Words = ""
    work: Work = "loading"


class ListedCall(CallHeading):
    id: int
    opened: AwareDatetime


class EarlierCall(ListedCall):
    has: tuple[str, ...]  # the names of the reports that it can give


class PortCall(ListedCall):
    gaugings: tuple[Gauging, ...] = ()
    surveys: tuple[DraftSurvey, ...] = ()
    shore_figures: tuple[ShoreFigure, ...] = ()
    declarations: tuple[CargoDeclaration, ...] = ()
    observations: tuple[Observation, ...] = ()


class Papers(Message):
    last_id: int = 0
    call: PortCall  # that entries go to, and that is printed
    earlier: tuple[PortCall, ...] = ()  # oldest first
    voyages: tuple[PastVoyage, ...] = ()


class PaperEntry(Message):
    operator: str


class NamePortCall(PaperEntry, CallHeading):
    is_new: bool = False  # or else it corrects the heading of the present one


class ReopenPortCall(PaperEntry):
    id: int


class TankReading(Part):
    """By hand. What is left out stays as it was."""

    tank: str
    ullage_m: float | None = None
    sounding_m: float | None = None
    water_m: float | None = Field(default=None, ge=0)
    temperature_c: float | None = Field(default=None, ge=-50, le=150)
    density_kg_m3: float | None = None
    grade: Words | None = None
    group: Literal["crude", "products", "lube"] | None = None


class EnterUllages(PaperEntry):
    stage: Stage
    corrects: bool = False  # those that were taken; or else they are taken from the gauges now
    draft_fore_m: Draft | None = None
    draft_aft_m: Draft | None = None
    heel_deg: float | None = None
    tanks: tuple[TankReading, ...] = ()


class EnterSurvey(PaperEntry):
    """A deductible that is left out comes from the tanks, or stays as it was in a correction."""

    stage: Stage
    corrects: bool = False
    marks: MarksRead
    water_density_t_m3: float
    list_deg: float | None = None
    deductibles_t: dict[Words, float] = Field(default_factory=dict, max_length=20)
    queries_checked: bool = False


class EnterShoreFigure(PaperEntry):
    at: AwareDatetime | None = None  # None: now
    quantity: Quantity
    basis: Basis
    grade: Words | None = None
    is_final: bool = False


class DeclareCargo(PaperEntry):
    declaration: Declaration
    sampled: AwareDatetime | None = None
    shipper: Words | None = None
    mass_t: Quantity | None = None
    stowage_factor_m3_t: float | None = Field(default=None, gt=0.1, lt=10)


class LogObservation(PaperEntry, Sighting):
    pass


class EnterVoyage(PaperEntry, VoyageFigures):
    replaces: int | None = None  # the line of the history that it corrects


class WithdrawRecord(PaperEntry):
    id: int


class CargoStop(Part):
    """Why a cargo must not be loaded."""

    cargo: str | None  # None: any
    text: str
    record: int  # the declaration or the observation that shows it
    is_over: bool = False  # the final draft survey has been taken since


class Comparison(Part):
    """A shore figure, and what the ship had taken or given by then, on the same basis."""

    figure: ShoreFigure
    ship: float | None
    difference: float | None  # ship less shore
    difference_pct: float | None
    why_unknown: str | None = None


class PapersState(Message):
    """The present call's records that stand, and what follows from them."""

    valid_for_s: float = Field(gt=0)
    call: PortCall
    earlier: tuple[EarlierCall, ...] = ()
    voyages: tuple[PastVoyage, ...] = ()
    aboard: dict[str, Amounts] = Field(default_factory=dict)  # by stage
    moved: Amounts | None = None  # loaded or discharged, by the two gaugings
    surveyed_t: float | None = None  # by the two surveys; None also while a query stands
    queries: tuple[str, ...] = ()
    comparisons: tuple[Comparison, ...] = ()
    experience_factor: float | None = None
    stops: tuple[CargoStop, ...] = ()
    slips: dict[str, tuple[str, ...]] = Field(default_factory=dict)  # unlikely ullages, by stage
    overtaken: str | None = None  # in words, if the work has gone on since the ullages after


class GroupFigures(Part):
    """Of some tanks together. One that is unknown or in doubt makes the sum unknown."""

    name: str
    tanks: tuple[str, ...]
    aboard_m3: float | None
    aboard_t: float | None
    is_exact: bool  # no input is missing or out of its table
    has_targets: bool
    to_go_m3: float | None
    to_go_t: float | None
    rate_m3_h: float | None  # towards the targets
    time_left_s: float | None  # also None while nothing moves that way


class TankStop(Part):
    """What the gauge will read at the tank's target, at the present trim and heel."""

    sounding_m: float
    ullage_m: float | None
    is_exact: bool
    to_go_m3: float | None


class CargoFigures(Message):
    valid_for_s: float = Field(gt=0)
    grades: tuple[GroupFigures, ...]
    uses: tuple[GroupFigures, ...]  # "cargo", "ballast", "fuel" and "other"
    stops: dict[str, TankStop]  # by tank
    doubted: tuple[str, ...] = ()  # tanks whose gauge reads, and is not believed


PAPERS = Topic("papers", PapersState)
CARGO_FIGURES = Topic("cargo-figures", CargoFigures)
NAME_PORT_CALL = Request("name-port-call", NamePortCall, Reply)
REOPEN_PORT_CALL = Request("reopen-port-call", ReopenPortCall, Reply)
ENTER_ULLAGES = Request("enter-ullages", EnterUllages, Reply)
PREVIEW_ULLAGES = Request("preview-ullages", EnterUllages, Preview)  # nothing is entered
CHECK_ULLAGES = Request("check-ullages", Message, Reply)  # warns as `overtaken` does
ENTER_SURVEY = Request("enter-draft-survey", EnterSurvey, Reply)
ENTER_SHORE_FIGURE = Request("enter-shore-figure", EnterShoreFigure, Reply)
DECLARE_CARGO = Request("declare-cargo", DeclareCargo, Reply)
LOG_OBSERVATION = Request("log-observation", LogObservation, Reply)
ENTER_VOYAGE = Request("enter-voyage", EnterVoyage, Reply)
WITHDRAW_RECORD = Request("withdraw-record", WithdrawRecord, Reply)
STORED_PAPERS = Document("papers", Papers)
