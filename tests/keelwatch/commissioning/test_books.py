"""A book goes into a ship whole, or the ship says what it lacks."""

import pytest

from keelwatch.commissioning import importing
from keelwatch.commissioning.books.choices import Choices, read_choices, save_choices
from keelwatch.commissioning.books.reading import read_book
from keelwatch.commissioning.books.sources import open_sources
from keelwatch.commissioning.books.unfinished import left_out
from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from tests.support import books, cli

NONE = Choices()


def outcomes(book):
    return {part.name: part.outcome for part in book.parts}


def tank(ident, tcg_m=0.0, contents="Water Ballast (RHO = 1.025)", middle="100.0"):
    """A box 20 m by 5 m by 2 m, whose floor is 1 m up and whose pipe ends 10 m up."""
    return (
        f"Compartment ident: {ident}\nContents: {contents}\nAft end x = 40.0 m\n"
        f"Fore end x = 60.0 m\nSounding pipe:\nx = 41.0 m\ny = {tcg_m} m\nz = 10.0 m\n"
        f"sounding volume L.C.G T.C.G V.C.G\ncm m3 m m m\n0 0.0 50 {tcg_m} 1.0\n"
        f"100 {middle} 50 {tcg_m} 1.5\n200 200.0 50 {tcg_m} 2.0\n"
    )


def hydrostatics(trim_m):
    """Of the box barge."""
    rows = [
        [t, 2050 * t, 50 + 100 * trim_m / (12 * t), 50, t / 2 + 400 / (12 * t), 170.83]
        for t in range(3, 8)
    ]
    return [["Draft m", "Displacement t", "LCB m", "LCF m", "KM m", "MCTC"], *rows]


def test_a_tanks_titles_give_its_use_ends_and_gauge(bring, ship):
    bring(
        tank("B4P", 6.0) + tank("F1", contents="Heavy Fuel Oil") + tank("W1", contents="Bilge"),
        tcg_positive="port",
    )
    tanks = load_ship(ship).tanks
    assert [each.use for each in tanks.values()] == ["ballast", "fuel", "other"]
    port = tanks["B4P"]
    assert (port.x_aft_m, port.x_fore_m, port.density_t_m3) == (40, 60, 1.025)
    assert dict(port.gauge) == {"x_m": 41, "y_m": -6, "z_m": 1, "height_m": 9}
    assert load_ship(ship).calibration("B4P").table.properties["tcg_m"] == (-6, -6, -6)


@pytest.mark.parametrize(
    ("book", "options", "said"),
    [
        (tank("B4P", 6.0), {}, "names suggest port. Give --tcg-positive"),
        (tank("B4", 6.0), {}, "Give --tcg-positive"),
        (tank("B4P", 6.0), {"tcg_positive": "starboard"}, "port"),
    ],
)
def test_a_side_that_is_unsaid_or_wrong_writes_nothing(bring, ship, book, options, said):
    before = sorted(ship.rglob("*"))
    assert (
        said
        in bring(book, name="B.txt", choices=NONE.choose(tank=book.split()[2]), **options)
        .parts[0]
        .reason
    )
    assert sorted(ship.rglob("*")) == before


def test_volumes_for_port_and_starboard_alone_are_not_taken_for_heels(bring):
    assert bring("Sounding m,Volume 1P,Volume 1S\n0,0,0\n1,10,12\n").parts[0].outcome == "refused"


def test_sheets_that_are_counted_from_one_are_pages_and_no_trims(bring, ship):
    header, *rows = hydrostatics(0)
    bring({"1": [header, *rows[:2]], "2": [header, *rows[2:]]}, stern_trim="negative")
    assert [len(line.split(",")) for line in (ship / "hydrostatics.csv").read_text().split()] == [
        6
    ] * 6


def test_a_tank_whose_own_fill_shows_that_it_has_lost_a_page_is_refused(bring):
    assert "fill of 60 %" in bring("Sounding m,Volume,Fill %\n0,0,0\n1,12,60\n").parts[0].reason
    pages = "Sounding m,Volume,Fill %\n0,0,0\n1,12,60\nSounding m,Volume\n2,20\n3,20\n"
    assert bring(pages).parts[0].outcome == "imported"


def test_tanks_that_lie_on_their_own_sides_show_the_books_sign(bring):
    assert {*outcomes(bring(tank("B4P", -6.0) + tank("B5", 6.0))).values()} == {"imported"}


def test_a_refused_tank_stays_on_record_until_it_is_imported_or_skipped(bring, ship):
    book = tank("E1") + tank("E2", middle="1OO") + "Compartment ident: E3\n" + tank("E4")
    assert outcomes(bring(book)) == {
        "E1": "imported",
        "E2": "refused",
        "E3": "refused",
        "E4": "imported",
    }
    assert ["book/E2" in left_out(ship)[0], "book/E3" in left_out(ship)[1]] == [True, True]
    bring(tank("E2"), name="E2.txt")
    assert ["book/E3" in each for each in left_out(ship)] == [True]
    bring(book, NONE.choose(part="E2", skip="done").choose(part="E3", skip="removed in 2019"))
    assert left_out(ship) == []


def test_an_import_that_is_cut_short_is_on_record(bring, ship, monkeypatch):
    def full_disk(path, text):
        raise InputError("No space left")

    with monkeypatch.context() as patch, pytest.raises(InputError):
        patch.setattr(importing, "write_whole", full_disk)
        bring(tank("E1") + tank("E2"))
    assert "did not end" in left_out(ship)[0]
    bring(tank("E1") + tank("E2"))
    assert left_out(ship) == []


def test_a_sheet_for_each_trim_makes_one_table_or_none(bring, ship):
    sheets = {f"{-trim_m:.2f}": hydrostatics(trim_m) for trim_m in (2, 0, -2)}
    assert "--stern-trim" in bring(sheets).parts[1].reason
    assert "hydrostatics.csv" not in {path.name for path in ship.iterdir()}
    assert {*outcomes(bring(sheets, stern_trim="negative")).values()} == {"refused"}
    spoilt = sheets | {"2.00": [*sheets["2.00"], [8, "x", 48, 50, 8, 170]]}
    assert "sheet '2.00', cell B7" in bring(spoilt, stern_trim="positive").parts[0].reason
    bring(sheets, stern_trim="positive")
    rows = [line.split(",") for line in (ship / "hydrostatics.csv").read_text().split()[1:]]
    lcbs_m = {float(row[-1]): float(row[2]) for row in rows if row[0] == "5"}
    assert lcbs_m == pytest.approx({2: 53.333333, 0: 50, -2: 46.666667})


def test_two_tables_for_one_place_are_both_refused_until_a_choice_tells_them_apart(bring):
    sheets = {"A": hydrostatics(0), "B": hydrostatics(-1)}
    assert outcomes(bring(sheets)) == {"A": "refused", "B": "refused"}
    choices = NONE.choose(part="A", trim_m=0).choose(part="B", trim_m=-1)
    assert outcomes(bring(sheets, choices)) == {"A": "imported", "B": "imported"}


def volumes(*rows):
    return [["Sounding m", "Volume m3"], *rows]


def test_two_tables_of_one_tank_are_not_shuffled_together(bring):
    sheets = {"1P": volumes([0, 0], [2, 20]), "No.1 P": volumes([1, 11], [3, 33])}
    assert "2 tables are each for '1P'" in bring(sheets).parts[1].reason


def test_a_tank_may_have_a_sheet_for_each_trim_or_page(bring, ship):
    sheets = {
        "1P even keel": volumes([0, 0], [2, 200]),
        "1P trim 1 m by stern": volumes([0, 5], [2, 195]),
        "Page 1": [["No.2 Tank"], *volumes([0, 0], [1, 10])],
        "Page 2": volumes([2, 20], [3, 30]),
    }
    bring(sheets)
    assert (ship / "tanks/1P.csv").read_text().split()[::2] == [
        "sounding_m,volume_m3,volume_m3@trim=-1",
        "2,200,195",
    ]
    assert (ship / "tanks/No.2-Tank.csv").read_text().split()[-1] == "3,30"


def test_levels_that_go_on_under_another_title_are_asked_about(bring):
    pages = "No.1 Tank\nSounding m,Volume\n0,0\n1,10\nWing tank\nSounding m,Volume\n2,20\n3,30\n"
    assert {*outcomes(bring(pages)).values()} == {"refused"}


def test_a_sheets_name_gives_the_mode_of_its_limits(bring, ship):
    header = [
        "x m",
        *(f"{a} {b}" for a in ("Bending moment kNm", "Shear kN") for b in ("min", "max")),
    ]

    def limits(knm):
        return [header, *([x_m, -knm, knm + 1, -9000, 9000] for x_m in (0, 50, 100))]

    assert "for sea or for harbour" in bring({"Limits": limits(2e5)}).parts[0].reason
    bring({"LimSea": limits(2e5), "Harbor": limits(3e5)})
    assert (ship / "strength_limits.csv").read_text().split()[1::3] == [
        "0,-200000,200001,-9000,9000,sea",
        "0,-300000,300001,-9000,9000,harbour",
    ]


def test_positions_are_not_taken_for_the_drafts_of_cross_curves(bring):
    table = "Draft [m],1,2,3\n0,1,2,3\n50,19,38,57\n100,2,4,6\n"
    assert "Bonjean" in bring(table).parts[0].reason


def test_least_gm_and_grain_tables_find_their_places(bring, ship):
    sheets = {
        "Limit": [["Draught (m)", "Min. required GM (m)"], [3, 0.9], [6, 0.3]],
        "Grain": [["Depth m", "Volume m3", "Vol. heeling moment m4"], [1, 400, 900], [5, 2000, 90]],
        "Hold 1": volumes([0, 0], [5, 2000]),
    }
    choices = NONE.choose(part="Grain", tank="Hold 1").describe("Hold 1", x_aft_m=20, x_fore_m=40)
    assert "--grain-factor" in bring(sheets, choices).parts[1].reason
    bring(sheets, choices, grain_factor="excluded")
    particulars = load_ship(ship).particulars
    assert (ship / particulars.tables.least_gm).read_text() == "draft_m,least_gm_m\n3,0.9\n6,0.3\n"
    grain = particulars.holds[0].grain
    assert ((ship / grain.table).read_text().split()[-1], grain.includes_factor) == (
        "5,2000,90",
        False,
    )


def test_each_page_of_a_pdf_is_accounted_for(bring):
    def page(name):
        return [[f"Tank: {name}"], ["Sounding m", None, "Volume m3"], [0, None, 0], [1, None, 9]]

    data = books.pdf([[["The yard"]], [], page("A"), books.SCAN, page("B"), [["The end"]]])
    assert outcomes(bring(data)) == {
        "pages 1 to 2": "skipped",
        "A": "refused",
        "page 4": "refused",
        "B": "imported",
        "page 6": "skipped",
    }
    assert outcomes(bring(data, NONE.choose(part="page 4", skip="a drawing")))["A"] == "imported"


def test_each_file_of_a_folder_is_accounted_for(tmp_path):
    for name, text in {
        "1P.csv": "Sounding m,Volume\n0,0\n1,9\n",
        "2P.json": "{}",
        "a.dwg": "",
    }.items():
        (tmp_path / name).write_text(text)
    book = read_book(open_sources([tmp_path]), NONE)
    assert outcomes(book) == {"1P": "imported", "2P.json": "refused", "a.dwg": "skipped"}


LIKE = {
    "A (201)": [["H", "Q"], [0, 0], [1, 10], [2, 20]],
    "B (202)": [["H", "Q"], [0, 0], [1, 300], [2, 60]],
}


def test_saved_choices_repeat_an_import_from_the_command_line(bring, ship):
    like = bring(LIKE).parts[0].like
    choices = NONE.choose(
        like=like, columns={"H": "sounding m", "Q": {"means": "volume m3", "times": 2}}
    )
    first, second = bring(LIKE, choices).parts
    assert (first.read_as, second.outcome) == ({"H": "sounding_m", "Q": "volume_m3"}, "refused")
    assert (3, 1) in second.suspects
    cell = {"file": "book", "sheet": "B (202)", "line": 3, "column": 2}
    choices = choices.correct(**cell, was="300", now="3").correct(**cell, was="3", now="30")
    choices = choices.describe("202", use="fuel", x_aft_m=10, x_fore_m=20)
    save_choices(saved := ship / "import.toml", choices, open_sources([ship.parent / "book"]))
    assert read_choices(saved).corrections[0].was == "300"
    report = cli.answer("ship", "import", saved, ship)
    assert report["tables"][1]["corrections"][0] == cell | {"was": "300", "now": "30"}
    assert load_ship(ship).calibration("202").table.volumes_m3 == (0, 60, 120)
    assert (ship / "ship.toml").read_text().count('id = "201"') == 1


@pytest.mark.parametrize("column", [2, None])
def test_a_correction_of_a_file_that_has_changed_is_refused(bring, column):
    choices = NONE.correct(file="book", line=12, column=column, was="other", now="100")
    assert "the file now has" in bring(tank("E1"), choices).parts[0].reason


def test_a_row_that_has_lost_a_cell_can_be_typed_again(bring, ship):
    choices = NONE.correct(file="book", line=12, was="100 50 0.0 1.5", now="100 99.0 50 0.0 1.5")
    bring(tank("E1", middle=""), choices)
    assert load_ship(ship).calibration("book").table.volumes_m3 == (0, 99, 200)


def test_a_choice_that_fits_nothing_or_is_from_a_later_release_is_named(bring, ship):
    assert "'E9' fits no part" in bring(tank("E1"), NONE.choose(part="E9", tank="A")).warnings[0]
    (ship / "import.toml").write_text("format = 2\n")
    with pytest.raises(InputError, match="Upgrade"):
        read_choices(ship / "import.toml")


def test_a_books_report_begins_with_a_summary_that_fits_one_screen(tmp_path):
    book = "".join(tank(f"T{n}", middle="100.0" if n % 9 else "x") for n in range(60))
    (path := tmp_path / "book.txt").write_text(book)
    result = cli.keelwatch("ship", "import", path, "--skip", "T1")
    summary = result.stdout.partition("\n\n")[0].splitlines()
    assert (result.returncode, summary[0][:8]) == (2, "52 of 59")
    assert {"Refused (7): T0, T9, T18, T27, T36, T45, T54", "Skipped (1): T1"} < {*summary}
    assert len(summary) < 24 and max(map(len, summary)) <= 80
