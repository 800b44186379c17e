"""The report of `ship import`: a summary that fits one screen, and then each part."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from textwrap import shorten, wrap
from typing import Any, get_args

from keelwatch.commissioning.books.page_numbers import page_span
from keelwatch.commissioning.books.parts import Outcome, Part
from keelwatch.commissioning.books.reading import Book
from keelwatch.commissioning.books.unfinished import RECORD_FILE, read_record
from keelwatch.commissioning.clean_tables import SOUNDINGS
from keelwatch_cli.output import console, plain, say, table, warn

_MOST_COLUMNS_SHOWN, _MOST_PROBLEMS_SHOWN = 24, 40
_MOST_PROBLEMS_OF_MANY = 5  # for each part, in a book of many
_MOST_IN_FULL = 3  # in a larger book, like tables show their columns once
_MOST_REASONS, _WIDTH = 4, 78


def book_json(book: Book) -> dict[str, Any]:
    reports = [(part, _part_json(part, book)) for part in book.parts]
    return {
        "summary": {outcome: len(book.with_outcome(outcome)) for outcome in get_args(Outcome)},
        "tables": [report for part, report in reports if not part.skipped],
        "skipped": [report for part, report in reports if part.skipped],
        "warnings": book.warnings,
    }


def print_book(book: Book) -> None:
    is_many = len(book.parts) > 1
    if is_many:
        for line, style in _summary(book):
            say(line, style)
        say("")
    warn(book.warnings)
    shown: dict[object, str] = {}
    for part in book.parts:
        reading = tuple(part.read_as.items()) if len(book.parts) > _MOST_IN_FULL else part.id
        _print_part(part, book, shown.get(reading))
        shown.setdefault(reading, part.name)
    say(_count(book), "bold")


def _count(book: Book) -> str:
    imported, refused = len(book.with_outcome("imported")), len(book.with_outcome("refused"))
    count = f"{imported} of {imported + refused}"
    if book.ship is None:
        return f"{count} can be imported. To write, give SHIP."
    if read_record(book.ship.folder):
        return f"{count} imported. The ship is not whole: see {RECORD_FILE}."
    return f"{count} imported. Next: keelwatch ship check." if imported else f"{count} imported."


def _summary(book: Book) -> Iterator[tuple[str, str]]:
    """At most 23 lines, none wider than a terminal."""
    imported, refused, skipped = map(book.with_outcome, get_args(Outcome))
    yield _count(book), "bold"
    kinds = Counter((part.kind or "").replace("_", " ") for part in imported)
    if kinds:
        listed = (f"{kind} ({count})" for kind, count in kinds.items())
        yield _listed("Imported" if book.ship else "Can be imported", listed), "green"
    reasons = defaultdict(list)
    for part in refused:
        reasons[_kind_of_reason(part)].append(part)
    for parts in sorted(reasons.values(), key=len, reverse=True)[:_MOST_REASONS]:
        yield _named("Refused", parts), "red"
        yield from ((f"  {line}", "") for line in wrap(_reason(parts[0]), _WIDTH - 2, max_lines=3))
    if len(reasons) > _MOST_REASONS:
        yield "Others are refused for other reasons, below.", "red"
    groups = {
        "Skipped": skipped,
        "To finish in ship.toml": [part for part in imported if part.to_do],
        "With warnings": [part for part in imported if part.warnings],
        "With corrected cells": [part for part in imported if part.corrections],
    }
    yield from ((_named(title, parts), "yellow") for title, parts in groups.items() if parts)


def _reason(part: Part) -> str:
    """Without the file's path, which the line above it stands for."""
    return re.sub(rf"{re.escape(str(part.path))}[,:]? ?", "", part.reason or "")


def _kind_of_reason(part: Part) -> str:
    return re.sub(r"'[^']*'|[-\d.]+", "", _reason(part).partition(": ")[2] or _reason(part))


def _named(title: str, parts: Sequence[Part]) -> str:
    return _listed(f"{title} ({len(parts)})", (part.name for part in parts))


def _listed(title: str, names: Iterable[str]) -> str:
    return shorten(f"{title}: {', '.join(names)}", _WIDTH, placeholder=" ...")


def _source(part: Part) -> str:
    is_all_of_it = part.name in (part.sheet_name, part.file, part.path.stem)
    return part.where if is_all_of_it else f"{part.where}, '{part.name}'"


def _part_json(part: Part, book: Book) -> dict[str, Any]:
    is_written = book.ship and part.outcome == "imported"
    read_as = part.read_as
    return {
        "source": _source(part),
        "part": part.id,
        "outcome": part.outcome,
        "reason": part.reason,
        "lines": part.lines,
        "pages": part.pages,
        "kind": part.kind,
        "tank": part.tank and {"id": part.tank, **part.facts.model_dump(exclude_none=True)},
        "form": part.sheet and part.sheet.form,
        "rows": len(part.table.lines) if part.table else 0,
        "columns": [
            {
                "heading": column.heading,
                "read_as": read_as[column.key],
                "first": column.cells[0],
                "last": column.cells[-1],
            }
            for column in part.columns
        ],
        "clean": _ends(part),
        "corrections": part.corrections,
        "written": part.destination if is_written else None,
        "to_do": part.to_do,
        "warnings": part.warnings,
        "problems": [] if part.skipped else part.problems,
    }


def _ends(part: Part) -> dict[str, tuple[str, str]]:
    """Each clean column's first and last figure, in the order in which the file has them."""
    clean = part.clean
    if not clean or not clean.rows[1:] or clean.source.row_sources or part.problems:
        return {}
    header, first, last = clean.rows[0], clean.rows[1], clean.rows[-1]
    for column in clean.source.columns:
        if clean.kind == SOUNDINGS and clean.uses.get(column.name) == header[0]:
            if (column.values[0] < column.values[-1]) != (float(first[0]) < float(last[0])):
                first, last = last, first
            break
    return dict(zip(header, zip(first, last, strict=True), strict=True))


def _print_part(part: Part, book: Book, read_like: str | None) -> None:
    say(_source(part), "bold")
    if part.skipped:
        say(f"Skipped: {part.skipped}.")
        say("")
        return
    if part.table:
        pages = f", {page_span(*part.pages)}" if part.pages else ""
        count = len(part.table.lines)
        say(f"{part.kind or 'unknown'}: {count} rows, from {part.table.form}{pages}")
        if read_like:
            say(f"Its columns are read as those of '{read_like}'.")
        else:
            _print_columns(part)
    if facts := part.facts.model_dump(exclude_none=True, exclude={"name"}):
        gauge = facts.pop("gauge", {})
        listed = [f"{key} {value}" for key, value in facts.items()]
        say(", ".join([*listed, *(f"gauge {key} {value}" for key, value in gauge.items())]))
    for each in part.corrections:
        say(f"Corrected, line {each.line}: '{each.was}' to '{each.now}'")
    warn(part.warnings)
    most = _MOST_PROBLEMS_SHOWN if len(book.parts) <= _MOST_IN_FULL else _MOST_PROBLEMS_OF_MANY
    for problem in part.problems[:most]:
        say(f"Refused: {problem}", "red")
    if len(part.problems) > most:
        say(f"And {len(part.problems) - most} more problems, which --json lists.", "red")
    if book.ship and not part.problems:
        say(f"Written to {part.destination}", "green")
    if part.to_do:
        say(f"To do: {part.to_do}.", "yellow")
    say("")


def _print_columns(part: Part) -> None:
    rows, read_as, ends = (
        table("Heading", "Its figures", "Read as", "Which gives"),
        part.read_as,
        _ends(part),
    )
    for column in part.columns[:_MOST_COLUMNS_SHOWN]:
        use = read_as[column.key]
        cells = (
            column.heading,
            f"{column.cells[0]} to {column.cells[-1]}",
            use or ("?" if part.problems else "left out"),
            " to ".join(ends.get(use or "", ())),
        )
        rows.add_row(*map(plain, cells))
    console.print(rows)
