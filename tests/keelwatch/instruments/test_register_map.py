import tomllib

import pytest

from keelwatch.errors import InputError
from keelwatch.instruments.diagnosis import overlaps
from keelwatch.instruments.register_map import read_register_map
from keelwatch.instruments.registers import Point, merge_requests
from keelwatch.instruments.sentence_rate import SentenceRate
from keelwatch.instruments.signal_names import signal_for
from keelwatch.ship import load_ship
from tests.support import ships
from tests.support.cli import answer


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


def signals_of(tmp_path, *descriptions):
    ship = ships.barge(tmp_path / "ship", cargo=("1P", "2P"), ballast=("3S",))
    with (ship.folder / "ship.toml").open("a") as file:
        file.write('[[holds]]\nid = "1"\nx_aft_m = 1.0\nx_fore_m = 9.0\n')
        file.write(
            'shape = { kind = "box", y_min_m = -5, y_max_m = 5, z_min_m = 0, z_max_m = 9 }\n'
        )
    ship = load_ship(ship.folder)
    return {text: signal_for(ship, "", text) for text in descriptions}


def test_what_only_belongs_to_a_tank_is_not_taken_for_its_reading(tmp_path):
    things = (
        "pump pressure, COP disch press, vapour temperature, sensor height, level sensor height, "
        "heating coil temp, steam pressure, line pressure, hydraulic pressure, bearing temp, "
        "gauge temperature, radar signal level, reference ullage, pressure high alarm, air temp, "
        "low level alarm, ullage valid, deck temperature, cofferdam level, trim correction"
    )
    others = ["Manifold M1 vapour pressure", "IG scrubber pressure", "Tank 9P IG pressure"]
    found = signals_of(tmp_path, *(f"Tank 1P {each}" for each in things.split(", ")), *others)
    assert {text: signal for text, signal in found.items() if signal} == {}


def test_the_usual_words_for_each_signal_are_known(tmp_path):
    expected = {
        "LT-101 No.1 COT (P) radar ullage": "tank.1P.ullage",
        "WBT 3S water level": "tank.3S.sounding",
        "1P free water level": "tank.1P.water",
        "1P vapour space pressure": "tank.1P.pressure",
        "1P average cargo temperature": "tank.1P.temperature",
        "Temperature 2 P": "tank.2P.temperature",
        "1P temp sensor 2": "tank.1P.temperature_2",
        "1P O2 content": "tank.1P.oxygen",
        "1P oxygen level": "tank.1P.oxygen",
        "1P high level alarm 95%": "tank.1P.high_switch",
        "1P high-high level alarm": "tank.1P.overfill_switch",
        "1P 98% level switch": "tank.1P.overfill_switch",
        "Overfill alarm 2P": "tank.2P.overfill_switch",
        "IG main pressure": "inert_gas.pressure",
        "Inert gas O2": "inert_gas.oxygen",
        "Hold 1 water ingress pre-alarm": "hold.1.water_low",
        "Hold 1 water level 0.5 m": "hold.1.water_low",
        "No.1 hold water level high alarm": "hold.1.water_high",
        "Hold 1 bilge level": "hold.1.bilge",
    }
    assert signals_of(tmp_path, *expected) == expected


def test_temperature_sensors_are_numbered_from_the_lowest(read):
    heights = enumerate(("upper", "middle", "lower"))
    text = "".join(f"1P temp {height},{n},int16,C\n" for n, height in heights)
    rows = read("Name,Register,Type,Unit\n" + text).rows
    assert [row.point["signal"] for row in rows] == [f"tank.1P.temperature_{n}" for n in (3, 2, 1)]


def test_validity_is_read_from_its_columns_and_is_never_guessed(read):
    head = "Name,Register,Type,Unit,Status register,Status bit,Valid when\n"
    rows, _, problems = read(
        head + "1P ullage,30001,uint,mm,40101,3,0\n11P ullage,30002,uint,mm,40101,4,\n"
    )
    assert rows[0].point["valid"] == {"register": 100, "area": "holding", "bit": 3, "when": 0}
    assert "Valid when" in problems[0]


def test_a_row_for_a_flag_becomes_its_points_validity_in_the_ships_file(tmp_path):
    ship = ships.barge(tmp_path / "ship", cargo=("1P", "2P"))
    (tmp_path / "map.csv").write_text(
        "Name,Register,Type,Unit\n1P ullage,40001,LREAL,m\n2P ullage,40005,BCD,mm\n"
        "1P gauge fault,40101.3,bit,\n2P level valid,10002,bit,\n2P level status,40102,uint,\n"
        "1P jacket pressure,40006,int,kPa\n1P high level alarm,40007,uint,mm\n"
    )
    shown = answer("sensors", "import", tmp_path / "map.csv", ship.folder, "--host", "gw", "--rtu")
    (source,) = tomllib.loads((ship.folder / "sensors.toml").read_text())["sources"]
    assert source["driver"] == "modbus-rtu-tcp"
    assert [(point["type"], point["valid"]) for point in source["points"]] == [
        ("float64", {"register": 100, "bit": 3, "when": 0}),
        ("bcd16", {"register": 1, "area": "discrete", "when": 1}),
    ]
    assert "Valid when" in shown["rows"][4]["note"]
    assert "is it tank.1P.pressure, though it says 'jacket'?" in shown["rows"][5]["note"]
