"""The words and units of yards' tables, and what each is called here."""

import re
from typing import NamedTuple

_FOOT_M, _TONNE_KN = 0.3048, 9.80665

# For each standard unit, the size of the others in it.
SIZES: dict[str, dict[str, float]] = {
    "m": {"m": 1, "dm": 0.1, "cm": 0.01, "mm": 0.001, "ft": _FOOT_M, "in": 0.0254},
    "m2": {"m2": 1, "ft2": _FOOT_M**2},
    "m3": {
        "m3": 1,
        "l": 0.001,
        "lt": 0.001,
        "bbl": 0.158987294928,
        "ft3": _FOOT_M**3,
        "usgal": 0.003785411784,
        "impgal": 0.00454609,
    },
    "m4": {"m4": 1, "ft4": _FOOT_M**4},
    "t": {"t": 1, "kg": 0.001, "lt": 1.0160469088},
    "deg": {"deg": 1, "rad": 57.29577951308232},
    "kn": {"kn": 1, "mn": 1000, "t": _TONNE_KN},
    "knm": {"knm": 1, "mnm": 1000, "tm": _TONNE_KN},
    "t_cm": {"tcm": 1, "t": 1},
    "tm_cm": {"tmcm": 1, "tm": 1, "tmm": 0.01, "knm": 1 / _TONNE_KN},
    "pct": {"pct": 1},
}
_UNIT_SPELLINGS = {
    "m": "metre metres meter meters mtr mtrs м",
    "cm": "cms centimetre centimetres centimeter centimeters см",
    "mm": "millimetre millimetres millimeter millimeters мм",
    "ft": "feet foot '",
    "in": 'inch inches ins "',
    "m2": "м2",
    "m4": "м4",
    "m3": "cbm cum kl м3",
    "l": "ltr ltrs litre litres liter liters dm3",
    "bbl": "bbls barrel barrels",
    "ft3": "cuft cft",
    "gal": "gals gallon gallons",  # of two sizes, so it has none
    "t": "te mt ton tons tonne tonnes tf т",
    "deg": "degs degree degrees °",
    "pct": "% percent",
    "tm3": "",
}
UNITS = {unit: unit for sizes in SIZES.values() for unit in sizes} | {
    word: unit for unit, words in _UNIT_SPELLINGS.items() for word in (unit, *words.split())
}


class Quantity(NamedTuple):
    unit: str | None
    words: str


# Where a heading has the words of two, the first in this list is meant.
QUANTITIES = {
    "diff": Quantity(None, "diff difference dif increment"),
    "grain_moment": Quantity("m4", "vhm"),
    "mct": Quantity("tm_cm", "mct mtc mctc mtcm mcm"),
    "tpc": Quantity("t_cm", "tpc tpcm tcp immersion"),
    "lcb": Quantity("m", "lcb xb xcb"),
    "lcf": Quantity("m", "lcf xf lca"),
    "vcb": Quantity("m", "vcb kb zb"),
    "kml": Quantity("m", "kml lkm"),
    "km": Quantity("m", "km kmt tkm"),
    "lcg": Quantity("m", "lcg xg cgx"),
    "tcg": Quantity("m", "tcg yg cgy"),
    "vcg": Quantity("m", "vcg kg zg cgz"),
    "inertia": Quantity("m4", "inertia imom it ixx moi"),
    "fsm": Quantity("tm", "fsm frsm"),
    "gm": Quantity("m", "gm gom gmt"),
    "gz": Quantity("m", "gz"),
    "centroid_z": Quantity("m", "centroid"),
    "shear": Quantity("kn", "shear sf"),
    "sagging": Quantity("knm", "sagging sag"),
    "hogging": Quantity("knm", "hogging hog"),
    "ullage": Quantity("m", "ullage ullages ull ulg outage"),
    "sounding": Quantity("m", "sounding soundings sound snd sndg sdg innage dip peilung sondage"),
    "volume": Quantity("m3", "volume volumes vol v vnet tov volm capacity cap volumen ∇"),
    "displacement": Quantity("t", "displacement displ disp dspl displt δ ∆"),
    "draft": Quantity("m", "draft drafts draught draughts tiefgang"),
    "mass": Quantity("t", "mass weight wt"),
    "area": Quantity("m2", "area"),
    "fill": Quantity("pct", "fill filling full"),
    "level": Quantity("m", "level gauge gaug gage depth height"),
    "frame": Quantity(None, "frame fr frames"),
    "x": Quantity("m", "x position"),
    "angle": Quantity("deg", "angle θ φ"),
    "hold": Quantity(None, "hold"),
    "mode": Quantity(None, "mode"),
}
NAMES = {word: name for name, each in QUANTITIES.items() for word in each.words.split()}
LEVELS = ("sounding", "ullage", "level")
ARGUMENTS = (*LEVELS, "draft", "displacement", "x", "frame", "angle")  # what a table may run by
KEYED = (None, "volume", "angle", "draft", "area")  # may head a column for each trim, heel or draft
POSITIONS = ("lcb", "lcf", "lcg", "x", "x_aft", "x_fore")
SIDED = (*POSITIONS, "tcg", "trim", "heel")

ATTITUDES = dict.fromkeys(("trim", "trims", "trimm", "tr"), "trim") | dict.fromkeys(
    ("heel", "list", "heeling"), "heel"
)
SIDES = (
    dict.fromkeys(("stern", "aft", "a", "astern"), "aft")
    | dict.fromkeys(("head", "bow", "fore", "forward", "fwd", "f", "ahead", "stem"), "fore")
    | dict.fromkeys(("port", "p", "ps", "portside"), "port")
    | dict.fromkeys(("starboard", "stbd", "stb", "sb", "s"), "starboard")
)
ORIGINS = {"ap": "ap", "fp": "fp", "midships": "midships"}
CORRECTIONS = ("corr", "correction", "corrections", "cor", "corrn", "vcorr", "vcorrh")
# These qualify a quantity, and a column without them goes before one with them.
LESSER = ("gross", "fw", "fresh", "extreme", "ext", "moulded", "mld", "molded")
FILLERS = frozenset(
    re.findall(
        r"\w+",
        """of the at by for from to in and on with above abv bl base baseline keel cl net tank
        liquid total observed measured mean reading tape sw salt sea water end no value values
        permissible allowable force bending moment bm""",
    )
)

PHRASES = tuple(
    (re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])"), f" {word} ")
    for pattern, word in (
        (r"moment to (change |alter )?trim( (1|one) ?cm)?|(mct|mtc) ?(1 ?cm|/ ?cm)", "mct"),
        (r"tonn?e?s? per (cm|centimet..)( immersion)?|tp ?1 ?cm", "tpc"),
        (r"even[ -]?keel|level keel|no trim|e/k|ek", "trim 0"),
        (r"b/s", "stern"),
        (r"b/h", "head"),
        (r"upright", "heel 0"),
        (r"righting (lever|arm)", "gz"),
        (r"km[ (]{1,2}t\)?|transverse (km|metacent..)", "km"),
        (r"km[ (]{1,2}l\)?", "kml"),
        (r"long[a-z.]* cent.. of buoyancy", "lcb"),
        (r"(long[a-z.]* )?cent.. of floa?tation", "lcf"),
        (r"vert[a-z.]* cent.. of buoyancy", "vcb"),
        (r"disp[a-z]{0,4}?sw|d[ (]{1,2}sw", "displacement sw"),
        (r"disp[a-z]{0,4}?fw|d[ (]{1,2}fw", "displacement fw"),
        (r"depth of (cargo|grain|liquid)|(cargo|grain|liquid) depth", "sounding"),
        (r"(transverse? )?(grain|vol[a-z.]*) ((heeling|shift[a-z]*) )?mom[a-z]*", "vhm"),
        (r"free surface moment", "fsm"),
        (r"moment of inertia", "inertia"),
        (r"a?mid[ -]?ships?|⊗|ms", "midships"),
        (r"aft perp[a-z]*", "ap"),
        (r"(fore|forward) perp[a-z]*", "fp"),
        (r"cub?(ic)?\.? ?m(et..s?|trs?)?|m ?(\^|\*\*)? ?3(?![\d.,])|m[?\ufffdü]|mâ3|mі", "m3"),
        (r"cub?(ic)?\.? ?f(ee)?t|ft\^3", "ft3"),
        (r"m\^2|sq\.? ?m", "m2"),
        (r"m\^4", "m4"),
        (r"u\.?s\.? ?gal[a-z]*|usg", "usgal"),
        (r"(imp[a-z.]*|uk) ?gal[a-z]*", "impgal"),
        (r"long tons?", "lt"),
        (r"metric tonn?e?s?", "t"),
        (r"t ?/ ?m3", "tm3"),
        (r"(m?t|tonn?e?s?)[ .*·x-]{0,3}m ?[/ ] ?cm|т[ .*·]?м ?/ ?см", "tmcm"),
        (r"(m?t|tonn?e?s?)[ .*·x-]{0,3}m ?/ ?m", "tmm"),
        (r"(m?t|tonn?e?s?) ?[/ ] ?cm|т ?/ ?см", "tcm"),
        (r"(m?t|tonn?e?s?)( ?[.*·x-] ?| )m", "tm"),
        (r"kn[ .*·∙⋅-]m", "knm"),
        (r"mn[ .*·∙⋅-]m", "mnm"),
        (r"unnamed: \d+", ""),
    )
)
