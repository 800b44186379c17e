"""A document as one printable HTML page, which needs no other file."""

from base64 import b64encode
from html import escape

from keelwatch.paperwork.document import Cell, Column, Document, Figure, Table, spelt

_STYLE = """
body { font: 8pt/1.25 system-ui, sans-serif; color: #000; background: #fff; margin: 1.5em; }
h1 { font-size: 13pt; margin: 0 0 .3em; }
h2 { font-size: 9.5pt; margin: .9em 0 .2em; break-after: avoid; }
dl { display: grid; grid-template-columns: repeat(auto-fill, minmax(15em, 1fr)); gap: .3em 1.5em; }
dl, ul { margin: .6em 0; }
dt { font-size: 7pt; color: #444; }
dd { margin: 0; min-height: 1.35em; font-weight: 600; border-bottom: 1px solid #bbb; }
dd, td, li { overflow-wrap: break-word; white-space: pre-line; }
ul { border: 1.5px solid; padding: .3em .5em .3em 2em; }
table { border-collapse: collapse; width: 100%; }
th, td { border: 1px solid #777; padding: .08em .4em; text-align: left; }
th { background: #eee; vertical-align: bottom; }
th small { display: block; font-weight: normal; }
tr, figure, footer, .short { break-inside: avoid; }
footer { break-before: avoid; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.total { font-weight: bold; }
figure { margin: 0; }
img { max-width: 100%; max-height: 110mm; }
footer { display: flex; gap: 3em; margin-top: 3.6em; }
footer p { flex: 1; margin: 0; border-top: 1px solid; padding-top: .3em; }
@media screen { body { font-size: 10pt; } }
@media print { body { margin: 0; } }
"""
_PAGE_NUMBER = (
    '@bottom-right { content: counter(page) " of " counter(pages); font: 7pt sans-serif; }'
)
_ON_EVERY_PAGE = "Ship", "Made", "Voyage", "Port", "Condition", "Status"
_MOST_ROWS_UNBROKEN = 12


def as_html(document: Document) -> str:
    facts = "".join(
        f"<div><dt>{_text(fact.label)}</dt><dd>{_text(fact.value, fact.decimals)}</dd></div>"
        for fact in document.facts
    )
    notes = "".join(f"<li>{_text(note)}</li>" for note in document.notes)
    signatures = "".join(
        f"<p>{_text(who)}: name, signature, date and time</p>" for who in document.signatures
    )
    paper = "A4 landscape" if document.landscape else "A4"
    parts = [
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">',
        f"<title>{_text(document.title)}</title>",
        f"<style>@page {{ size: {paper}; margin: 10mm; {_PAGE_NUMBER}",
        f"@bottom-left {{ content: {_css_text(_footing(document))}; font: 7pt sans-serif; }} }}",
        f"{_STYLE}</style></head><body>",
        f"<h1>{_text(document.title)}</h1>",
        facts and f"<dl>{facts}</dl>",
        notes and f"<ul>{notes}</ul>",
        *map(_table, document.tables),
        *map(_figure, document.figures),
        signatures and f"<footer>{signatures}</footer>",
        "</body></html>\n",
    ]
    return "\n".join(filter(None, parts))


def _footing(document: Document) -> str:
    """So that a loose page says what it is, and a plan's never passes for the ship's."""
    facts = (spelt(fact.value) for fact in document.facts if fact.label in _ON_EVERY_PAGE)
    return " · ".join(filter(None, (document.title, *facts)))


def _css_text(text: str) -> str:
    """A string in which no user's text can end the string or the style."""
    escaped = (each if each.isalnum() or each == " " else f"\\{ord(each):06x} " for each in text)
    return f'"{"".join(escaped)}"'


def _text(cell: Cell, decimals: int = 0) -> str:
    return escape(spelt(cell, decimals, grouped=True))


def _table(table: Table) -> str:
    # A column with figures stands to the right, with its heading and any words in it.
    kinds = [
        ' class="number"' if any(isinstance(row[at], int | float) for row in table.all_rows) else ""
        for at in range(len(table.columns))
    ]
    head = "".join(
        f"<th{kind}>{_text(column.title)}<small>{_text(column.unit)}</small></th>"
        for column, kind in zip(table.columns, kinds, strict=True)
    )
    rows = "\n".join(
        ("<tr>" if number < len(table.rows) else '<tr class="total">')
        + "".join(map(_cell, row, table.columns, kinds))
        + "</tr>"
        for number, row in enumerate(table.all_rows)
    )
    start = '<section class="short">' if len(table.rows) <= _MOST_ROWS_UNBROKEN else "<section>"
    return (
        f"{start}<h2>{_text(table.title)}</h2>"
        f"<table><thead><tr>{head}</tr></thead><tbody>\n{rows}</tbody></table></section>"
    )


def _cell(cell: Cell, column: Column, kind: str) -> str:
    return f"<td{kind}>{_text(cell, column.decimals)}</td>"


def _figure(figure: Figure) -> str:
    # As an image, nothing in the SVG can run or reach the page.
    source = "data:image/svg+xml;base64," + b64encode(figure.svg.encode()).decode()
    title = _text(figure.title)
    return f'<figure><h2>{title}</h2><img alt="{title}" src="{source}"></figure>'
