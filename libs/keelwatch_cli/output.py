"""Printing for people and for programs. Users' text is never read as markup."""

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any

from pydantic_core import to_jsonable_python
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")

console = Console(markup=False, highlight=False, emoji=False)


def print_json(value: Mapping[str, Any]) -> None:
    print(json.dumps(to_jsonable_python(value), allow_nan=False))


def plain(text: str, style: str = "") -> Text:
    """Text that cannot move the cursor or change colours."""
    return Text(_CONTROL.sub(" ", text), style)


def say(text: str, style: str = "") -> None:
    console.print(plain(text, style), soft_wrap=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}", "yellow")


def table(*headings: str) -> Table:
    """A heading that starts with > stands over figures."""
    made = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for heading in headings:
        right = heading.startswith(">")
        made.add_column(
            heading.removeprefix(">"), justify="right" if right else "left", overflow="fold"
        )
    return made


def figure(value: float | None, decimals: int = 0) -> str:
    """Unknown is never shown as zero."""
    return "?" if value is None else f"{value:z.{decimals}f}"
