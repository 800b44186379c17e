"""What is on board, how the ship bears it now, and how it will."""

from typing import Literal

from pydantic import AwareDatetime, Field

from keelwatch_contracts.base import Document, Message, Part, Quality, Reply, Request, Topic

Mode = Literal["sea", "harbour"]
Zone = Literal["summer", "tropical", "winter", "winter-north-atlantic"]
Verdict = Literal["within limits", "fails", "unknown"]
# A gauge's last reading stands in for it when it is stale. With no source, it is taken as empty.
Source = Literal["measured", "entered", "stale", "none"]
Column = tuple[float | None, ...]


class Weight(Part):
    """Anything that is in no tank and no hold. It is known by its name."""

    name: str
    mass_t: float
    lcg_m: float
    tcg_m: float = 0.0
    vcg_m: float
    x_aft_m: float | None = None
    x_fore_m: float | None = None
    free_surface_tm: float = 0.0
    side_area_m2: float = 0.0  # what it adds to the ship's windage
    side_centre_z_m: float | None = None  # of that area, if it is not at `vcg_m`
    top_z_m: float | None = None  # of deck cargo, which may hide the sea from the bridge


class Port(Part):
    """The limits of a berth or a channel. In a change, one that is left out stays as it was."""

    water_depth_m: float | None = Field(default=None, gt=0, le=200)  # at the lowest tide
    under_keel_m: float | None = Field(default=None, ge=0, le=10)
    max_draft_m: float | None = Field(default=None, gt=0, le=35)
    max_air_draft_m: float | None = Field(default=None, gt=0, le=200)  # of the masthead


class HoldEntry(Part):
    """What is left out stays as it was. `hold.ID.loaded`, while it is read, gives the mass."""

    hold: str
    mass_t: float | None = Field(default=None, ge=0)
    stowage_factor_m3_t: float | None = Field(default=None, gt=0.1, lt=10)
    cargo: str | None = Field(default=None, max_length=80)
    target_t: float | None = Field(default=None, ge=0)  # where the plan ends
    grain: bool | None = None  # for a new cargo, by default its name tells
    liquid: bool | None = None  # its stowage factor is then 1 over its density
    repose_deg: float | None = Field(default=None, ge=0, le=70)  # 0: it is trimmed level


class TankEntry(Part):
    """For a tank with no working gauge. Give one quantity; what is left out stays as it was."""

    tank: str
    mass_t: float | None = Field(default=None, ge=0)
    volume_m3: float | None = Field(default=None, ge=0)
    fill_pct: float | None = Field(default=None, ge=0)
    density_t_m3: float | None = Field(default=None, gt=0.4, lt=3)
    free_surface: Literal["actual", "max"] | None = None
    # Each of these goes before `free_surface`, until that is entered without it.
    shift: bool = False  # the liquid's real shift
    free_surface_tm: float | None = Field(default=None, ge=0, le=1e8)


class LoadingChange(Message):
    """With `replace`, all that was entered before is dropped, and what is not listed is empty."""

    mode: Mode | None = None
    weights: tuple[Weight, ...] = ()
    remove_weights: tuple[str, ...] = ()
    holds: tuple[HoldEntry, ...] = ()
    tanks: tuple[TankEntry, ...] = ()
    replace: bool = False
    # Where the ship is. These stay as they were if left out, even with `replace`.
    zone: Zone | None = None
    ice: bool | None = None
    port: Port | None = None
    clear_port: bool = False  # drops the port's limits that were entered before


class EnterLoading(LoadingChange):
    operator: str


class WhatIf(LoadingChange):
    """Here a quantity goes before a gauge. With no changes, the answer is the live condition."""

    water_density_t_m3: float | None = None
    tank_rates_m3_h: dict[str, float] = Field(default_factory=dict)
    hold_rates_t_h: dict[str, float] = Field(default_factory=dict)


class StoredHold(Part):
    mass_t: float | None = None
    stowage_factor_m3_t: float | None = None
    cargo: str | None = None
    target_t: float | None = None
    entered: AwareDatetime | None = None  # when the mass was
    moving: bool = False  # the mass is a signal's, and was still changing
    grain: bool | None = None
    liquid: bool = False
    repose_deg: float | None = None


class StoredTank(Part):
    volume_m3: float | None = None  # dropped once a gauge has measured the tank
    density_t_m3: float | None = None
    free_surface: Literal["actual", "max"] = "actual"
    shift: bool = False
    free_surface_tm: float | None = None


class StoredDraft(Part):
    """A reading that disagrees with the entries, and what was gauged when it was taken."""

    measured_m: float
    tanks: dict[str, tuple[float, float, Literal["actual", "max"]]]  # t, t/m³ and free surface
    holds: dict[str, tuple[float, float]]  # t and m³/t


class LoadingEntries(Message):
    """Until someone says that the ship is in harbour, the stricter sea limits apply."""

    operator: str = ""
    mode: Mode = "sea"
    weights: tuple[Weight, ...] = ()
    holds: dict[str, StoredHold] = Field(default_factory=dict)
    tanks: dict[str, StoredTank] = Field(default_factory=dict)
    drafts: dict[str, StoredDraft] = Field(default_factory=dict)  # by signal
    zone: Zone = "summer"
    ice: bool = False
    port: Port = Field(default_factory=Port)
    port_until: AwareDatetime | None = None  # set on leaving the harbour that they were for


class TankContents(Part):
    id: str
    source: Source
    mass_t: float | None
    density_t_m3: float | None
    free_surface: Literal["actual", "max"] = "actual"
    rate_t_h: float = 0.0
    target_t: float | None = None
    shift: bool = False
    free_surface_tm: float | None = None
    unweighed_m3: float | None = None  # a good volume, where only the density is lacking


class HoldContents(Part):
    id: str
    source: Source
    mass_t: float | None
    stowage_factor_m3_t: float | None
    cargo: str | None = None
    fill_pct: float | None = None
    rate_t_h: float = 0.0
    target_t: float | None = None
    grain: bool | None = None  # None: nobody has said
    liquid: bool = False
    repose_deg: float | None = None


class Criterion(Part):
    code: str
    name: str
    status: Literal["pass", "fail", "not assessed"]
    value: float | None
    limit: float | None
    unit: str
    at_least: bool  # or at most
    x_m: float | None = None
    place: str | None = None  # such as "frame 117"
    reason: str | None = None  # why it is not assessed, or fails with no value
    text: str
    also: tuple[str, ...] = ()  # the other holds, tanks or ends that fail it


class GzCurve(Part):
    """With free surfaces and with G off centre, heeling towards `side`."""

    side: Literal["port", "starboard"]
    heel_deg: tuple[float, ...]
    gz_m: tuple[float, ...]


class Strength(Part):
    """Curves along `x_m`, and their limits in the present mode. Hogging is positive."""

    x_m: tuple[float, ...]
    shear_kn: Column
    bending_knm: Column
    shear_pct: Column
    bending_pct: Column
    shear_min_kn: Column
    shear_max_kn: Column
    sagging_knm: Column
    hogging_knm: Column


class Condition(Part):
    """None means that a table is missing; for the heel, that the ship finds no rest."""

    verdict: Verdict  # on the criteria that were assessed
    displacement_t: float
    deadweight_t: float
    lcg_m: float
    tcg_m: float
    vcg_m: float  # KG, without free surfaces
    free_surface_m: float
    km_m: float
    gm_m: float  # with free surfaces
    draft_aft_m: float
    draft_mid_m: float
    draft_fore_m: float
    marks_m: tuple[float, float, float] | None  # aft, mid and fore
    trim_m: float
    heel_deg: float | None
    flooding_angle_deg: float | None
    deck_edge_angle_deg: float | None
    shear_pct: float | None  # the worst along the hull
    bending_pct: float | None
    gz: GzCurve | None
    strength: Strength | None
    criteria: tuple[Criterion, ...]


class Breach(Part):
    """A limit that is not broken now, and will be."""

    criterion: Criterion  # at the first step that breaks it
    in_s: float | None  # None along a plan that is not under way
    text: str


class Trend(Part):
    """One entry for each step, starting now. With nothing moving there is only the first."""

    time_s: Column  # None along a plan that is not under way
    displacement_t: Column
    draft_aft_m: Column
    draft_fore_m: Column
    trim_m: Column
    heel_deg: Column
    gm_m: Column
    shear_pct: Column
    bending_pct: Column


class Forecast(Part):
    verdict: Verdict  # over all its steps
    trend: Trend
    breaches: tuple[Breach, ...]  # soonest first
    end: Condition | None  # at the last step; None with nothing moving
    problems: tuple[str, ...] = ()  # where it leaves the tables


class DraftCheck(Part):
    """A measured draft or trim, against the calculated one at the time that it was measured."""

    signal: str
    measured_m: float
    calculated_m: float
    tolerance_m: float = Field(gt=0)
    text: str


class CureFlow(Part):
    kind: Literal["tank", "hold"]
    id: str
    rate_t_h: float  # negative out of the tank or hold


class CureOrder(Part):
    text: str
    stops: tuple[CureFlow, ...] = ()  # each at the rate that it has now
    starts: tuple[CureFlow, ...] = ()  # each at the rate that it is to have


class Cure(Part):
    """What keeps the limits. It is only for the message that carries it."""

    action: Literal["change", "stop", "carry-on"]
    codes: tuple[str, ...]  # of the criteria that it answers; "tables" for the tables' reach
    orders: tuple[CureOrder, ...]
    within_s: float  # 0 is now. The time that a crew needs to act is already taken off
    text: str


class Stability(Message):
    """With `problems` or an `unexplained_list`, no verdict is "within limits"."""

    valid_for_s: float = Field(gt=0)
    settled: bool  # false while it is too soon after a start to miss an input
    quality: Quality
    verdict: Verdict
    problems: tuple[str, ...] = ()  # each names its input
    warnings: tuple[str, ...] = ()
    mode: Mode
    water_density_t_m3: float
    tanks: tuple[TankContents, ...] = ()
    holds: tuple[HoldContents, ...] = ()
    weights: tuple[Weight, ...] = ()
    drafts: tuple[DraftCheck, ...] = ()
    unexplained_list: str | None = None  # measured and calculated list differ; also a warning
    measured_heel_deg: float | None = None  # with the rolling taken out
    measured_drafts_m: dict[str, float] = Field(default_factory=dict)  # by signal, with the trim
    now: Condition | None = None  # None when too much is unknown
    forecast: Forecast | None = None  # at the present rates
    plan: Forecast | None = None  # to the end of the plan, if any of it is left
    departure: tuple[Criterion, ...] = ()  # the plan's end, against the sea limits
    not_assessed: tuple[
        str, ...
    ] = ()  # the limits that cannot be checked: show them with `verdict`
    zone: Zone = "summer"
    ice: bool = False
    port: Port = Field(default_factory=Port)
    sag_m: float | None = None  # by the measured drafts; negative for a hog
    alarmed_elsewhere: tuple[str, ...] = ()  # codes that fail, and that a tank's own alarm tells
    cure: Cure | None = None  # None also while it is worked out, and while an input is in doubt


class WhatIfReply(Reply):
    stability: Stability | None = None


STABILITY = Topic("stability", Stability)
ENTER_LOADING = Request("enter-loading", EnterLoading, Reply)
WHAT_IF = Request("what-if", WhatIf, WhatIfReply)
LOADING_ENTRIES = Document("loading-entries", LoadingEntries)
