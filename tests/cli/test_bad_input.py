import pytest

from tests.support.cli import answer, refusal
from tests.support.ships import barge, floats, source

TCP = {"host": "127.0.0.1", "port": 5020}
LEVEL = floats("tank.A.sounding")


@pytest.mark.parametrize(
    ("sensors", "said"),
    [
        (source("g", "modbus-tpc", LEVEL, **TCP), "Did you mean 'modbus-tcp'"),
        (source("g", "modbus-tcp", LEVEL, perod_s=1, **TCP), "Did you mean 'period_s'"),
        (source("g", "modbus-tcp", LEVEL), "'host' is missing"),
        (source("g", "modbus-tcp", floats("tank.AA.sounding"), **TCP), "Did you mean 'A'"),
        (source("g", "modbus-tcp", floats("tank.A.sounding", unit="bar"), **TCP), "not a unit"),
        (source("g", "modbus-tcp", LEVEL, **TCP) * 2, "'g' is taken"),
        (source("g", "replay", path="none.log"), "no recording"),
        ("[[sources]\n", "line 1"),
    ],
)
def test_bad_sensors_are_refused_before_anything_starts(tmp_path, sensors, said):
    barge(tmp_path / "ship", sensors=sensors)
    message = refusal("up", tmp_path / "ship")
    assert "sensors.toml" in message
    assert said in message
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    ("right", "wrong", "said"),
    [
        ("lpp_m", "lpp", "Did you mean 'lpp_m'"),
        ("format = 1", "format = 2", "Upgrade"),
        ("x_fore_m = 60.0", "x_fore_m = nan", "tanks 'A', x_fore_m"),
        ('id = "B"', 'id = "A"', "two tanks"),
        ("z_max_m", "zmax_m", "Did you mean 'z_max_m'"),
    ],
)
def test_a_bad_ship_is_refused_with_the_place_and_the_cure(tmp_path, right, wrong, said):
    file = barge(tmp_path).folder / "ship.toml"
    file.write_text(file.read_text().replace(right, wrong, 1))
    assert said in refusal("tank", tmp_path, "A", "--sounding", 1)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("stauts", "Did you mean 'status'"),
        ("status", "not running"),
        ("demo toping-off", "Did you mean 'topping-off'"),
        ("tank demo-tanker 3P", "--sounding or --ullage"),
        ("tank demo-tanker 3p --ullage 1", "Did you mean '3P'"),
        ("run volume-cal demo-tanker", "Did you mean 'volume-calc'"),
    ],
)
def test_a_bad_command_is_refused(arguments, said):
    assert said in refusal(*arguments.split())


def test_options_take_a_decimal_comma(tmp_path):
    barge(tmp_path)
    result = answer("tank", tmp_path, "A", "--ullage", "6,0", "--trim", "-2")
    assert (result["volume_m3"], result["fill_pct"]) == pytest.approx((968, 48.4))
    assert answer("vcf", "--group", "crude", "--density", "850,5", "--temperature", 15)["vcf"] == (
        pytest.approx(1)
    )
