"""A document as one printable HTML page, which needs no other file."""

from base64 import b64encode
from html import escape

from keelwatch.paperwork.document import Cell, Column, Document, Figure, Table, spelt

_STYLE = """
body { font: 9pt/1.35 system-ui, sans-serif; color: #000; background: #fff; margin: 1.5em; }
h1 { font-size: 15pt; margin: 0 0 .5em; }
h2 { font-size: 11pt; margin: 1.2em 0 .3em; break-after: avoid; }
dl { display: grid; grid-template-columns: repeat(auto-fill, minmax(15em, 1fr)); gap: .4em 1.5em; }
dt { font-size: 8pt; color: #444; }
dd { margin: 0; min-height: 1.35em; font-weight: 600; border-bottom: 1px solid #bbb; }
dd, td, li { overflow-wrap: break-word; white-space: pre-line; }
ul { border: 1.5px solid; padding: .5em .5em .5em 2em; }
table { border-collapse: collapse; width: 100%; }
th, td { border: 1px solid #777; padding: .2em .4em; text-align: left; }
th { background: #eee; vertical-align: bottom; }
th small { display: block; font-weight: normal; }
tr, figure, footer { break-inside: avoid; }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.total { font-weight: bold; }
figure { margin: 0; }
img { max-width: 100%; max-height: 130mm; }
footer { display: flex; gap: 3em; margin-top: 4em; }
footer p { flex: 1; border-top: 1px solid; padding-top: .3em; }
@media print { body { margin: 0; } }
"""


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
        f"<style>@page {{ size: {paper}; margin: 10mm; }}{_STYLE}</style></head><body>",
        f"<h1>{_text(document.title)}</h1>",
        facts and f"<dl>{facts}</dl>",
        notes and f"<ul>{notes}</ul>",
        *map(_table, document.tables),
        *map(_figure, document.figures),
        signatures and f"<footer>{signatures}</footer>",
        "</body></html>\n",
    ]
    return "\n".join(filter(None, parts))


def _text(cell: Cell, decimals: int = 0) -> str:
    return escape(spelt(cell, decimals, grouped=True))


def _table(table: Table) -> str:
    head = "".join(
        f"<th>{_text(column.title)}<small>{_text(column.unit)}</small></th>"
        for column in table.columns
    )
    rows = "\n".join(
        ("<tr>" if number < len(table.rows) else '<tr class="total">')
        + "".join(map(_cell, row, table.columns))
        + "</tr>"
        for number, row in enumerate(table.all_rows)
    )
    return (
        f"<h2>{_text(table.title)}</h2>"
        f"<table><thead><tr>{head}</tr></thead><tbody>\n{rows}</tbody></table>"
    )


def _cell(cell: Cell, column: Column) -> str:
    start = '<td class="number">' if isinstance(cell, int | float) else "<td>"
    return f"{start}{_text(cell, column.decimals)}</td>"


def _figure(figure: Figure) -> str:
    # As an image, nothing in the SVG can run or reach the page.
    source = "data:image/svg+xml;base64," + b64encode(figure.svg.encode()).decode()
    title = _text(figure.title)
    return f'<figure><h2>{title}</h2><img alt="{title}" src="{source}"></figure>'
