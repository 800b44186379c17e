"""The options that say what a table's file leaves out. `table` and `ship import` share them."""

from collections.abc import Callable
from typing import Annotated, Any, Literal

import typer

from keelwatch.errors import InputError
from keelwatch.tables import vocabulary
from keelwatch.tables.conversion.positions import parse_frames
from keelwatch.tables.options import Origin, Side, Sign, TableOptions
from keelwatch_cli.options import number
from keelwatch_cli.shared_options import with_options_of

_LENGTHS, _VOLUMES = vocabulary.SIZES["m"], vocabulary.SIZES["m3"]


def _text(metavar: str, meaning: str) -> Any:
    return typer.Option(metavar=metavar, help=meaning)


def _choice(meaning: str) -> Any:
    return typer.Option(case_sensitive=False, help=meaning)


def _options(
    level_unit: Annotated[str | None, _text("UNIT", "mm, cm, m, in or ft.")] = None,
    volume_unit: Annotated[
        str | None, _text("UNIT", "l, bbl, ft3, usgal or impgal, if not m3.")
    ] = None,
    trim_unit: Annotated[str | None, _text("UNIT", "Of the table's trims, if not m.")] = None,
    stern_trim: Annotated[Sign | None, _choice("The table's sign for a trim by the stern.")] = None,
    starboard_heel: Annotated[Sign | None, _choice("Its sign for a heel to starboard.")] = None,
    trim_correction: Annotated[
        str | None,
        _text("UNIT", "m3 if trim columns correct the volume; mm, cm or m if the level."),
    ] = None,
    heel_correction: Annotated[str | None, _text("UNIT", "Likewise for heel columns.")] = None,
    corrections: Annotated[
        Literal["add", "subtract"] | None, _choice("How corrections are applied, if not added.")
    ] = None,
    origin: Annotated[Origin | None, _choice("Where positions are measured from.")] = None,
    forward: Annotated[Sign | None, _choice("The table's sign for forward of there.")] = None,
    lpp: Annotated[float | None, number("M", "The length between perpendiculars.")] = None,
    frames: Annotated[str | None, _text("N=X,...", "Frames with their x: 0=0,12=7.2.")] = None,
    decimal: Annotated[Literal["point", "comma"] | None, _choice("The decimal mark.")] = None,
    encoding: Annotated[str | None, _text("NAME", "A code page, such as cp1251.")] = None,
    columns: Annotated[
        str | None, _text("A,B,...", "A heading for each column. None keeps its own; - drops it.")
    ] = None,
    sheet: Annotated[str | None, _text("NAME", "A sheet or table, by name or number.")] = None,
    tcg_positive: Annotated[Side | None, _choice("The side that its TCG is positive to.")] = None,
) -> TableOptions:
    if lpp is not None and not 10 <= lpp <= 600:
        raise InputError("--lpp must be from 10 to 600 m.")
    try:
        frame_xs = parse_frames(frames) if frames else ()
    except ValueError as error:
        raise InputError(f"--frames: {error}.") from error
    return TableOptions(
        level_unit=_unit("level-unit", level_unit, _LENGTHS),
        volume_unit=_unit("volume-unit", volume_unit, _VOLUMES),
        trim_unit=_unit("trim-unit", trim_unit, _LENGTHS),
        stern_trim=stern_trim,
        starboard_heel=starboard_heel,
        trim_correction=_unit("trim-correction", trim_correction, _LENGTHS | _VOLUMES),
        heel_correction=_unit("heel-correction", heel_correction, _LENGTHS | _VOLUMES),
        corrections=corrections,
        origin=origin,
        forward=forward,
        lpp_m=lpp,
        frames=frame_xs,
        decimal=decimal,
        encoding=encoding,
        columns=tuple(each.strip() for each in columns.split(",")) if columns else (),
        sheet=sheet,
        tcg_positive=tcg_positive,
    )


def _unit(option: str, text: str | None, choices: dict[str, float]) -> str | None:
    if text is None:
        return None
    spelt = text.strip().casefold().replace("³", "3")
    unit = "ft" if spelt in ("ft-in", "ftin") else vocabulary.UNITS.get(spelt)
    if unit not in choices:
        raise InputError(
            f"--{option}: '{text}' is no unit for it. Choose from: {', '.join(choices)}."
        )
    return unit


def with_table_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command all of these options. It gets them as its argument `options`."""
    return with_options_of(_options, "options", command)
