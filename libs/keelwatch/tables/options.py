"""What a table's file may leave unsaid."""

from dataclasses import dataclass
from typing import Literal

Sign = Literal["negative", "positive"]
Origin = Literal["ap", "midships", "fp"]
Side = Literal["port", "starboard"]


@dataclass(frozen=True)
class TableOptions:
    """Each field is the command-line option of that name. What the file says goes first."""

    level_unit: str | None = None
    volume_unit: str | None = None
    trim_unit: str | None = None
    stern_trim: Sign | None = None
    starboard_heel: Sign | None = None
    trim_correction: str | None = None  # its unit: a length corrects the level
    heel_correction: str | None = None
    corrections: Literal["add", "subtract"] | None = None
    origin: Origin | None = None
    forward: Sign | None = None
    lpp_m: float | None = None
    frames: tuple[tuple[float, float], ...] = ()  # each a frame's number and its x_m
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    columns: tuple[str, ...] = ()  # headings in place of the file's; "" keeps one, "-" drops it
    sheet: str | None = None
    own: bool = False  # a table in a ship folder, where Keelwatch's conventions hold
    tcg_positive: Side | None = None
    grain_factor: Literal["included", "excluded"] | None = None  # the Grain Code's 1.12


OWN = TableOptions(stern_trim="negative", starboard_heel="positive", own=True)
