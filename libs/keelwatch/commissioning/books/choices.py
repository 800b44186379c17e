"""What a person has said about a book, kept in a file so that the import can be repeated."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import tomlkit
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from keelwatch.commissioning.books.facts import TankFacts
from keelwatch.commissioning.books.sources import Source
from keelwatch.commissioning.clean_tables import KINDS, SOUNDINGS
from keelwatch.commissioning.files import write_whole
from keelwatch.errors import suggest
from keelwatch.settings import Format, Name, Positive, Settings, read_settings, validate
from keelwatch.tables.conversion.positions import parse_frames
from keelwatch.tables.options import Origin, Side, Sign, TableOptions
from keelwatch.tables.vocabulary import SIZES

CHOICES_FILE = "import.toml"
EVERY_OTHER_COLUMN = "*"
LEFT_OUT = "-"


def _one_of(*choices: str) -> AfterValidator:
    def check(text: str) -> str:
        if text not in choices:
            raise ValueError(f"there is no '{text}'. {suggest(text, choices)}")
        return text

    return AfterValidator(check)


def _frames(text: str) -> str:
    parse_frames(text)
    return text


_Length = Annotated[str, _one_of(*SIZES["m"])]
_Correction = Annotated[str, _one_of(*SIZES["m"], *SIZES["m3"])]


class Options(Settings):
    """The options of `ship import`, under the same names."""

    level_unit: _Length | None = None
    volume_unit: Annotated[str, _one_of(*SIZES["m3"])] | None = None
    trim_unit: _Length | None = None
    stern_trim: Sign | None = None
    starboard_heel: Sign | None = None
    tcg_positive: Side | None = None
    trim_correction: _Correction | None = None
    heel_correction: _Correction | None = None
    corrections: Literal["add", "subtract"] | None = None
    origin: Origin | None = None
    forward: Sign | None = None
    frames: Annotated[str, AfterValidator(_frames)] | None = None  # as in "0=0,12=7.2"
    decimal: Literal["point", "comma"] | None = None
    grain_factor: Literal["included", "excluded"] | None = None

    def over(self, options: TableOptions) -> TableOptions:
        given = self.model_dump(exclude_none=True)
        if self.frames:
            given["frames"] = parse_frames(self.frames)
        return replace(options, **given)


class ColumnChoice(Settings):
    means: str | None = None  # a heading such as "sounding cm", or "-" to leave it out
    times: Positive = 1.0  # a factor for its figures


_Column = Annotated[
    ColumnChoice, BeforeValidator(lambda said: {"means": said} if isinstance(said, str) else said)
]


class TableChoice(Settings):
    """For each part that `part` and `like` both fit. With neither, it is for all."""

    # A part's id, name, sheet or file. * stands for any text.
    part: str | None = Field(default=None, min_length=1)
    like: tuple[str, ...] | None = None  # a part's `like`: the keys of all its columns
    skip: str | None = None  # why it is not wanted. "" takes an earlier skip back
    kind: Annotated[str, _one_of(SOUNDINGS, *KINDS)] | None = None
    tank: Name | None = None  # the id of its tank or hold
    trim_m: float | None = None  # that all of it is for; negative by the stern
    mode: Literal["sea", "harbour"] | None = None
    columns: dict[str, _Column] = Field(default_factory=dict)  # by key; * is every other one
    options: Options = Options()

    def fits(self, names: Iterable[str], like: tuple[str, ...]) -> bool:
        pattern = ".*".join(map(re.escape, (self.part or "*").strip().split("*")))
        named = any(re.fullmatch(pattern, name.strip(), re.IGNORECASE) for name in names)
        return named and self.like in (None, like)

    def then(self, later: "TableChoice") -> "TableChoice":
        """Both in one. Where they differ, the later counts."""
        ours, theirs = (each.model_dump(exclude_none=True) for each in (self, later))
        tables = {key: ours[key] | theirs[key] for key in ("columns", "options")}
        return TableChoice.model_validate(ours | theirs | tables)


class Correction(Settings):
    """A cell as it should be. With no column, it is a whole line, and "" removes that."""

    file: str  # as a part names it
    sheet: str | None = None
    line: int = Field(ge=1)  # or a workbook's row
    column: int | None = Field(default=None, ge=1)
    was: str  # if the file no longer has this there, the correction is refused
    now: str = Field(max_length=10_000)

    @property
    def place(self) -> tuple[str, str | None, int, int | None]:
        return self.file, self.sheet, self.line, self.column

    @model_validator(mode="after")
    def _is_one_line(self) -> Self:
        if "\n" in self.now or "\r" in self.now:
            raise ValueError("'now' must be one line of text")
        return self


class Choices(Settings):
    """Each method returns new choices, and raises InputError for one that cannot be."""

    format: Format = 1
    sources: tuple[str, ...] = ()  # files or folders, from the folder of this file
    tables: tuple[TableChoice, ...] = Field(default=(), max_length=5000)  # later ones count
    tanks: dict[Name, TankFacts] = Field(default_factory=dict)  # by id; these go before titles
    corrections: tuple[Correction, ...] = Field(default=(), max_length=20_000)

    def choose(self, **keys: Any) -> "Choices":
        """Add a `TableChoice` with these keys."""
        new = validate(keys, TableChoice, "the choice")
        same = [each for each in self.tables[-1:] if (each.part, each.like) == (new.part, new.like)]
        kept = self.tables[: len(self.tables) - len(same)]
        return self.model_copy(update={"tables": (*kept, same[0].then(new) if same else new)})

    def describe(self, tank_id: str, **keys: Any) -> "Choices":
        """Add `TankFacts` with these keys."""
        facts = validate(keys, TankFacts, f"tank '{tank_id}'").over(self.tanks.get(tank_id))
        return self.model_copy(update={"tanks": self.tanks | {tank_id: facts}})

    def correct(self, **keys: Any) -> "Choices":
        """Add a `Correction` with these keys. A second one of a cell keeps the first's `was`."""
        new = validate(keys, Correction, "the correction")
        was = next((each.was for each in self.corrections if each.place == new.place), new.was)
        kept = [each for each in self.corrections if each.place != new.place]
        kept += [new.model_copy(update={"was": was})] if new.now != was else []
        return self.model_copy(update={"corrections": tuple(kept)})

    def source_paths(self, path: Path) -> list[Path]:
        """`path` is the file that these choices were read from."""
        return [Path(os.path.normpath(path.resolve().parent / each)) for each in self.sources]


def read_choices(path: Path) -> Choices:
    return read_settings(path, Choices)


def save_choices(path: Path, choices: Choices, sources: Sequence[Source] = ()) -> None:
    """With `sources`, the file also says where the book is."""
    given = dict.fromkeys(each.given.resolve() for each in sources)
    places = [Path(os.path.relpath(each, path.resolve().parent)).as_posix() for each in given]
    keys: dict[str, Any] = {"format": choices.format, "sources": places or [*choices.sources]}
    keys |= choices.model_dump(mode="json", exclude_defaults=True, exclude={"sources"})
    for table in keys.get("tables", ()):
        if "columns" in table:
            table["columns"] = {key: _column(each) for key, each in table["columns"].items()}
    title = "# What was chosen for the yard's book. 'keelwatch ship import' takes this file.\n"
    write_whole(path, title + tomlkit.dumps(keys))


def _column(keys: Mapping[str, Any]) -> object:
    if set(keys) == {"means"}:
        return keys["means"]
    inline = tomlkit.inline_table()
    inline.update(keys)
    return inline
