"""A box barge, 100 m by 20 m, with one fault put in at a time."""

import json
import shutil

import pytest

from keelwatch.commissioning.findings import Findings
from keelwatch.commissioning.folder_checks import check_folder
from keelwatch.commissioning.hull_checks import check_hull_tables
from keelwatch.commissioning.tank_checks import check_compartment
from keelwatch.ship import load_ship
from keelwatch.ship.demo import demo_ships
from keelwatch.stability import load_booklet
from keelwatch.stability.condition_file import read_condition_file
from keelwatch_cli.ship_check import check_ship
from tests.support import cli, ships
from tests.support.booklets import altered

SHIP = """format = 1
name = "Box"
type = "tanker"
lpp_m = 100.0
breadth_m = 20.0
depth_m = 12.0
lightship = { mass_t = 2000.0, lcg_m = 50.0, vcg_m = 6.0, distribution = "lightship.csv" }
tables = { water_density_t_m3 = 1.0, hydrostatics = "hydrostatics.csv", bonjean = "bonjean.csv" }
[[tanks]]
id = "A"
use = "cargo"
x_aft_m = 40.0
x_fore_m = 60.0
table = "A.csv"
shape = { kind = "box", y_min_m = -5.0, y_max_m = 5.0, z_min_m = 1.0, z_max_m = 11.0 }
gauge = { x_m = 42.0, y_m = 0.0, z_m = 1.0 }
"""
# The gauge is 8 m aft of the centre, so 1 m by the stern takes 0.08 m, or 16 m³, off.
FILES = {
    "ship.toml": SHIP,
    "A.csv": "sounding_m,volume_m3,volume_m3@trim=-1,lcg_m\n"
    + "".join(f"{s},{200 * s},{max(200 * s - 16, 0)},50\n" for s in range(11)),
    "hydrostatics.csv": "draft_m,displacement_t,lcb_m,lcf_m,km_m,mct_tm_cm\n"
    + "".join(f"{d},{2000 * d},50,50,{d / 2 + 400 / 12 / d:.3f},166.67\n" for d in range(1, 10)),
    "bonjean.csv": "x_m,0,5,10\n0,0,100,200\n50,0,100,200\n100,0,100,200\n",
    "lightship.csv": "x_aft_m,x_fore_m,mass_t\n0,50,1000\n50,100,1000\n",
}


def write(folder, *changes):
    texts = dict(FILES)
    for name, right, wrong in changes:
        assert right in texts[name]
        texts[name] = texts[name].replace(right, wrong)
    for name, text in texts.items():
        (folder / name).write_text(text)
    return folder


def check(folder):
    ship, findings = load_ship(folder), Findings()
    for part in (*ship.particulars.tanks, *ship.particulars.holds):
        check_compartment(ship, part, findings)
    check_hull_tables(ship, findings)
    return findings


def test_a_sound_ship_draws_no_finding(tmp_path):
    assert check(write(tmp_path)) == Findings()


@pytest.mark.parametrize("name", ["sofia", "shapes"])
def test_real_tables_draw_no_false_finding(reference, name):
    assert check(reference / name) == Findings()


@pytest.mark.parametrize(
    ("change", "kind", "words"),
    [
        (("A.csv", "5,1000,", "5,1090,"), "errors", "line 7, column 'volume_m3': 1090 breaks"),
        (("A.csv", "lcg_m", "lgc_m"), "warnings", "not used: lgc_m"),
        (("A.csv", "@trim=-1", "@trim=1"), "failures", "--stern-trim"),
        (("A.csv", ",50\n", ",0.1\n"), "failures", "aft perpendicular"),
        (("ship.toml", "y_max_m = 5.0", "y_max_m = 4.0"), "failures", "shape's is 1800.0 m³"),
        (("lightship.csv", ",1000\n", ",1030\n"), "failures", "adds up to 2060.0 t"),
        (("lightship.csv", "1000\n50,100,1000", "960\n50,100,1040"), "failures", "LCG at 51.00 m"),
        (("bonjean.csv", "100,200", "50,100"), "failures", "Bonjean areas give a displacement"),
        (("hydrostatics.csv", ",50,50,", ",51,51,"), "failures", "an LCB of 50.00 m"),
        (("hydrostatics.csv", "9.167,166.67", "9.167,1666.7"), "errors", "column 'mct_tm_cm'"),
        (("hydrostatics.csv", "10000,", "10000^,"), "errors", "'10000^' is not a number"),
    ],
)
def test_each_kind_of_fault_is_found(tmp_path, change, kind, words):
    assert words in " ".join(getattr(check(write(tmp_path, change)), kind))


def test_the_command_reports_all_problems_at_once(tmp_path):
    write(
        tmp_path,
        ("A.csv", "3,600,", "3,#REF!,"),
        ("A.csv", "7,1400,", "7,140,"),
        ("lightship.csv", ",1000\n", ",1030\n"),
    )
    points = [*ships.floats("hull.trim"), *ships.floats("hull.heel", first=1, unit="deg")]
    (tmp_path / "sensors.toml").write_text(
        ships.source("a", "modbus-tcp", points, host="127.0.0.1")
    )
    (tmp_path / "alarms.toml").write_text("[codes.tank-fill-95]\non_delay = 3\n")
    result = cli.keelwatch("ship", "check", tmp_path, "--json")
    report = json.loads(result.stdout)
    assert (result.returncode, len(result.stderr.splitlines())) == (2, 1)
    expected = ["line 5", "line 9", "overlap at holding register 1", "on_delay"]
    assert all(words in error for words, error in zip(expected, report["errors"], strict=True))
    assert len(report["failures"]) == 1
    assert "no sensor gives the level of tank A." in report["warnings"][0]


def test_figures_that_disagree_give_exit_1(tmp_path):
    write(tmp_path, ("A.csv", "@trim=-1", "@trim=1"))
    report = cli.answer("ship", "check", tmp_path, status=1)
    assert report["errors"] == []
    assert "0 approved conditions" in report["warnings"][-1]


@pytest.mark.parametrize("name", demo_ships())
def test_the_demo_ships_pass(name):
    checked = check_ship(name, quiet=True)
    assert (checked.findings.errors, checked.findings.failures) == ([], [])


@pytest.mark.parametrize(
    ("name", "meant"),
    [("holds.toml.txt", "holds.toml"), ("stabilty.toml", "stability.toml"), ("holds.csv", None)],
)
def test_optional_settings_under_a_wrong_name_are_not_missed_in_silence(tmp_path, name, meant):
    (write(tmp_path) / name).touch()
    check_folder(load_ship(tmp_path), findings := Findings())
    cures = [warning.partition("Did you mean ")[2] for warning in findings.warnings]
    assert cures == ([f"{meant}?"] if meant else [])


def test_a_bonjean_table_that_leaves_out_bulb_and_stern_is_warned_of(reference, tmp_path):
    ship = shutil.copytree(
        reference / "handysize", tmp_path / "ship", copy_function=shutil.copyfile
    )

    def ends():
        findings = Findings()
        check_hull_tables(load_ship(ship), findings)
        return [each for each in findings.warnings if "sagging is understated" in each]

    assert ends() == []
    shutil.copyfile(ship / "bonjean_as_printed.csv", ship / "bonjean.csv")
    assert ["ends aft" in each for each in ends()] == [True, False]


def test_a_bonjean_table_that_stops_short_of_the_bow_is_warned_of(tmp_path):
    short = [("x_m", 0, 12), *((x, 0, 240) for x in range(0, 96, 19))]
    findings = Findings()
    check_hull_tables(altered(tmp_path, bonjean=short).ship, findings)
    [warning] = findings.warnings
    assert "ends forward at x = 95 m" in warning


def test_blank_strength_limits_and_a_stepped_limit_curve_are_no_faults(tmp_path):
    header = "mode", "x_m", "shear_min_kn", "shear_max_kn", "sagging_knm", "hogging_knm"
    limits = [
        header,
        ("sea", 0, -9000, 9000, "", ""),
        ("sea", 40, -9000, 9000, -90_000, 90_000),
        ("sea", 100, -9000, 9000, -90_000, 90_000),
    ]
    curve = [("draft_m", "least_gm_m"), (1, 1), (5, 0.2), (5, 0.9), (10, 0.3)]
    named = {"[tables]\n": '[tables]\nleast_gm = "least_gm.csv"\n'}
    findings = Findings()
    check_hull_tables(
        altered(tmp_path, named, strength_limits=limits, least_gm=curve).ship, findings
    )
    assert findings.ok
    [warning] = findings.warnings
    assert "no bending moment limit from frame 0 to frame 65" in warning


@pytest.mark.parametrize(("spelt", "mode"), [("SEA", "sea"), ("Harbour", "harbour")])
def test_a_conditions_mode_may_be_in_capitals(tmp_path, spelt, mode):
    (path := tmp_path / "a.toml").write_text(f'format = 1\nname = "Departure"\nmode = "{spelt}"\n')
    assert read_condition_file(load_booklet(load_ship("demo-tanker")), path).loading.mode == mode
