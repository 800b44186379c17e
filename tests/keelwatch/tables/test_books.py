"""How a sheet's pages and panels make its tables."""

import pytest

from keelwatch.errors import InputError
from keelwatch.tables.lookup import look_up_draft
from keelwatch.tables.options import TableOptions
from keelwatch.tables.reader import label, read_tables


def page(title, levels_cm, m3_per_m, extra=""):
    header = "Sounding cm,Volume m3" + (extra and f",{extra}")
    rows = "".join(f"{cm},{cm * m3_per_m / 100}{extra and ',1'}\n" for cm in levels_cm)
    return f"{title}\n{header}\n{rows}"


@pytest.fixture
def capacities(save):
    def capacities(content):
        tables = read_tables(save(content), TableOptions())
        return [(label(each), max(each.numbers("volume_m3"))) for each in tables]

    return capacities


LOW, HIGH = (0, 20, 40), (60, 80, 100)


@pytest.mark.parametrize(
    "title", ["Compartment: {}", "{} Tank", "Sounding table for {} tank", "{}"]
)
@pytest.mark.parametrize("second_title", ["Page 2", "{} (cont'd)"])
def test_a_page_with_one_more_column_does_not_shift_the_later_tanks(
    capacities, title, second_title
):
    book = "".join(
        page(title.format(name), LOW, size, "Fill %" * (name == "ALDER"))
        + page(second_title.format(title.format(name)), HIGH, size)
        for name, size in (("ALDER", 50), ("BIRCH", 60), ("CEDAR", 10))
    )
    found = capacities(book)
    assert [
        (name[-10:].casefold().count(tree), m3)
        for (name, m3), tree in zip(found, ("alder", "birch", "cedar"), strict=True)
    ] == [(1, 50), (1, 60), (1, 10)]


@pytest.mark.parametrize(
    "title", ["Compartment ident: D{}", "No.{} Fuel Tank", "** NO.{} W.B.T. (P) (FR.20-45)", "{}P"]
)
def test_two_tanks_are_not_joined_though_their_levels_follow_on(capacities, title):
    book = page(title.format(1), LOW, 10) + page(title.format(2), HIGH, 30)
    assert [m3 for _, m3 in capacities(book)] == [4, 30]


def test_other_labels_and_page_numbers_are_no_part_of_a_tanks_name(capacities):
    book = "".join(
        page(f"Tank ID : C{n}  Page : {n}\nTank name : Cargo {n}", LOW, n)
        + page(f"Tank ID : C{n}  Page : 9\nLocation of tank: aft", HIGH, n)
        for n in (1, 2)
    )
    assert capacities(book) == [("C1", 1), ("C2", 2)]


def test_a_centre_that_one_page_lacks_is_a_fault_and_is_not_carried_on(look):
    _, warnings = look(page("", LOW, 10, "VCG m") + page("", HIGH, 10), 0.7)
    assert "column 'VCG m': its page lacks this column" in warnings


NAMES, HEADER = ["1 PORT", None, "1 STBD"], ["Ullage m", "Capacity m3"] * 2
PAIRS = [[0.5, 80, 0.51, 79], [1, 70, 1.01, 69], [None, None, 1.51, 59]]
SIDE_BY_SIDE = {
    "names under the header": [HEADER, NAMES, *PAIRS],
    "names over the header": [["Ullage tables"], NAMES, HEADER, *PAIRS],
    "names over the volumes": [[None, *NAMES], HEADER, *PAIRS],
    "one column of levels": [
        ["Ullage m", "1 PORT", "1 STBD"],
        [None, "m3", "m3"],
        [0.5, 80, 79],
        [1, 70, 69],
    ],
    "units beside the names": [
        ["Ullage m", "1 PORT (m3)", "1 STBD (m3)"],
        [0.5, 80, 79],
        [1, 70, 69],
    ],
    "a column of names": [
        ["Tank", *HEADER[:2]],
        *(["1 PORT", 0.5, 80], [None, 1, 70], ["1 STBD", 0.5, 79], ["1 STBD", 1, 69]),
    ],
}


@pytest.mark.parametrize("form", SIDE_BY_SIDE)
def test_tanks_that_share_a_sheet_are_told_apart(save, form):
    tables = read_tables(save({"Tables": SIDE_BY_SIDE[form]}), TableOptions())
    assert [(label(each), each.columns[1].values[:2]) for each in tables] == [
        ("1 PORT", [80, 70]),
        ("1 STBD", [79, 69]),
    ]


def test_volumes_before_their_levels_stay_with_their_own_tank(look):
    sheet = [NAMES, HEADER[::-1], [80, 0, 60, 0], [70, 1, 50, 1]]
    assert look({"Tables": sheet}, ullage=1, sheet="1 port")[0] == 70


def test_a_second_band_of_tanks_keeps_its_own_names_and_cells(look):
    sheet = [
        NAMES,
        HEADER,
        *PAIRS,
        ["2 PORT", None, "2 STBD"],
        HEADER,
        [0, 9, 0, 8],
        [1, 5, 1, "x"],
    ]
    assert look({"Tables": sheet}, ullage=0.5, sheet="2 port")[0] == 7
    with pytest.raises(InputError, match="cell D9"):
        look({"Tables": sheet}, ullage=0.5, sheet="2 stbd")


@pytest.mark.parametrize("gap", [",", "   "])
def test_drafts_may_run_across_the_page_in_bands(save, gap):
    bands = "Draft m,3,4,5\nDisplacement t,4500,6100,7700\nKM m,9,8,7\n"
    bands += "Draft m,6,7,8\nDisplacement t,9300,10900,12500\nKM m,6.5,6.2,6\n"
    figures, _ = look_up_draft(save(bands.replace(",", gap)), TableOptions(), 5.5)
    assert figures == {"displacement_t": 8500, "km_m": 6.75}


@pytest.mark.parametrize(
    "header",
    [
        "DRAFT m,D FW,D SW,LCB",
        "T (m),VOLMLD,DISPSW,LCB",
        "Draft,Vol,Mass,LCB",
        "Draft m,Площадь м2,Displ,LCB",
    ],
)
def test_the_displacement_is_found_under_the_yards_names(save, header):
    table = save(f"{header}\n3,4400,4510,51\n4,6000,6150,50\n")
    assert look_up_draft(table, TableOptions(), 4).figures["displacement_t"] == 6150


def test_a_capacity_in_tonnes_is_no_volume(look):
    assert look("Sounding m,Capacity tonne,Capacity m^3\n0,0,0\n2,38,40\n", 1) == (20, "")


def test_a_depth_of_cargo_is_a_sounding(look):
    assert look("Depth of cargo [m],Volume [m3]\n0,0\n4,1000\n", 2) == (500, "")


@pytest.mark.parametrize("gap", ", ")
def test_full_stands_for_the_capacity_at_any_trim(look, gap):
    table = "Sounding(cm),1A,0,1F\n0,EMPTY,0,2\n10,2,4,6\n20,6,8,FULL\n30,7,FULL,FULL\n"
    volume_m3, warnings = look(table.replace(",", gap), 0.3, trim=1)
    assert (volume_m3, "FULL is taken" in warnings) == (8, True)


def test_volumes_for_a_trim_that_stop_short_are_carried_on(look):
    volume_m3, warnings = look("Sounding m,1A,0\n0,1,0\n1,11,10\n2,,20\n3,,30\n", 2, trim=-1)
    assert (volume_m3, "stop short" in warnings) == (21, True)


def test_columns_that_a_pdfs_text_puts_after_their_page_are_put_back(save):
    text = "Sounding(m) Volume LCG VCG\n0 0.0 20.0 0.00\n1 10.0\n2 20.0\n3 30.0\n4 40.0\n"
    text += "21.0 0.5022.0 1.0023.0 1.5024.0 2.00\n5 50.0 25.0 2.50\n"
    (table,) = read_tables(save(text), TableOptions())
    assert table.numbers("lcg_m") == [20, 21, 22, 23, 24, 25]
    assert table.numbers("vcg_m") == [0, 0.5, 1, 1.5, 2, 2.5]
