"""Positions along the ship: from either perpendicular, from midships, or by frame."""

import math
from collections.abc import Sequence

from keelwatch.tables.conversion.conventions import Conventions
from keelwatch.tables.figures import readable
from keelwatch.tables.headings import Heading, sole
from keelwatch.tables.interpolation import bracket
from keelwatch.text import parse_number

_ORIGINS = {"midships": r"(from|of|about|to) midships", "ap": "(from|of) ap", "fp": "(from|of) fp"}
_NEAR_MIDSHIPS_M = 15.0  # no cargo ship's centre of buoyancy is this near its stern


def origin_of(
    quantity: str, heading: Heading, values: Sequence[float], lettered: bool, known: Conventions
) -> str:
    """`lettered` says that the cells end in F or A."""
    titled = [origin for origin, pattern in _ORIGINS.items() if known.mentions(pattern)]
    stated = heading.origin or ("midships" if lettered else sole(titled))
    if origin := known.choose(stated, known.options.origin, "origin"):
        return origin
    lowest = min(readable(values), default=math.inf)
    is_own = heading.text.casefold() == f"{quantity}_m"
    small = lowest < (_NEAR_MIDSHIPS_M if quantity in ("lcb", "lcf") else -_NEAR_MIDSHIPS_M)
    if (small and not is_own) or len(titled) > 1:
        raise known.ask(
            f"column '{heading.text}' does not say where it is measured from",
            "--origin ap, midships or fp",
        )
    return "ap"


def forward_sign(heading: Heading, origin: str, known: Conventions) -> float:
    """1 if the column is positive forward, and -1 if it is positive aft."""
    if origin == "ap" and not heading.positive:
        return 1.0
    if not (sign := known.sign("forward", heading.positive or heading.side)):
        raise known.ask(
            f"column '{heading.text}' does not say whether forward is positive or negative",
            "--forward positive or --forward negative",
        )
    return 1.0 if sign == "positive" else -1.0


def origin_x_m(heading: Heading, origin: str, known: Conventions) -> float:
    if origin == "ap":
        return 0.0
    if known.options.lpp_m is None:
        place = "midships" if origin == "midships" else "the forward perpendicular"
        cure = "the file" if known.options.own else "--lpp"
        raise known.ask(f"column '{heading.text}' is measured from {place}", cure)
    return known.options.lpp_m / (2 if origin == "midships" else 1)


def frames_x_m(heading: Heading, numbers: Sequence[float], known: Conventions) -> list[float]:
    """Past the frames that are given, their spacing goes on."""
    if not known.options.frames:
        raise known.ask(
            f"column '{heading.text}' counts frames",
            "--frames with the x of each frame where the spacing changes, "
            "as in 0=0,12=7.2,200=157.6",
        )
    frames, xs_m = zip(*known.options.frames, strict=True)

    def x_m(number: float) -> float:
        upper = min(max(bracket(frames, number)[1], 1), len(frames) - 1)
        spacing_m = (xs_m[upper] - xs_m[upper - 1]) / (frames[upper] - frames[upper - 1])
        return float(xs_m[upper] + (number - frames[upper]) * spacing_m)

    return [x_m(number) for number in numbers]


def parse_frames(text: str) -> tuple[tuple[float, float], ...]:
    """From `0=0,12=7.2,200=157.6`. Raises ValueError with the cure."""
    cure = "give two or more frames, each with its x in metres, as in 0=0,12=7.2,200=157.6"
    try:
        pairs = (item.split("=") for item in text.split(","))
        frames = sorted({parse_number(frame): parse_number(x) for frame, x in pairs}.items())
    except ValueError as error:
        raise ValueError(cure) from error
    xs_m = [x_m for _, x_m in frames]
    if len(frames) < 2 or xs_m not in (sorted(set(xs_m)), sorted(set(xs_m), reverse=True)):
        raise ValueError(cure)
    return tuple(frames)
