"""Every limit that Keelwatch judges by, each with its clause.

The verdict, the planners and the alarm rules all read these rows, and hold no limit of their own.
"""

import math
from typing import Literal, NamedTuple

GIVEN = math.nan  # the figure comes from the ship's own files, or from the order
OURS = "Keelwatch's own"
_MANUAL, _ORDER = "The loading manual", "The order"


class Limit(NamedTuple):
    code: str
    name: str
    bound: Literal[
        "at least", "at most", "below", "above"
    ]  # to reach the figure breaks the last two
    value: float
    unit: str
    clause: str

    @property
    def at_least(self) -> bool:
        return self.bound in ("at least", "above")

    def at(self, value: float) -> "Limit":
        """The same limit, with this ship's figure."""
        return self._replace(value=value)

    def is_broken_by(self, figure: float) -> bool:
        """A figure that is not a number keeps no limit, and no figure keeps an unknown limit."""
        if figure == self.value:
            return self.bound in ("below", "above")
        return not (figure > self.value if self.at_least else figure < self.value)


# fmt: off
# Intact stability
GM = Limit("gm", "GM", "at least", 0.15, "m", "IS Code 2008, A 2.2.4")
GM_IN_PORT = Limit("gm-in-port", "GM in port", "at least", 0.15, "m",
    "MARPOL Annex I, regulation 27")
AREA_0_30 = Limit("area-0-30", "Area under GZ to 30°", "at least", 0.055, "m·rad",
    "IS Code 2008, A 2.2.1")
AREA_0_40 = Limit("area-0-40", "Area under GZ to 40° or flooding", "at least", 0.09, "m·rad",
    "IS Code 2008, A 2.2.1")
AREA_30_40 = Limit("area-30-40", "Area under GZ from 30° to 40° or flooding", "at least", 0.03,
    "m·rad", "IS Code 2008, A 2.2.1")
GZ_30 = Limit("gz-30", "GZ at 30° or more", "at least", 0.2, "m", "IS Code 2008, A 2.2.2")
GZ_PEAK = Limit("gz-peak", "Heel at the greatest GZ", "at least", 25.0, "°",
    "IS Code 2008, A 2.2.3")
WIND_HEEL = Limit("wind-heel", "Heel in a steady wind", "at most", 16.0, "°",
    "IS Code 2008, A 2.3.1.2")
WIND_HEEL_TO_DECK_EDGE = WIND_HEEL._replace(value=0.8, unit="× deck edge angle")
WEATHER = Limit("weather", "Reserve against wind and rolling", "at least", GIVEN, "m·rad",
    "IS Code 2008, A 2.3.1.4: area b against area a")
HEEL = Limit("heel", "Heel", "at most", GIVEN, "°",
    f"{OURS}: `max_heel_deg`, the deck edge or flooding")
DAMAGE_STABILITY = Limit("damage-stability", "Damage stability", "at least", GIVEN, "m",
    "MARPOL Annex I, regulation 28. The same as `damage`, for released programs")
LEAST_GM = Limit("least-gm", "GM, by the booklet's limit curve", "at least", GIVEN, "m",
    "The stability booklet: least GM or greatest KG")
GRAIN = Limit("grain", "Grain criteria", "at least", GIVEN, "m",
    "Grain Code, A 7: not assessed until it is entered whether a cargo is grain")
GRAIN_HEEL = Limit("grain-heel", "Heel after a shift of grain", "at most", 12.0, "°",
    "Grain Code, A 7.1.1: or the deck edge angle, if less")
GRAIN_AREA = Limit("grain-area", "Area left after a shift of grain", "at least", 0.075, "m·rad",
    "Grain Code, A 7.1.2")
GRAIN_GM = Limit("grain-gm", "GM with grain", "at least", 0.3, "m", "Grain Code, A 7.1.3")

# Survival of damage
_MARPOL, _LOAD_LINES = "MARPOL Annex I, regulation 28.3", "Load Line Convention, regulation 27"
DAMAGE = Limit("damage", "Damage stability margin", "at least", 0.0, "%",
    f"{_MARPOL}; IBC Code, 2.9; SOLAS XII, regulation 4")
FLOODED_OPENING = Limit("damage-opening", "Height of an opening above the water", "above", 0.0, "m",
    f"{_MARPOL}.1")
FLOODED_HEEL = Limit("damage-heel", "Heel when flooded", "at most", 25.0, "°", f"{_MARPOL}.2")
FLOODED_HEEL_DECK_DRY = FLOODED_HEEL._replace(value=30.0, clause=f"{_MARPOL}.2: deck edge dry")
HOLD_FLOODED_HEEL = FLOODED_HEEL._replace(value=15.0, clause=f"{_LOAD_LINES}: bulk carriers")
HOLD_FLOODED_HEEL_DECK_DRY = FLOODED_HEEL._replace(value=17.0,
    clause=f"{_LOAD_LINES}: bulk carriers, deck edge dry")
FLOODED_RANGE = Limit("damage-range", "Range of stability", "at least", 20.0, "°", f"{_MARPOL}.3")
FLOODED_GZ = Limit("damage-gz", "Greatest residual GZ", "at least", 0.1, "m", f"{_MARPOL}.3")
FLOODED_AREA = Limit("damage-area", "Area under residual GZ", "at least", 0.0175, "m·rad",
    f"{_MARPOL}.3")
HOLD_FLOODED_GM = Limit("damage-gm", "Upright GM when flooded", "above", 0.0, "m", _LOAD_LINES)
FLOODED_SHEAR = Limit("damage-shear", "Shear force when flooded", "at most", 100.0, "%",
    f"{_MANUAL}, by IACS UR S17")
FLOODED_BENDING = FLOODED_SHEAR._replace(code="damage-bending", name="Bending moment when flooded")

# Strength and drafts
SHEAR = Limit("shear", "Shear force", "at most", 100.0, "%", f"{_MANUAL}, in still water")
BENDING = Limit("bending", "Bending moment", "at most", 100.0, "%", f"{_MANUAL}, in still water")
LOAD_LINE = Limit("load-line", "Draft amidships", "at most", GIVEN, "m",
    "Load Line Convention, article 12")
DRAFT_FORE = Limit("draft-fore", "Forward draft", "at least", GIVEN, "m", _MANUAL)
PROPELLER = Limit("propeller", "Propeller immersion", "at least", GIVEN, "%", _MANUAL)
TRIM_BY_HEAD = Limit("trim", "Trim by the head", "at most", 0.01, "× length",
    f"{OURS}, where the ship gives none")
TRIM_BY_STERN = Limit("trim", "Trim by the stern", "at most", 0.03, "× length",
    f"{OURS}, where the ship gives none")
LIST = Limit("list", "List", "at most", 5.0, "°", f"{OURS}, where the ship gives none")
UNDER_KEEL = Limit("under-keel", "Under-keel clearance", "at least", 0.5, "m",
    f"The port or the company; else {OURS}. List and sag count")
MASTHEAD = Limit("masthead", "Air draft of the masthead", "at most", GIVEN, "m", "The port")
VISIBILITY = Limit("visibility", "Sea hidden ahead of the bow", "at most", 500.0, "m",
    "SOLAS V, regulation 22.1.1: this or the next, whichever is less")
VISIBILITY_LENGTHS = VISIBILITY._replace(value=2.0, unit="× length overall",
    clause="SOLAS V, regulation 22.1.1")
FILL = Limit("fill", "Fill of a tank", "at most", 98.0, "%",
    f"{_MANUAL}; else tanker practice, for cargo tanks")
CARGO_DENSITY = Limit("cargo-density", "Cargo density", "at most", GIVEN, "t/m³", _MANUAL)
SLOSHING = Limit("sloshing", "Fill against sloshing", "at most", GIVEN, "%",
    f"{_MANUAL}: the barred ranges, at sea")
TANK_TOP = Limit("tank-top", "Load on a tank top", "at most", GIVEN, "t/m²", _MANUAL)
LIST_MISMATCH = Limit("stability-unknown", "Measured list against calculated list", "at most", 5.0,
    "°", OURS)
UNDER_WAY = Limit("under-way", "Speed over the ground of a ship that is not under way", "at most",
    1.5, "m/s", f"{OURS}: any faster, squat spoils a draft gauge")

# Hold plans
HOLD_MASS = Limit("hold-mass", "Mass in a hold", "at most", GIVEN, "t", _MANUAL)
PAIR_MASS = Limit("pair-mass", "Mass in two adjacent holds", "at most", GIVEN, "t", _MANUAL)
LEAST_MASS = Limit("least-mass", "Mass in a hold or a pair", "at least", GIVEN, "t", _MANUAL)
PORT_DRAFT = Limit("port-draft", "Draft, by the port's limit", "at most", GIVEN, "m", _ORDER)
AIR_DRAFT = Limit("air-draft", "Air draft", "at most", GIVEN, "m", _ORDER)
TRIM = Limit("trim", "Trim", "at most", GIVEN, "m", f"{_ORDER}, or `holds.toml`")
STRIPPING_TRIM = Limit("stripping", "Stern trim for stripping", "at least", GIVEN, "m",
    "`holds.toml`")
WORKING_LIST = Limit("list", "List", "at most", GIVEN, "°", f"{OURS}, while cargo is worked")
UPRIGHT = Limit("upright", "List of a ship that is planned to be upright", "at most", 0.2, "°",
    f"{OURS}, where ballast can correct it")
STRENGTH_MARGIN = Limit("margin", "Shear and bending that a plan keeps in hand", "at least", 5.0,
    "%", f"{OURS}, where the order allows it")
USUAL_STERN_TRIM = Limit("stern-trim", "Trim by the stern", "at most", 0.015, "× length",
    "After MARPOL Annex I, regulation 18.2")
USUAL_DRAFT_FORE = Limit("draft-fore", "Draft forward", "at least", 0.02, "× length",
    f"{OURS}, where the ship gives none")
USUAL_DRAFT_AFT = Limit("propeller", "Draft at the propeller", "at least", 0.03, "× length",
    f"{OURS}, where the ship gives no propeller")

# Tanker plans
CARGO_WORK_LIST = Limit("list", "List while a tanker works cargo", "at most", 1.0, "°",
    f"{OURS}, where ballast can correct it")
USUAL_STRIPPING_TRIM = Limit("stripping", "Stern trim for stripping cargo", "at least", 0.01,
    "× length", f"{OURS}, where the ship gives none")

# Tanks
HIGH_LEVEL = Limit("tank-fill-95", "Fill of a cargo tank", "below", 95.0, "%",
    "Tanker practice: the high-level alarm")
OVERFILL = Limit("tank-fill-98", "Fill of a cargo tank", "below", 98.0, "%",
    "Tanker practice: the overfill alarm")
WARM_FILL = Limit("plan-overfill-when-warm", "Fill at the voyage's highest temperature", "at most",
    98.0, "%", "Tanker practice: the filling limit")
IDLE_RISE = Limit("tank-idle-rising", "Unexplained gain or loss of a tank", "below", 0.5, "%",
    f"{OURS}: half of it for oil whose temperature is measured")
FLOW_MISMATCH = Limit("flow-mismatch", "Manifold flow against the gauges", "at most", 10.0, "%",
    f"{OURS}: this or the next, whichever is more")
SMALL_FLOW_MISMATCH = FLOW_MISMATCH._replace(value=50.0, unit="m³/h", clause=OURS)
SWITCH_MISMATCH = Limit("gauge-switch-mismatch", "Gauge against the high-level switch", "below",
    0.5, "%", OURS)
HIGH_PRESSURE = Limit("tank-pressure-high", "Pressure in a tank or at a manifold", "below", GIVEN,
    "kPa", "`ship.toml`")
INERT_PRESSURE = Limit("tank-vacuum", "Pressure of inert gas", "above", 1.0, "kPa",
    "FSS Code, chapter 15: 100 mm of water")
TANK_OXYGEN = Limit("oxygen-high", "Oxygen in an inerted tank", "at most", 8.0, "%",
    "SOLAS II-2, regulation 4.5.5, and FSS Code, chapter 15")
SUPPLY_OXYGEN = Limit("oxygen-high", "Oxygen in the inert gas main", "at most", 5.0, "%",
    "FSS Code, chapter 15")
HIGH_TEMPERATURE = Limit("tank-temperature-high", "Temperature in a tank", "at most", GIVEN, "°C",
    "The cargo plan, or `ship.toml`")
LOW_TEMPERATURE = Limit("tank-temperature-low", "Temperature in a tank", "at least", GIVEN, "°C",
    "The cargo plan, or `ship.toml`")
WARMING = Limit("tank-temperature-rising", "Rise of temperature in an hour", "below", 3.0, "°C",
    f"{OURS}: heating coils give a fraction of it")

# Cargo that may liquefy
MOISTURE = Limit("moisture", "Moisture, against the transportable moisture limit (TML)", "below",
    GIVEN, "%", "IMSBC Code, 7.3.1.1")
TML_OF_FLOW_POINT = Limit("tml", "TML", "at most", 0.9, "× flow moisture point",
    "IMSBC Code, appendix 2")
TML_TEST_AGE = Limit("tml-test", "Age of the TML test", "at most", 6, "months", "IMSBC Code, 4.5.1")
MOISTURE_TEST_AGE = Limit("moisture-test", "Age of the moisture test", "at most", 7, "days",
    "IMSBC Code, 4.5.2")
BAUXITE_UNDER_1_MM = Limit("bauxite", "Group C bauxite that is finer than 1 mm", "at most", 30.0,
    "%", "IMO resolution MSC.462(101): this or the next must be met")
BAUXITE_UNDER_2_5_MM = Limit("bauxite", "Group C bauxite that is finer than 2.5 mm", "at most",
    40.0, "%", "IMO resolution MSC.462(101)")
BAUXITE_MOISTURE = Limit("bauxite", "Moisture of Group C bauxite with no sieve test", "at most",
    10.0, "%", f"{OURS}, from the IMSBC Code's earlier schedule for bauxite")
UNEXPLAINED_LIST = Limit("list-unexplained", "Unexplained list", "below", 2.0, "°", OURS)
HIGH_LIST = Limit("list-high", "Mean list", "below", 5.0, "°", OURS)
MUSTER_LIST = Limit("list-muster", "Mean list", "below", 10.0, "°", OURS)
LOLL_GM = Limit("list-high", "GM at which a list is not taken for a loll", "at least", 0.3, "m",
    f"{OURS}: twice the least GM, as the calculation may be wrong")
EMERGENCY_LIST = Limit("list-critical", "Mean list", "below", 0.5, "× critical angle",
    "Nesterenko's paper")
ASSUMED_EMERGENCY_LIST = Limit("list-critical", "Mean list, whatever the critical angle", "below",
    15.0, "°", f"{OURS}: ships have been lost from 18°")
ASSUMED_ROLL = Limit("roll-past-limit", "Roll, whatever the critical angle", "at most", 25.0, "°",
    OURS)
LIQUID_CARGO_RESERVE = Limit("liquefaction-reserve-low", "Emergency angle", "at least", 10.0, "°",
    f"{OURS}: any less would come before the muster")
GM_LOSS = Limit("roll-period-longer", "GM lost, by the roll period", "below", 20.0, "%", OURS)
BILGE_LEVEL = Limit("hold-water-rising", "Water in a hold's bilge", "below", 0.5, "m", OURS)
BILGE_RISE = Limit("hold-water-rising", "Rise of a hold's bilge", "below", 0.2, "m", OURS)
MOISTURE_RISE = Limit("hold-water-rising", "Rise of a cargo's moisture", "below", 1.0, "%", OURS)

# The offshore approach
ARRIVAL_RANGE = Limit("approach-miss-predicted", "Range of the bow on arrival", "at most", 50.0,
    "m", "Yudin, Yudin and Martyuk's paper")
ARRIVAL_ANGLE = Limit("approach-heading-off", "Heading off the hose line on arrival", "at most",
    10.0, "°", "Yudin, Yudin and Martyuk's paper")
ARRIVAL_SPEED = Limit("approach-too-fast", "Speed over the ground on arrival", "at most", 0.5,
    "m/s", OURS)
ARRIVAL_TURN = Limit("approach-miss-predicted", "Rate of turn on arrival", "at most", 10.0,
    "°/min", f"{OURS}. The ships of Yudin, Yudin and Martyuk arrive at up to 9°/min")
HOLDING_RANGE = Limit("approach-cannot-hold", "Range of the bow after arrival", "at most", 100.0,
    "m", OURS)
HOLDING_ANGLE = Limit("approach-heading-off", "Heading off the hose line after arrival", "at most",
    45.0, "°", OURS)
# fmt: on

LIMITS = tuple(row for row in list(globals().values()) if isinstance(row, Limit))
