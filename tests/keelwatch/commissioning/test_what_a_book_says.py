"""A book's own page numbers, lists, names and notes are held against its tables."""

import pytest

from keelwatch.commissioning.books.choices import Choices
from keelwatch.commissioning.books.unfinished import left_out
from keelwatch.commissioning.readiness import not_proved
from keelwatch.commissioning.review import settings_file
from keelwatch.instruments.signal_names import signal_for
from keelwatch.ship import load_ship
from tests.keelwatch.commissioning.test_books import hydrostatics, volumes
from tests.support import books

ENDS = "Contents: Cargo\nAft end x = 40 m\nFore end x = 60 m\n"


def refused(book):
    return [part.name for part in book.with_outcome("refused")]


def text(rows, gap=","):
    return "".join(gap.join(map(str, row)) + "\n" for row in rows)


def pages(marks, at_top=False):
    """Tanks A, B and C, with two pages each."""
    found = []
    for at, mark in enumerate(marks):
        levels_m = range(3 * (at % 2), 3 * (at % 2) + 3)
        rows = [[f"Tank: {'ABC'[at // 2]}"], *volumes(*([m, 10 * m] for m in levels_m))]
        found.append([[mark], *rows] if at_top else [*rows, [mark]])
    return found


THROUGH = [f"Page {n} of 6" for n in range(1, 7)]


@pytest.mark.parametrize("at_top", [False, True])
@pytest.mark.parametrize(
    ("marks", "kept", "names"),
    [
        (THROUGH, range(6), []),
        (THROUGH, (0, 1, 4, 5), ["A", "missing pages 3 to 4"]),
        (THROUGH, range(5), ["C", "missing page 6"]),
        (THROUGH, range(2, 6), ["missing pages 1 to 2"]),
        (THROUGH, (0, 1, 4, 5, 2, 3), []),
        (THROUGH, (2, 3), []),  # one table, cut out of its book
        (["1 / 2", "2 / 2"] * 3, range(6), []),
        (["1 / 2", "2 / 2"] * 3, (0, 1, 2, 4, 5), ["B", "missing page 2"]),
        (
            [f"Calibration Page {n}" for n in range(41, 47)],
            (0, 1, 2, 4, 5),
            ["B", "missing page 44"],
        ),
    ],
)
def test_pages_that_are_missing_are_named_by_the_books_own_numbers(
    bring, marks, kept, names, at_top
):
    assert refused(bring("".join(text(pages(marks, at_top)[n]) for n in kept))) == names


def test_a_missing_page_of_a_pdf_is_on_record_until_it_is_skipped(bring, ship):
    a1, a2, b1, _, c1, c2 = (
        [[cell for each in row for cell in (each, None)] for row in page] for page in pages(THROUGH)
    )
    data = books.pdf([a1, a2, b1, c1, c2])
    assert refused(bring(data)) == ["B", "missing page 4"]
    assert "it lacks page 4" in left_out(ship)[1]
    bring(data, Choices().choose(part="missing page 4", skip="it is blank"))
    assert left_out(ship) == []
    assert refused(bring(books.pdf([a1, a2, b1, [["A drawing"]], c1, c2]))) == []


def test_a_page_may_have_its_number_at_both_ends(bring):
    assert refused(bring("".join(text([page[-1], *page]) for page in pages(THROUGH)))) == []


def test_page_numbers_in_the_contents_or_in_a_note_are_no_pages_own(bring):
    front = "03/2026\nNotes page 2\nTables page 30\n"
    book = "".join(text(page) + "See page 45\n" for page in pages(f"Page {n}" for n in range(1, 7)))
    assert refused(bring(front + book)) == []


@pytest.mark.parametrize(("power", "outcome"), [(1, "imported"), (2, "refused")])
def test_a_leap_in_the_levels_is_named_and_refused_if_the_tank_is_not_straight_there(
    bring, power, outcome
):
    rows = ([m / 2, 20 * (m / 2) ** power] for m in (*range(4), *range(12, 16)))
    [part] = bring(text(volumes(*rows))).parts
    assert part.outcome == outcome
    assert "leaps by 4.5 m between steps of 0.5 m" in (*part.problems, *part.warnings)[0]


def test_a_leap_in_the_drafts_is_named(bring):
    rows = ([t, 2050 * t, 50, 50, t / 2 + 400 / (12 * t), 170.83] for t in (2, 2.5, 3, 7, 7.5, 8))
    assert "leaps by 4 m" in bring(text([hydrostatics(0)[0], *rows])).parts[0].reason


def test_a_table_with_no_bottom_is_named(bring):
    assert "40 % of its" in bring(text(volumes([4, 40], [7, 70], [10, 100]))).parts[0].warnings[0]


def test_each_tank_of_a_capacity_plan_needs_a_whole_table(bring, ship):
    plan = [["Tank", "Aft end (m)", "Fore end (m)", "Capacity (m3)"]]
    plan += [[name, 40, 60, 200] for name in ("1P", "1S", "2P")]
    sheets = {"Plan": plan, "1P": volumes([0, 0], [2, 200]), "1S": volumes([0, 0], [1, 100])}
    book = bring(sheets, Choices().describe("1P", use="cargo"))
    assert [part.outcome for part in book.parts] == ["skipped", "imported", "refused", "refused"]
    assert "stated capacity is 200" in book.parts[2].reason
    assert "'2P' is listed, but" in book.parts[3].reason
    assert load_ship(ship).tank("1P").x_fore_m == 60
    assert refused(bring(sheets, Choices().choose(part="2P", skip="void"))) == ["1S"]


def test_each_tank_in_the_contents_needs_a_table(bring):
    names = [f"No.{n} Cargo Tank" for n in (1, 2, 3)]
    contents = "".join(f"{name} ........ 7\n" for name in ("Tank capacity summary", *names))
    tables = (f"{name}\n" + text(volumes([0, 0], [1, 5], [2, 10])) for name in names[::2])
    assert refused(bring(contents + "".join(tables))) == ["No.2 Cargo Tank"]


@pytest.mark.parametrize(
    ("titles", "names"),
    [
        ({"2P": "3P", "Aft": "No.2 C.O.T. (P)"}, ["2P"]),
        ({"WB2P": "No.2 W.B.T. (S)", "2S": "R4.02S"}, ["WB2P"]),
        ({"Alder": "Birch", "Birch": "Alder"}, ["Alder", "Birch"]),
    ],
)
def test_a_sheet_whose_title_is_another_tanks_is_asked_about(bring, titles, names):
    rows = volumes([0, 0], [1, 10])
    sheets = {name: [[f"Compartment: {title}"], *rows] for name, title in titles.items()}
    assert refused(bring(sheets)) == names
    assert refused(bring(sheets, Choices().choose(part=names[0], tank="9"))) == names[1:]


def test_drafts_across_the_page_take_their_trim_from_the_title(bring, ship):
    bring(
        "".join(
            f"{title}\n" + text(zip(*hydrostatics(trim_m), strict=True))
            for title, trim_m in (("Trim 2.0 m by stern", -2), ("Even keel", 0))
        )
    )
    rows = [line.split(",") for line in (ship / "hydrostatics.csv").read_text().split()]
    lcbs_m = {row[-1]: float(row[2]) for row in rows if row[0] == "5"}
    assert lcbs_m == pytest.approx({"-2": 46.666667, "0": 50})


def test_a_trim_in_a_files_name_is_taken_and_one_in_a_footnote_is_asked_about(bring, ship):
    table = text(hydrostatics(-2))
    assert "speaks of a trim" in bring(table + "Note: trim 2 m by stern\n").parts[0].reason
    bring(table, name="Hydrostatics, trim 2 m aft.csv")
    assert (ship / "hydrostatics.csv").read_text().split()[1].endswith(",-2")


@pytest.mark.parametrize(
    ("title", "heading", "is_fresh"),
    [
        ("In fresh water", "Displacement t", True),
        ("Density 1.000 t/m3", "Displacement t", True),
        ("Hydrostatics", "Displacement FW", True),
        ("Sea water, drafts every 1.00 m", "Displacement t", False),
        ("Density 1.025 t/m3. Fresh water allowance 150 mm", "Displacement t", False),
    ],
)
def test_the_water_of_a_table_must_be_that_of_the_ships_tables(
    bring, ship, title, heading, is_fresh
):
    table = f"{title}\n" + text(hydrostatics(0)).replace("Displacement t", heading)
    assert ("water of 1.000" in str(bring(table).parts[0].reason)) == is_fresh
    settings_file.set_particulars(load_ship(ship), {"tables.water_density_t_m3": 1.0})
    assert ("water of 1.025" in str(bring(table).parts[0].reason)) != is_fresh


@pytest.mark.parametrize(
    ("title", "heading", "outcome"),
    [
        ("VCG is measured from the tank bottom", "VCG m", "refused"),
        ("Capacities", "VCG above inner bottom (m)", "refused"),
        ("VCG above baseline and pipe z = 0.8 m above deck", "VCG m", "imported"),
        ("Soundings from the tank bottom; VCG above baseline", "VCG m", "imported"),
    ],
)
def test_a_height_from_another_datum_is_refused(bring, title, heading, outcome):
    table = f"{title}\nSounding m,Volume m3,{heading}\n0,0,0\n1,10,0.5\n2,20,1\n"
    assert bring(table).parts[0].outcome == outcome


@pytest.mark.parametrize(
    ("title", "trim_m", "old", "new", "reason"),
    [
        ("Trim (Ta-Tf) = 1.0 m", -1, "", "", "speaks of a trim of 1.0 m"),
        ("Trim: 1 m aft", -1, "Draft m", "Draught at AP (m)", "at one end of a trimmed ship"),
        ("Even keel", 0, "Draft m", "Draught at AP (m)", None),
        ("All weights in long tons", 0, "Displacement t", "Displ.", "speaks of long tons"),
        ("1 long ton is 1.016 t", 0, "", "", None),
    ],
)
def test_what_a_title_or_heading_says_of_the_hydrostatics_is_not_dropped(
    bring, title, trim_m, old, new, reason
):
    [part] = bring(f"{title}\n" + text(hydrostatics(trim_m)).replace(old, new)).parts
    assert reason in part.reason if reason else part.outcome == "imported"


@pytest.mark.parametrize(("kg", "outcome"), [("6.00", "refused"), ("0.00", "imported")])
def test_levers_for_an_assumed_kg_are_not_taken_for_kn(bring, kg, outcome):
    rows = "Draught (m),5°,10°,20°\n3,1.1,2.2,4.2\n4,0.9,1.8,3.7\n5,0.8,1.6,3.3\n"
    assert bring(f"Cross curves\nFor assumed KG = {kg} m\n{rows}").parts[0].outcome == outcome


def test_an_extreme_draft_is_not_taken_for_a_moulded_one_in_silence(bring):
    table = text(hydrostatics(0)).replace("Draft m", "Draught extreme (m)")
    assert "taken as moulded" in bring(table).parts[0].warnings[0]


def test_the_place_of_the_pipe_proves_the_trims_sign_though_it_gives_no_gauge(bring, ship):
    """The pipe is 9 m aft of the centre, so a metre by the stern takes 9 m³ off."""
    table = f"{ENDS}Sounding pipe: x = 41 m y = -3 m z = 1 m\nSounding m,Volume,Trim 1\n"
    table += text([m, 100 * m, max(100 * m - 9, 0)] for m in range(4))
    assert "the reverse" in bring(table, name="1P", stern_trim="negative").parts[0].reason
    [part] = bring(table, name="1P", stern_trim="positive").parts
    assert "--tcg-positive" not in " ".join(part.warnings)
    unproved = " ".join(not_proved(load_ship(ship), 0))
    assert "the sign of the trim columns" in unproved
    assert "no tank is missing on the other side" in unproved


def test_a_sheet_for_each_trim_may_have_a_column_for_each_tank(bring, ship):
    def sheet(title, less_m3):
        rows = ([100 * m, 100 * m - less_m3, 90 * m - less_m3] for m in (1, 2))
        return [[title], ["Sounding (cm)", "No.1 C.O.T. (P)", "No.1 C.O.T. (S)"], *rows]

    assert len(refused(bring({"Even keel": sheet("Cargo weights (t)", 0)}))) == 2
    bring({"Even keel": sheet("Volumes (m3)", 0), "Trim 1 aft": sheet("Volumes (m3)", 5)})
    assert (ship / "tanks/No.1-C.O.T.-S.csv").read_text().split()[1:] == ["1,90,85", "2,180,175"]


def test_a_title_with_a_colon_is_no_row_of_a_table_of_two_columns(bring):
    tables = (
        f"Compartment: {name}\n{ENDS}Sounding(m) Volume\n0 0\n1 10\n2 20\n3 30\n4 40\n"
        for name in ("1P", "1S", "2P")
    )
    assert [part.tank for part in bring("".join(tables)).with_outcome("imported")] == [
        "1P",
        "1S",
        "2P",
    ]


def test_a_closing_row_with_no_level_is_left_out_only_if_it_adds_nothing(bring):
    table = "Sounding cm,Volume\n0,0\n100,10\n200,20\n"
    assert "that is 250" in bring(f"{table}FULL,25\n").parts[0].reason
    assert bring(f"{table}98%,19.6\n100%,20\n").parts[0].outcome == "imported"


def test_a_page_of_figures_that_make_no_table_is_not_skipped(bring):
    rows = [[f"{50 * n} cm", None, 10 * n, None, 50.5] for n in range(6)]
    assert "its figures are in no table" in bring(books.pdf([rows])).parts[0].reason


def test_an_empty_file_is_refused(bring):
    assert "it is empty" in bring("").parts[0].reason


@pytest.mark.parametrize(
    ("footer", "second_note", "uses"),
    [
        ("Yard Ltd Page {}", "Checked", ["ballast", None]),
        ("", "Contents: Cargo Oil", ["ballast", "cargo"]),
    ],
)
def test_a_note_under_a_table_stays_with_its_tank(bring, footer, second_note, uses):
    table = text(volumes([0, 0], [1, 10], [2, 20]))
    book = "".join(
        f"Yard Ltd\nCompartment: {n}P\n{table}{note}\n{footer.format(n)}\n"
        for n, note in enumerate(("Contents: Water Ballast", second_note), 1)
    )
    assert [part.facts.use for part in bring(book).parts] == uses


def test_a_title_above_a_tanks_name_stays_with_that_tank(bring):
    table = text(volumes([0, 0], [1, 10], [2, 20]))
    book = "".join(
        f"Contents: {use}\nPage {n}\nCompartment: {n}P\n{table}"
        for n, use in enumerate(("Ballast", "Cargo"), 1)
    )
    assert [part.facts.use for part in bring(book).parts] == ["ballast", "cargo"]


def test_a_register_map_finds_the_tanks_that_the_book_spells_with_dots(bring, ship):
    names = {"WB1P": "No.1 W.B.T. (P)", "1P": "No.1 C.O.T. (P)", "HFOP": "H.F.O. TK (P)"}
    titles = "Compartment: {}\nCompartment descr: {}\nAft end x = 40 m\nFore end x = 60 m\n"
    bring("".join(titles.format(*each) + text(volumes([0, 0], [1, 9])) for each in names.items()))
    said = ("No.1 WBT port level", "No.1 COT port level", "HFO TK (P) level")
    found = [signal_for(load_ship(ship), "", description) for description in said]
    assert found == [f"tank.{tank}.sounding" for tank in names]
