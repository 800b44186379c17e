"""What a person can say that a table, a column or a sign is."""

import re
from typing import NamedTuple

from keelwatch.commissioning.books.parts import Part
from keelwatch.commissioning.clean_tables import GRAIN, SOUNDINGS

KINDS = {
    SOUNDINGS: "Tank or hold",
    GRAIN: "Grain moments",
    "hydrostatics": "Hydrostatics",
    "cross_curves": "Cross curves (KN)",
    "flooding_angles": "Flooding angles",
    "deck_edge_angles": "Deck edge angles",
    "windage": "Windage",
    "least_gm": "Least GM or greatest KG",
    "bonjean": "Bonjean areas",
    "lightship": "Lightship distribution",
    "strength_limits": "Strength limits",
}
# By group, a heading that the reader knows, with its words on the page.
COLUMNS = {
    "Tanks and holds": {
        **{
            f"{n} {u}": f"{n.title()}, {u}"
            for n in ("sounding", "ullage")
            for u in ("m", "cm", "mm")
        },
        "volume m3": "Volume, m³",
        "volume l": "Volume, litres",
        "lcg m": "LCG, m",
        "tcg m": "TCG, m",
        "vcg m": "VCG, m",
        "inertia m4": "Free surface inertia, m⁴",
        "grain_moment_m4": "Grain moment, m⁴",
    },
    "By draft": {
        "draft m": "Draft, m",
        "trim m": "Trim, m",
        "displacement t": "Displacement, t",
        "lcb m": "LCB, m",
        "vcb m": "VCB, m",
        "lcf m": "LCF, m",
        "km m": "KM, m",
        "mct": "MCT, t·m/cm",
        "tpc": "TPC, t/cm",
        "angle deg": "Angle, °",
        "area m2": "Windage area, m²",
        "centroid m": "Windage centre above the keel, m",
        "least_gm_m": "Least GM, m",
        "most_kg_m": "Greatest KG, m",
    },
    "Along the ship": {
        "x m": "Position, m",
        "frame": "Frame",
        "x_aft_m": "Aft end, m",
        "x_fore_m": "Fore end, m",
        "mass t": "Mass, t",
        "shear_min_kn": "Least shear force, kN",
        "shear_max_kn": "Greatest shear force, kN",
        "sagging_knm": "Sagging limit, kN·m",
        "hogging_knm": "Hogging limit, kN·m",
    },
}
LABELS = {means: label for group in COLUMNS.values() for means, label in group.items()}


class Question(NamedTuple):
    words: str
    answers: tuple[str, ...]
    is_for_book: bool = False  # a yard keeps to one sign, but not to one unit


_SIGNS, _LENGTHS = ("negative", "positive"), ("m", "cm", "mm", "ft", "in")
# By the key of `Options`.
QUESTIONS = {
    "stern_trim": Question("A trim by the stern is", _SIGNS, True),
    "starboard_heel": Question("A heel to starboard is", _SIGNS, True),
    "tcg_positive": Question("TCG is positive to", ("port", "starboard"), True),
    "grain_factor": Question("The grain factor of 1.12 is", ("included", "excluded"), True),
    "origin": Question("Positions are from", ("ap", "midships", "fp")),
    "forward": Question("Forward is", _SIGNS),
    "level_unit": Question("Levels or drafts are in", _LENGTHS),
    "volume_unit": Question("Volumes are in", ("m3", "l", "bbl", "ft3", "usgal", "impgal")),
    "trim_unit": Question("Trims are in", _LENGTHS),
    "trim_correction": Question("Trim corrections are in", ("m3", *_LENGTHS)),
    "heel_correction": Question("Heel corrections are in", ("m3", *_LENGTHS)),
    "corrections": Question("For corrections, the book says", ("add", "subtract")),
    "decimal": Question("The decimal sign is a", ("point", "comma")),
}


def asked(part: Part) -> list[str]:
    """The keys of the `QUESTIONS` that its problems name."""
    said = " ".join(part.problems)
    return [key for key in QUESTIONS if re.search(rf"--{key.replace('_', '-')}\b", said)]


def without_commands(message: str, part: Part) -> str:
    """A problem for the page, which shows the file already and has a control for each option."""
    place = f"(?:{re.escape(part.where)}|{re.escape(str(part.path))})"
    text = re.sub(rf"^{place}[,:] ", "", message).replace(f"{part.path.parent}/", "")
    if "--frames" in text:
        return "It counts in frames. Paste the frames under Particulars."
    sentences = [each for each in re.split(r"(?<=[.?]) (?=[A-Z])", text) if " --" not in each]
    text = " ".join(sentences) or text
    return text[:1].upper() + text[1:]
