"""One tank of 100 m³ a metre, in each kind of file."""

import io

import pytest

from keelwatch.errors import InputError
from keelwatch.tables.lookup import Level, look_up_volume
from keelwatch.tables.options import TableOptions
from keelwatch.tables.reader import label, read_tables
from tests.support import books

HEADER = [["Sounding", "Volume", "VCG"], ["cm", "m3", "m"]]
ROWS = [[50 * n, 50.0 * n, n / 4] for n in range(8)]


@pytest.fixture
def volume_m3(tmp_path):
    def look(data, sounding_m, **options):
        (path := tmp_path / "book").write_bytes(data)
        return look_up_volume(path, TableOptions(**options), Level(sounding_m)).figures["volume_m3"]

    return look


@pytest.mark.parametrize("form", books.WORKBOOKS)
def test_a_workbook_of_any_age_is_read_and_a_hidden_sheet_only_by_name(volume_m3, form):
    old = [*HEADER, *([cm, 2 * m3, m] for cm, m3, m in ROWS)]
    data = books.WORKBOOKS[form]({"1P": [*HEADER, *ROWS], "Old": old}, hidden=["Old"])
    assert (volume_m3(data, 1.25), volume_m3(data, 1.25, sheet="old")) == (125, 250)


@pytest.mark.parametrize("form", books.WORKBOOKS)
@pytest.mark.parametrize("row", [3, 7])
def test_a_formulas_error_is_named_by_its_cell(volume_m3, form, row):
    rows = [[None, *each] for each in (*HEADER, *ROWS)]
    rows[2 + row][2] = "#REF!"
    with pytest.raises(InputError, match=rf"sheet '1P', cell C{row + 3}"):
        volume_m3(books.WORKBOOKS[form]({"1P": rows}), row / 2)


@pytest.mark.parametrize("turned", [False, True])
def test_a_pdf_is_read_by_where_its_words_stand(volume_m3, turned):
    pages = [[["No.1 Ballast Tank"], *HEADER, *ROWS[n : n + 4], [f"Page {n}"]] for n in (0, 4)]
    assert volume_m3(books.pdf(pages, turned), 1.75) == 175


def test_a_pdf_from_another_program_is_read_without_its_watermark(volume_m3):
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    page = Figure(figsize=(8, 4))
    for line, row in enumerate([*HEADER, *ROWS]):
        for column, cell in enumerate(row):
            page.text(0.2 + 0.2 * column, 0.9 - 0.07 * line, str(cell), ha="right")
    page.text(0.25, 0.3, "APPROVED 2019 17", rotation=35, size=20)
    with rc_context({"pdf.fonttype": 42}):
        page.savefig(saved := io.BytesIO(), format="pdf")
    assert volume_m3(saved.getvalue(), 3.25) == 325


def test_an_empty_cell_in_a_pdf_does_not_move_its_neighbours(volume_m3):
    rows = [[cm, m3 + 1 if cm < 200 else None, m3, m3 + 2] for cm, m3, _ in ROWS]
    assert volume_m3(books.pdf([[["Sounding cm", "1A", "0", "1F"], *rows]]), 3) == 300


@pytest.mark.parametrize("header", [HEADER, [["Sounding cm", "Volume m3", "VCG m"]]])
def test_a_first_row_with_an_empty_cell_is_not_taken_for_a_row_of_trims(volume_m3, header):
    with pytest.raises(InputError, match="it is empty"):
        volume_m3(books.pdf([[*header, [0, None, 1], *ROWS[1:]]]), 0.25)


def test_a_last_volume_that_may_be_a_formulas_error_is_not_dropped_in_silence(tmp_path):
    (path := tmp_path / "book").write_bytes(books.xls({"1P": [*HEADER, *ROWS, [400, "#REF!"]]}))
    assert "no formula's error" in look_up_volume(path, TableOptions(), Level(1)).warnings[0]


def test_a_fault_in_a_pdf_is_named_by_its_page(volume_m3):
    with pytest.raises(InputError, match=r"page 2, line 9.*'2O0.0' is not a number"):
        volume_m3(books.pdf([[*HEADER, *ROWS[:4]], [*HEADER, [200, "2O0.0", 1], *ROWS[5:]]]), 2)


def test_tanks_side_by_side_in_a_pdf_are_told_apart(tmp_path):
    rows = [["1 Port", None, None, "1 Stbd"], *(row + row for row in (*HEADER, *ROWS))]
    (path := tmp_path / "book").write_bytes(books.pdf([rows]))
    tables = read_tables(path, TableOptions())
    assert [(label(each), len(each.lines)) for each in tables] == [("1 Port", 8), ("1 Stbd", 8)]


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (books.pdf([books.SCAN] * 2), "is a scan.*OCR"),
        (b"\x89PNG\r\n\x1a\n\0\0", "a picture.*OCR"),
        (b'\xef\xbb\xbf {"4P": {"0": 0.0}}', "JSON is not read. Export"),
        (b"[[0, 0], [1, 10]]", "JSON is not read. Export"),
        (b"SQLite format 3\0", "a database.*Export"),
        (b"<html><table>", "web page.*xlsx"),
        (books.packed({"1P.csv": "0,0"}), "an archive. Unpack"),
        (books.packed({"word/document.xml": ""}), "Word document. Save it as PDF"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_file_that_is_not_read_is_called_what_it_is(volume_m3, data, said):
    with pytest.raises(InputError, match=said):
        volume_m3(data, 1)


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: books.pdf([b""] * 2001), "2,000 pages"),
        (lambda: books.xls({"A": [[1]] + [[]] * 9000 + [[None] * 255 + [1]]}), "2,000,000 cells"),
        (lambda: books.ods({"A": [[1]]}, repeats=1001), "1,000 columns"),
        (lambda: books.ods({"A": [[1]]}, repeats=16_000), "within 512 MB|which is the limit"),
        (lambda: books.xlsb({"A": [[1], *[[]] * 99_999, [None] * 9999 + [1]]}), "within 512 MB"),
        (lambda: books.packed({"content.xml": bytes(97 << 20)}), "96 MB when unpacked"),
    ],
)
def test_a_small_file_that_unfolds_past_a_limit_is_refused(volume_m3, make, said):
    with pytest.raises(InputError, match=said):
        volume_m3(make(), 1)
