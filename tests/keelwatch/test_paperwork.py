import csv
import io
import re
from datetime import datetime, timedelta, timezone
from html.parser import HTMLParser

import pytest
from openpyxl import load_workbook

from keelwatch.errors import InputError
from keelwatch.paperwork import Column, Document, Fact, Figure, Table, render, write

AWKWARD = ["=1+1", "<script>alert(1)</script>", "#N/A", "@SUM(A1)", '"Þór", & co', "-5"]


def document_saying(text):
    return Document(
        title=text,
        facts=[Fact(text, text)],
        tables=[Table(text, [Column(text), Column("Mass", "t", 1)], [[text, -1234.56]])],
        figures=[Figure(text, f"<svg>{text}</svg>")],
        notes=[text],
        signatures=[text],
    )


def cells_of(document):
    sheet = load_workbook(io.BytesIO(render(document, "xlsx"))).active
    return [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]


@pytest.mark.parametrize("text", AWKWARD)
def test_text_stays_text_in_a_workbook_and_numbers_stay_numbers(text):
    cells = cells_of(document_saying(text))
    assert [cell.data_type for cell in cells if cell.value == text] == ["s"] * 7
    assert [cell.value for cell in cells if cell.data_type != "s"] == [-1234.56]


def test_each_printed_page_names_the_paper_and_no_name_can_end_the_style():
    facts = [Fact("Ship", '"}</style>'), Fact("Trim", "none"), Fact("Status", "A plan")]
    style = render(Document("Condition", facts), "html").decode().partition("</style>")[0]
    footing = re.search('@bottom-left { content: "(.*)";', style)[1]
    read = re.sub(r"\\(\w{6}) ", lambda code: chr(int(code[1], 16)), footing)
    assert read == 'Condition · "}</style> · A plan'


@pytest.mark.parametrize("text", AWKWARD)
def test_text_stays_text_on_the_page(text):
    tags, texts = [], []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, _: tags.append(tag)
    parser.handle_data = texts.append
    parser.feed(render(document_saying(text), "html").decode())
    assert not {"script", "svg"} & set(tags)
    assert texts.count(text) == 9
    assert "-1,234.6" in texts


def test_csv_starts_with_its_header_and_runs_no_formula():
    rows = list(csv.reader(io.StringIO(render(document_saying("=1+1"), "csv").decode("utf-8-sig"))))
    assert rows[:2] == [["'=1+1", "Mass, t"], ["'=1+1", "-1234.6"]]
    assert not any(field.startswith("=") for row in rows for field in row)


def test_times_are_utc_and_what_no_format_can_hold_is_marked():
    noon = datetime(2026, 3, 1, 12, tzinfo=timezone(timedelta(hours=2)))
    document = Document("Log", [Fact("At", noon), Fact("Mass", float("nan")), Fact("By", "a\0b")])
    at, mass, by = (cell.value for cell in cells_of(document)[2::2])
    assert (at.isoformat(), mass, by) == ("2026-03-01T10:00:00", "unknown", "a\ufffdb")
    assert "2026-03-01 10:00:00 UTC" in render(document, "html").decode()


@pytest.mark.parametrize(("name", "cure"), [("a.pdf", r"\.xlsx"), ("none/a.csv", "the folder")])
def test_a_file_that_cannot_be_written_gets_its_cure(tmp_path, name, cure):
    with pytest.raises(InputError, match=cure):
        write(Document("Log"), tmp_path / name)
