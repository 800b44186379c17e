"""Changing ship.toml, with its comments kept. A change that would not load is not written."""

import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import tomlkit

from keelwatch.commissioning.files import write_whole
from keelwatch.commissioning.starter import EXAMPLE_MARK
from keelwatch.errors import InputError
from keelwatch.settings import validate
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Particulars
from keelwatch.toml_text import read_toml_text


class Particular(NamedTuple):
    key: str  # a dot leads into a table
    label: str
    unit: str  # none for words
    called: str  # a pattern for its label in a pasted table


# Where a label fits two, the first is meant.
PARTICULARS = (
    Particular("name", "Name", "", r"^(ship.?s? |vessel )?name$"),
    Particular("type", "Type", "", r"^(ship |vessel )?type"),
    Particular("loa_m", "Length overall", "m", r"^l\.? ?o\.? ?a\b|over ?all"),
    Particular("lpp_m", "Length, perpendiculars", "m", r"^l\.?(pp|b\.?p)\b|perpendic|b\.?p\b"),
    Particular("breadth_m", "Breadth, moulded", "m", r"^(b|beam)$|breadth"),
    Particular("depth_m", "Depth, moulded", "m", r"^d$|depth"),
    Particular("summer_draft_m", "Summer draft, moulded", "m", r"summer.*dra|dra.*summer"),
    Particular("tables.water_density_t_m3", "Water density of the tables", "t/m³", r"density"),
    Particular("lightship.lcg_m", "Lightship LCG", "m", r"\blcg\b"),
    Particular("lightship.tcg_m", "Lightship TCG", "m", r"\btcg\b"),
    Particular("lightship.vcg_m", "Lightship VCG", "m", r"\b(vcg|kg)\b"),
    Particular(
        "lightship.mass_t", "Lightship mass", "t", r"^light ?(ship|weight)( mass| weight)?$"
    ),
)


def examples(ship: Ship) -> list[str]:
    """The keys that still have the starting folder's example."""
    lines = read_toml_text(ship.folder / "ship.toml").splitlines()
    return [line.partition("=")[0].strip() for line in lines if EXAMPLE_MARK in line]


def set_particulars(ship: Ship, values: Mapping[str, Any]) -> None:
    """By the keys of `PARTICULARS`, and `frames`."""
    with _editing(ship) as document:
        for path, value in values.items():
            table, _, key = path.rpartition(".")
            keys = document.setdefault(table, tomlkit.table()) if table else document
            keys[key] = _inline(value)
            if EXAMPLE_MARK in keys.item(key).trivia.comment:
                keys.item(key).trivia.comment = keys.item(key).trivia.comment_ws = ""


def describe_listed(ship: Ship, facts_by_id: Mapping[str, Mapping[str, Any]]) -> None:
    """Give keys to tanks and holds that ship.toml has."""
    with _editing(ship) as document:
        for entry in (*document.get("tanks", ()), *document.get("holds", ())):
            for key, value in facts_by_id.get(entry["id"], {}).items():
                if (key, value) != ("use", "hold") or "use" in entry:
                    entry[key] = _inline(value)


@contextmanager
def _editing(ship: Ship) -> Iterator[Any]:
    path = ship.folder / "ship.toml"
    try:
        document = tomlkit.parse(read_toml_text(path))
    except tomlkit.exceptions.TOMLKitError as error:
        raise InputError(f"{path}: {error}. Correct it.") from error
    yield document
    text = tomlkit.dumps(document)
    validate(tomllib.loads(text), Particulars, "Nothing was changed")
    write_whole(path, text)


def _inline(value: Any) -> Any:
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array.multiline(True)
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update(value)
        return table
    return value
