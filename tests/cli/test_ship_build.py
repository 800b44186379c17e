import json

import pytest
from typer.testing import CliRunner

from keelwatch.errors import InputError
from keelwatch.hull.of_ship import read_ships_hull
from keelwatch.ship import load_ship
from keelwatch.tanks.volume import tank_volume
from keelwatch_cli.options import new_app
from keelwatch_cli.ship_build import build
from tests.support.cli import answer
from tests.support.meshes import binary_stl, box, without_side
from tests.support.ships import barge

LIGHTSHIP = """
[lightship]  # from the inclining test
mass_t = 12300.0
lcg_m = 50.0
tcg_m = 0.2
vcg_m = 7.0
"""


def run(*arguments, **environment):
    app = new_app()
    app.command()(build)
    return CliRunner().invoke(
        app, list(map(str, arguments)), env=environment, catch_exceptions=False
    )


def built(*arguments):
    return json.loads(run(*arguments, "--json").stdout)


@pytest.fixture
def folder(tmp_path):
    barge(tmp_path / "ship", cargo=["A", "a", "../B"], ballast=[])
    with (tmp_path / "ship/ship.toml").open("a") as file:
        file.write(LIGHTSHIP)
    (tmp_path / "ship/hull.stl").write_bytes(binary_stl(without_side(box(), 2, 12)))
    return tmp_path / "ship"


def test_a_barge_built_from_its_hull_heels_as_the_closed_form_says(folder):
    result = built(folder, folder / "hull.stl", "--opening", "30,9,14")
    assert result["warnings"] == ["hull.stl: closed openings in the deck"]
    assert result["block_coefficient"] == pytest.approx(1)
    (folder / "light.toml").write_text('name = "Light"\nmode = "harbour"\n')
    found = answer("condition", folder, folder / "light.toml", status=1)  # by its list
    assert found["draft_aft_m"] == pytest.approx(6, abs=1e-3)
    assert found["gm_m"] == pytest.approx(3 + 400 / 72 - 7, abs=2e-3)
    assert found["heel_deg"] == pytest.approx(7.13, abs=0.03)


def test_each_tank_gets_a_file_inside_the_folder_and_comments_stay(folder):
    assert built(folder)["written"] == ["tanks/A.csv", "tanks/a-2.csv", "tanks/_B.csv"]
    assert "[lightship]  # from the inclining test" in (folder / "ship.toml").read_text()
    tank = load_ship(folder).calibration("../B")
    assert tank.table and tank_volume(tank, 5.0, -2.0).volume_m3 == pytest.approx(968)


@pytest.mark.parametrize(
    "holds",
    [
        'holds = [{ id = 1, x_aft_m = 0, x_fore_m = 9, shape = { kind = "prism", SECTION } }]',
        '[[holds]]\nid = 1\nx_aft_m = 0\nx_fore_m = 9\n[holds.shape]\nkind = "prism"\nSECTION',
    ],
)
def test_the_table_is_named_in_any_style_of_toml(tmp_path, holds):
    barge(tmp_path, cargo=[], ballast=[])
    with (tmp_path / "ship.toml").open("a") as file:
        file.write(holds.replace("SECTION", "section = [[0, 2], [4, 6], [-4, 6]]"))
    built(tmp_path)
    assert load_ship(tmp_path).particulars.holds[0].table == "holds/1.csv"
    assert (tmp_path / "holds/1.csv").read_text().splitlines()[-1] == "4,144,4.5,0,4.667,0"


def test_a_table_that_exists_is_replaced_only_when_told(folder):
    built(folder)
    yards = folder / "tanks/A.csv"
    yards.write_text("the yard's")
    (folder / "tanks/_B.csv").unlink()
    result = built(folder)
    assert (result["written"], yards.read_text()) == (["tanks/_B.csv"], "the yard's")
    assert "Kept tanks/A.csv" in run(folder).stdout
    assert built(folder, "--replace")["kept"] == []
    assert yards.read_text().startswith("sounding_m,volume_m3,lcg_m,tcg_m,vcg_m,inertia_m4\n")


def test_a_terminal_shows_progress(folder):
    assert "100%" in run(folder, TTY_COMPATIBLE="1", TERM="xterm").stderr


def test_a_refusal_writes_nothing(folder):
    (folder / "hull.stl").write_bytes(binary_stl(without_side(box(), 0, 100)))
    with pytest.raises(InputError, match="open at x = 100"):
        run(folder, folder / "hull.stl")
    assert sorted(path.name for path in folder.iterdir()) == ["hull.stl", "ship.toml"]


def test_two_tanks_cannot_be_built_into_one_file(folder):
    settings = folder / "ship.toml"
    settings.write_text(settings.read_text().replace("shape =", 'table = "both.csv"\nshape ='))
    with pytest.raises(InputError, match="file of its own"):
        run(folder)


@pytest.mark.parametrize(
    ("opening", "said"),
    [("1,2", "no position"), ("30000,9000,14000", "not on the ship"), ("3;9,5;14", "the hull")],
)
def test_a_bad_opening_is_refused(folder, opening, said):
    with pytest.raises(InputError, match=said):
        run(folder, "--opening", opening)


def test_a_demo_ship_is_not_built_over():
    with pytest.raises(InputError, match="Copy the folder"):
        run("demo-tanker")


def test_settings_from_a_word_processor_are_built_on(folder):
    settings = folder / "ship.toml"
    settings.write_text(settings.read_text().replace('"tanker"', "“tanker”"))
    built(folder)
    assert load_ship(folder).particulars.tanks[0].table == "tanks/A.csv"


def test_a_name_in_a_code_page_that_was_guessed_wrongly_is_not_spoilt_for_good(folder):
    settings = folder / "ship.toml"
    settings.write_bytes(settings.read_bytes() + "# Wałbrzych\n".encode("cp1250"))
    built(folder)
    assert "# Wałbrzych\n" in settings.read_text("cp1250")


def test_the_hull_is_copied_in_and_named_with_its_unit_and_openings(folder, tmp_path):
    (tmp_path / "yard.stl").write_bytes(binary_stl(1000 * box()))
    for _ in range(2):
        built(folder, tmp_path / "yard.stl", "--unit", "mm", "--opening", "30,9,14")
    ship = load_ship(folder)
    assert (ship.particulars.hull.file, ship.particulars.hull.unit) == ("hull-2.stl", "mm")
    assert read_ships_hull(ship).volume_m3 == pytest.approx(24_000)
    assert [each.y_m for each in ship.particulars.openings] == [9, -9]


def test_the_ships_unprotected_openings_give_its_flooding_angles(folder):
    with (folder / "ship.toml").open("a") as file:
        file.write('[[openings]]\nid = "Vent"\nx_m = 30\ny_m = 9\nz_m = 14\n')
    assert "flooding_angles.csv" in built(folder, folder / "hull.stl")["written"]
