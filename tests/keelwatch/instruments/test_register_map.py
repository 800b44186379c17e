import pytest

from keelwatch.errors import InputError
from keelwatch.instruments.diagnosis import overlaps
from keelwatch.instruments.register_map import read_register_map
from keelwatch.instruments.registers import Point, merge_requests
from keelwatch.instruments.sentence_rate import SentenceRate
from tests.support import ships


@pytest.fixture
def read(tmp_path):
    ship = ships.barge(tmp_path / "ship", cargo=("1P", "11P"))

    def read(text, **options):
        (tmp_path / "map.csv").write_text(text, encoding="cp1252")
        return read_register_map(tmp_path / "map.csv", ship, **options)

    return read


def test_a_vendors_map_becomes_points_and_what_is_no_reading_is_left_out(read):
    rows, numbering, problems = read(
        "Gauging system;;;;;\n"
        "Modbus address;Description;Data type;Scale;Unit;Byte order\n"
        "40001;No.1 COT Port ullage;REAL;1;m;Word swap\n"
        "30003;TK11P_Temp;INT;0,1;°C;\n"
        "40004;Manifold M1 pressure;UINT;1/100;barg;\n"
        "40005.3;Tank 1P high level alarm;BIT;;;\n"
        "40006;Tank 1P ullage alarm limit;UINT;1;mm;\n"
        "40007;Ballast tank 1P level;UINT;1;mm;\n"
        "40008;Draught fwd;UINT;1;cm;\n"
    )
    assert (numbering, problems) == ("modicon", [])
    assert [row.point for row in rows] == [
        {
            "signal": "tank.1P.ullage",
            "register": 0,
            "type": "float32",
            "order": "CDAB",
            "unit": "m",
        },
        {
            "signal": "tank.11P.temperature",
            "register": 2,
            "area": "input",
            "type": "int16",
            "scale": 0.1,
            "unit": "°C",
        },
        {
            "signal": "manifold.M1.pressure",
            "register": 3,
            "type": "uint16",
            "scale": 0.01,
            "unit": "bar",
        },
        {"signal": "tank.1P.high_switch", "register": 4, "bit": 3},
        None,
        None,
        {"signal": "hull.draft_fore", "register": 7, "type": "uint16", "unit": "cm"},
    ]


def test_whether_registers_count_from_0_or_1_is_never_guessed(read):
    text = "Signal,Register,Type,Unit\ntank.1P.ullage,100,float,m\n"
    with pytest.raises(InputError, match="--numbering"):
        read(text)
    assert read(text, numbering="1").rows[0].point["register"] == 99


def test_every_faulty_row_is_named(read):
    text = "Name,Register,Type,Unit\n1P ullage,0,double,m\n1P pressure,4,int16,\nTrim,x,float,m\n"
    assert [p.split(", ")[1][:6] for p in read(text).problems] == ["line 2", "line 3", "line 4"]


def test_bits_of_one_register_overlap_only_if_they_are_the_same():
    def clashes(*bits):
        points = [Point(signal=f"custom.{n}", register=0, bit=bit) for n, bit in enumerate(bits)]
        return len(list(overlaps(merge_requests(points, 1))))

    assert (clashes(0, 1), clashes(1, 1)) == (0, 1)


def test_a_float_with_its_words_swapped_does_not_pass_for_an_empty_tank():
    point = Point(signal="tank.1P.sounding", register=0, type="float32", unit="m")
    with pytest.raises(ValueError, match="byte order"):
        point.decode([0x0000, 0x4118])  # 9.5, low word first


def test_a_burst_passes_and_a_flood_is_refused_whole_until_it_calms():
    rate = SentenceRate()
    assert rate.admits(4000, 0.0)
    flood = [rate.admits(200, n / 10) for n in range(1, 100)]
    assert not any(flood[15:])
    assert [rate.admits(10, 10.0 + n) for n in range(5)][-1]
