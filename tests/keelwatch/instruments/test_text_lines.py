import pytest

from keelwatch.errors import InputError
from keelwatch.instruments.text_layout import TextLayout
from keelwatch.instruments.text_lines import LineReader
from keelwatch.settings import validate

ULLAGE = {"signal": "tank.*.ullage", "column": "Ullage", "unit": "mm"}
TEMPERATURE = {"signal": "tank.*.temperature", "column": "Temp", "unit": "C"}
BY_TANK = {"tank_column": "Tank", "tanks": {"COT 1P": "1P"}, "points": [ULLAGE, TEMPERATURE]}
LEVELS = [
    {"signal": f"tank.{id}.ullage", "column": n, "unit": "m"} for id, n in (("A", 2), ("B", 3))
]


def reader(*headers, **keys):
    lines = LineReader(validate(keys, TextLayout, "it"))
    for header in headers:
        assert lines.read(header).cells == ()
    return lines


def values(lines, text):
    return [cell.value for cell in lines.read(text).cells]


@pytest.mark.parametrize(
    ("keys", "headers", "text"),
    [
        ({}, [b"Tank,Ullage,Temp"], b"COT 1P,1250,-3.5"),
        ({}, [b"\xef\xbb\xbfTEMP [\xc2\xb0C], tank ,Ullage (mm),"], b"-3.5, cot 1p ,+01250,"),
        ({}, [b"Tank,Ullage,Temp", b",mm,\xb0C"], b"\x02COT 1P,1250 mm,-3.5\xb0C\x03"),
        ({"delimiter": ";", "decimal": ","}, [b"Tank;Ullage;Temp"], b"COT 1P;1250,0;-3,5"),
        ({"decimal": ","}, [b'"Tank","Ullage","Temp"'], b'"COT 1P","1250","-3,5"'),
        ({"delimiter": " "}, [b" Tank   Ullage\tTemp"], b'"COT 1P"   1.25E3  -3.5 '),
        ({"delimiter": "\t"}, [b"Tank\tUllage\tTemp"], b"COT 1P\t1250\t-3.5"),
    ],
)
def test_a_line_for_each_tank_is_read_however_it_is_written(keys, headers, text):
    cells = reader(*headers, **BY_TANK, **keys).read(text).cells
    expected = {"tank.1P.ullage": 1.25, "tank.1P.temperature": -3.5}
    assert {cell.signal: cell.value for cell in cells} == expected


def test_one_line_for_all_tanks_needs_no_header_and_bears_one():
    lines = reader(b"Time,1P level,2P level", points=LEVELS, columns=3)
    assert values(lines, b"12:00:01,1.5,2.5") == [1.5, 2.5]


@pytest.mark.parametrize(
    "cell", ["", "---", "ERR", "#DIV/0!", "N/A", "NaN", "-9999", "-999.9 mm", "99999"]
)
def test_a_blank_or_a_sentinel_is_no_value_and_spoils_no_other(cell):
    assert values(reader(b"Tank,Ullage,Temp", **BY_TANK), f"COT 1P,{cell},20".encode()) == [
        None,
        20,
    ]


def test_a_systems_own_sentinels_and_status_are_heeded():
    point = LEVELS[0] | {"sentinels": [9.999], "valid": {"column": 1, "when": ["OK", 0]}}
    lines = reader(points=[point], columns=2)
    texts = b"ok,1.5", b"00,1.5", b"HOLD,1.5", b",1.5", b"OK,9.9990"
    assert [values(lines, text) for text in texts] == [[1.5], [1.5], [None], [None], [None]]


@pytest.mark.parametrize(
    "text",
    [
        b"COT 1P,1250",
        b"COT 1P,12COT 1P,1250,20",
        b"COT 1P,1,250,20",
        b'COT 1P,"1,250",20',
        b'COT 1P,1250,"20',
        b"COT 1P,12x0,20",
        b"COT 1P,12 50,20",
        b"COT 1P,1.2.5,20",
        b"COT 1P,1250,20.",
        b"COT 1P,1.25 m,20",
        b"COT 1P,12\x0050,20",
        b"COT 1P,1_250,inf",
        b"COT 1P,1250,20" + b" " * 20_000,
    ],
    ids=lambda text: repr(text[:25]),
)
def test_a_cut_or_garbled_line_is_rejected(text):
    with pytest.raises(ValueError, match=r"\w"):
        reader(b"Tank,Ullage,Temp", **BY_TANK).read(text)


@pytest.mark.parametrize("keys", [{"decimals": 3}, {"checksum": True}])
def test_decimals_or_a_checksum_show_a_line_that_is_cut_anywhere(keys):
    has_checksum = "checksum" in keys
    points = [point | ({} if has_checksum else keys) for point in LEVELS]
    lines = reader(points=points, columns=3, checksum=has_checksum)
    text = b"$TG,1.500,2.500" + b"*10" * has_checksum
    assert values(lines, text) == [1.5, 2.5]
    for length in range(1, len(text)):
        if text[:length] != b"$TG,1.500,":  # which has a blank, and so no value
            with pytest.raises(ValueError, match=r"columns|decimals|checksum"):
                lines.read(text[:length])


def test_a_new_header_moves_the_columns():
    lines = reader(b"Tank,Ullage,Temp", b"Tank,Temp,Ullage", **BY_TANK)
    assert values(lines, b"COT 1P,20,1250") == [1.25, 20]


@pytest.mark.parametrize(
    "header",
    [b"Tank,Level,Temp", b"Name,Level,Heat", b"Tank,Ullage (cm),Temp", b",cm,C", b"Tank,Temp,Temp"],
)
def test_a_header_that_does_not_fit_stops_the_reading(header):
    lines = reader(b"Tank,Ullage,Temp", **BY_TANK)
    for text in (header, b"COT 1P,1250,20"):
        with pytest.raises(ValueError, match="the header"):
            lines.read(text)


def test_another_tanks_line_is_counted_and_not_read():
    line = reader(b"Tank,Ullage,Temp", **BY_TANK).read(b"COT 11P,1250,20")
    assert (line.cells, line.unread) == ((), "tank COT 11P")


@pytest.mark.parametrize(
    ("keys", "cure"),
    [
        ({"points": LEVELS}, "how many columns"),
        ({"points": LEVELS, "columns": 2}, "past the last"),
        ({"points": [ULLAGE]}, "tank_column"),
        ({"points": [LEVELS[0] | {"column": 0}], "columns": 2}, "counted from 1"),
        ({"points": [{"signal": "tank.A.ullage", "column": "A"}]}, "what unit"),
    ],
)
def test_a_layout_that_cannot_work_is_refused_with_its_cure(keys, cure):
    with pytest.raises(InputError, match=cure):
        reader(**keys)
