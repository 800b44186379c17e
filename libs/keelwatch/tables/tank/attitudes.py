"""A tank table's trim and heel columns: which way each leans, and what its figures are."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median, median_low

from keelwatch.tables import vocabulary as words
from keelwatch.tables.conversion.conventions import Conventions
from keelwatch.tables.curves import Curve, consecutive
from keelwatch.tables.headings import Heading, sole
from keelwatch.tables.table import Column
from keelwatch.tables.tank.table import LEVEL_CORRECTION, VOLUME_CORRECTION

_SIGNS = {"aft": -1.0, "fore": 1.0, "port": -1.0, "starboard": 1.0}
_OUT_OF_SCALE = 4.0
_OF_VOLUME = re.compile(r"(?i)\bvol(ume|\.)? corr|\bcorr[a-z.]* to (the )?vol")


def is_keyed(heading: Heading) -> bool:
    """Whether it heads a column for one trim or heel."""
    named = heading.name in (None, "volume", "angle") or heading.correction
    return heading.key is not None and named and bool(heading.attitude or not heading.others)


def grouped(columns: Sequence[Column], known: Conventions) -> list[tuple[str, list[Column]]]:
    """The keyed columns by attitude. Only our own spelling can give one attitude two kinds."""
    only_heel = known.mentions(r"\b(heel|list)\b") and not known.mentions(r"\btrim")
    said = any(each.heading.attitude == "heel" for each in columns)
    groups = defaultdict(list)
    for column in columns:
        heading = column.heading
        across = {"port", "starboard"} & set(heading.sides)
        angle = "deg" in (heading.key_unit, *heading.units)
        attitude = heading.attitude or (
            "heel" if across or angle or (only_heel and not said) else "trim"
        )
        kind = (heading.name, heading.correction) if heading.own else None
        groups[attitude, kind].append(column)
    return [(attitude, members) for (attitude, _), members in groups.items()]


def keys_of(attitude: str, headings: Sequence[Heading], known: Conventions) -> list[float]:
    """Each column's trim or heel, in our units and signs."""
    keys = [heading.key or 0.0 for heading in headings]
    if all(heading.own for heading in headings) or not any(keys):
        return keys
    size = known.trim_size(_trim_unit(headings), keys) if attitude == "trim" else 1.0
    # Under "Trim", S is more likely the stern than starboard, but that is a guess.
    sides = {"aft", "fore"} if attitude == "trim" else {"port", "starboard"}
    signs, positive = _stated_signs(
        [h if {*h.sides} <= sides else replace(h, sides=()) for h in headings]
    )
    if None in signs:
        sign = known.trim_sign(positive) if attitude == "trim" else heel_sign(positive, known)
        signs = [sign if each is None else each for each in signs]
    keys = [round(key * size * (sign or 0), 9) + 0.0 for key, sign in zip(keys, signs, strict=True)]
    if len(set(keys)) < len(keys):
        twice = next(h.text for n, h in enumerate(headings) if keys.count(keys[n]) > 1)
        example = "trim 1 stern,trim 1 head" if attitude == "trim" else "heel 1 port,heel 1 stbd"
        raise known.ask(
            f"two columns are for the same {attitude} as '{twice}'",
            f'--columns with a heading for each column, as in "sounding,{example}"',
        )
    return keys


def looks_like_volumes(curve: Curve, reference: Curve) -> bool:
    """Volumes rise to about the tank's capacity. Corrections stay small, or are negative."""
    ys, full = curve.sound().ys, reference.sound().ys
    if len(ys) < 2 or not full or median(ys) < 0:
        return False
    quarter = len(ys) // 4 + 1
    falls = sum(b < a for a, b in pairwise(ys))
    top, capacity = median(ys[-quarter:]), median(full[-quarter:])
    return top > median(ys[:quarter]) and falls <= len(ys) / 3 and capacity / 3 < top < capacity * 3


def correction_kind(
    attitude: str, headings: Sequence[Heading], known: Conventions, volume: Column | None
) -> tuple[str, float]:
    """What the corrections correct, and the factor that makes them ours."""
    subject, option = f"{attitude} corr|corr", f"{attitude}-correction"
    stated = {*filter(None, (_value_unit(heading) for heading in headings if heading.key))}
    titled = known.title_unit(subject, "m3") or known.title_unit(subject, "m")
    given = getattr(known.options, f"{attitude}_correction")
    unit = known.choose(sole(stated or [titled]), given, option)
    if unit is None and volume and all(_OF_VOLUME.search(each.text) for each in headings):
        unit = next(name for name, size in words.SIZES["m3"].items() if size == volume.size)
    if unit not in (*words.SIZES["m"], *words.SIZES["m3"]):
        raise known.ask(
            f"the {attitude} columns are corrections, and the table does not say of what",
            f"--{option} m3 if they correct the volume, or mm, cm or m if they correct the level",
        )
    sign = 1.0 if headings[0].own else _correction_sign(headings, known)
    if unit in words.SIZES["m"]:
        return LEVEL_CORRECTION, sign * words.SIZES["m"][unit]
    return VOLUME_CORRECTION, sign * words.SIZES["m3"][unit]


def check_scale(curves: dict[float, Curve]) -> None:
    """Mark runs of corrections that are suddenly far out of scale with the other trims'."""
    rates: dict[float, list[float]] = defaultdict(list)
    for key, curve in curves.items():
        for x, y in zip(*curve.sound()[1:], strict=True):
            if key and y:
                rates[x].append(abs(y / key))
    usual = {x: median_low(each) for x, each in rates.items() if len(each) >= 3}
    for key, curve in curves.items():
        if not key:
            continue
        ratios = [
            abs(y / key) / usual.get(x, math.nan) for x, y in zip(curve.xs, curve.ys, strict=True)
        ]
        for run in consecutive(n for n, ratio in enumerate(ratios) if ratio > _OUT_OF_SCALE):
            before, first = run[0] - 1, abs(curve.ys[run[0]])
            coarse = first <= 5 * curve.cells[run[0]][0].resolution * _scale(curve, run[0])
            if before >= 0 and 0 < 2 * abs(curve.ys[before]) < first and not coarse:
                why = (
                    f"{curve.shown(run[0])} follows {curve.shown(before)}, and is about "
                    f"{median(ratios[n] for n in run):.0f} times too large for the other columns"
                )
                curve.blame(run, why, certain=False)


def _scale(curve: Curve, index: int) -> float:
    column, row = curve.cells[index]
    return abs(curve.ys[index] / column.values[row])


def _trim_unit(headings: Sequence[Heading]) -> str | None:
    """A unit under a trim may be the trim's or the figures'. Only the first gives a real trim."""
    largest = max(abs(heading.key or 0) for heading in headings)
    said = [each.key_unit for each in headings] + [each.unit("m") for each in headings]
    for unit in filter(None, said):
        if unit == "deg" or 0.1 <= largest * words.SIZES["m"][unit] <= 20:
            is_values = unit not in said[: len(headings)] and headings[0].correction
            if not is_values or largest > 20:
                return unit
    return "deg" if any(each.unit("deg") for each in headings) else None


def _value_unit(heading: Heading) -> str | None:
    if heading.own:
        return heading.units[0]
    unit = heading.unit("m3") or heading.unit("m")
    if unit in ("m", "ft") and not heading.key_unit and heading.attitude != "heel":
        return None  # it may be the trim's
    small = heading.key_unit in ("cm", "mm") and abs(heading.key or 0) < 10
    return unit or (heading.key_unit if small else None)


def _stated_signs(headings: Sequence[Heading]) -> tuple[list[float | None], str | None]:
    """The factor for each key whose heading gives a side, and the side that is positive."""
    sides = [None if heading.positive else heading.side for heading in headings]
    by_side = defaultdict(set)
    for heading, side in zip(headings, sides, strict=True):
        if heading.key and side:
            by_side[side].add(_SIGNS[side] * math.copysign(1, heading.key))
    # One label over both signs may mean that its side is positive, or stand over its own columns.
    clear: dict[str | None, float] = {
        s: each.pop() for s, each in by_side.items() if len(each) == 1
    }
    factors = [
        clear.get(side) if heading.key and not heading.own else 1.0
        for heading, side in zip(headings, sides, strict=True)
    ]
    return factors, sole(heading.positive for heading in headings)


def heel_sign(stated: str | None, known: Conventions) -> float:
    if not (sign := known.sign("starboard_heel", stated)):
        known.note(
            "a positive heel is taken to be to starboard. If not, give --starboard-heel negative"
        )
    return -1.0 if sign == "negative" else 1.0


def _correction_sign(headings: Sequence[Heading], known: Conventions) -> float:
    said = {word for heading in headings for word in heading.others}
    taken_off = known.mentions("subtract|deduct") or said & {"subtract", "deduct", "subtracted"}
    if taken_off and not known.options.corrections:
        raise known.ask(
            "the table speaks of subtracting its corrections",
            "--corrections subtract, or --corrections add if they have their own signs",
        )
    return -1.0 if known.options.corrections == "subtract" else 1.0
