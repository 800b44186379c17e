import pytest
from openpyxl import Workbook

from keelwatch.commissioning.clean_tables import make_clean
from keelwatch.commissioning.importing import Importer, NewTank, with_particulars
from keelwatch.commissioning.starter import start_folder
from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch.tables.options import TableOptions
from keelwatch.tables.reader import read_tables
from tests.support import cli, ships

TANK = "Sounding (cm);0;1\n0;0;0\n500;1.000,0;984,0\n1000;2.000,0;1.984,0\n"
NO_TANK = NewTank()


@pytest.fixture
def folder(tmp_path):
    return ships.barge(tmp_path / "ship", cargo=("1P", "1S")).folder


def bring(folder, name, text, new_tank=NO_TANK, overwrite=False, **given):
    path, ship = folder.parent / name, load_ship(folder)
    path.write_text(text)
    options = with_particulars(TableOptions(**given), ship)
    clean = make_clean(read_tables(path, options)[0], options)
    if clean.problems:
        raise InputError(" ".join(clean.problems))
    importer = Importer(ship, new_tank, overwrite)
    placed = importer.place(clean, is_alone=True)
    importer.finish()
    return placed


def test_a_table_goes_to_the_tank_of_its_name_in_our_units_and_signs(folder):
    bring(folder, "No.1 (P).csv", TANK, stern_trim="positive")
    assert load_ship(folder).tank("1P").table == "tanks/1P.csv"
    assert (folder / "tanks/1P.csv").read_text() == (
        "sounding_m,volume_m3,volume_m3@trim=-1\n0,0,0\n5,1000,984\n10,2000,1984\n"
    )


def test_a_table_that_the_ship_has_is_replaced_only_when_asked(folder):
    for _ in range(2):
        bring(folder, "1P.csv", TANK, stern_trim="positive")
    with pytest.raises(InputError, match="--replace"):
        bring(folder, "1P.csv", TANK, stern_trim="negative")
    bring(folder, "1P.csv", TANK, overwrite=True, stern_trim="negative")
    assert "trim=1" in (folder / "tanks/1P.csv").read_text()


def test_a_new_tank_takes_its_ends_from_the_yards_titles(folder):
    titles = "Aft end x = 70.5 m (at frame 90)\nFore end x = 90.5 m\n"
    bring(folder, "R2.txt", titles + "Sounding m,Volume\n0,0\n1,9\n", NewTank(use="ballast"))
    tank = load_ship(folder).tank("R2")
    assert (tank.use, tank.x_aft_m, tank.x_fore_m) == ("ballast", 70.5, 90.5)


def test_what_only_the_user_knows_is_left_for_the_user(folder):
    placed = bring(folder, "9C.csv", "Sounding m,Volume\n0,0\n1,9\n")
    assert "use and x_aft_m and x_fore_m" in placed.to_do
    assert "9C" not in load_ship(folder).tanks
    assert '# table = "tanks/9C.csv"' in (folder / "ship.toml").read_text()


def test_corrections_to_an_ullage_mean_the_same_once_imported(folder):
    text = "Ullage m,Volume,Trim correction (cm),\n,,1 m aft,1 m fwd\n1,2000,8,-8\n11,0,8,-8\n"
    bring(folder, "1P.csv", text)
    assert load_ship(folder).calibration("1P").table.volume_m3(5, trim_m=-1) == pytest.approx(984)


def test_hydrostatics_from_midships_are_put_from_the_aft_perpendicular(folder):
    text = (
        "Draught,Displ,TPC,MCTC,LCB,,LCF,,TKM\n1,2000,20,160,1.5,F,2,A,9\n2,4000,20,160,1,F,3,A,8\n"
    )
    bring(folder, "yard.csv", text)
    assert load_ship(folder).particulars.tables.hydrostatics == "hydrostatics.csv"
    assert (folder / "hydrostatics.csv").read_text().splitlines()[1] == "1,2000,20,160,51.5,48,9"


def test_a_workbook_gives_each_sheet_to_its_tank_and_a_faulty_one_is_refused_by_cell(folder):
    book = Workbook()
    for name, middle in (("1P", 1000), ("1 S", "#REF!")):
        sheet = book.create_sheet(name)
        for row in (["Sounding", "Volume"], [0, 0], [500, middle], [1000, 2000]):
            sheet.append(row)
    book.save(path := folder.parent / "tanks.xlsx")
    result = cli.keelwatch("ship", "import", path, folder, "--level-unit", "cm")
    assert result.returncode == 2
    assert "sheet '1 S', cell B3" in result.stderr
    assert "0 to 1000" in result.stdout
    assert [tank.table for tank in load_ship(folder).tanks.values()] == ["tanks/1P.csv", None, None]


def test_a_new_folder_loads_and_is_never_overwritten(tmp_path):
    start_folder(tmp_path, {"name": 'Anna "B"', "lpp_m": 180.0})
    particulars = load_ship(tmp_path).particulars
    assert (particulars.name, particulars.lpp_m) == ('Anna "B"', 180)
    with pytest.raises(InputError, match="already there"):
        start_folder(tmp_path, {})
