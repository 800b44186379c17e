"""Forms that are easily taken for something else."""

import pytest

from keelwatch.errors import InputError
from keelwatch.tables.lookup import look_up_draft
from keelwatch.tables.options import TableOptions
from keelwatch.tables.reader import read_table
from tests.keelwatch.tables.test_forms import BODY, under


@pytest.fixture
def tonnes(save):
    def tonnes(content, draft_m, trim_m=0.0, **options):
        answer = look_up_draft(save(content), TableOptions(**options), draft_m, trim_m)
        return pytest.approx(answer.figures["displacement_t"])

    return tonnes


@pytest.mark.parametrize("title", ["Stern tube tank - trim table (+)", "Fore peak: trim -/+"])
def test_a_tanks_name_says_nothing_of_the_trims_sign(look, title):
    table = under(f"{title}\nSounding cm,-1,0,1")
    assert look(table, 1, trim=-1, stern_trim="negative") == (110, "")
    assert look(table, 1, trim=-1, stern_trim="positive") == (130, "")


@pytest.mark.parametrize("gap", ", ")
@pytest.mark.parametrize(
    "title",
    [
        "Trim = draft aft - draft fwd",
        "Trim = Ta - Tf",
        "Trim: (+) by stern (-) by head",
        "Trim positive by stern and heel positive to starboard",
    ],
)
def test_a_title_that_gives_the_sign_is_no_header(look, title, gap):
    table = under(f"{title}\n" + gap.join(["Sounding(cm)", "1", "0", "-1"]), gap)
    assert look(table, 1, trim=-1) == (110, "")


def test_sides_may_stand_before_their_trims_in_a_pdf(look):
    assert look(under("Sounding (cm) Stern 1 Even keel Bow 1", " "), 1, trim=-1) == (110, "")


@pytest.mark.parametrize("footer", ["Page 1 of 2", "1 / 2"])
def test_a_page_number_is_neither_a_heading_nor_a_row(look, footer):
    pages = (under("cm -1 0 1", " ", rows) for rows in (BODY[:2], BODY[2:]))
    assert look(f"{footer}\n".join(pages), 2.5) == (270, "")


@pytest.mark.parametrize("row", ["10,110\n120,130", "10,110,120\n130", "10,110,,\n,,120,130"])
def test_a_row_that_is_split_is_joined_between_commas_too(look, row):
    assert look(f"Sounding cm,-1,0,1\n0,10,20,30\n{row}\n20,210,220,230\n", 0.1) == (120, "")


def test_a_comma_in_a_title_on_each_page_is_no_delimiter(look):
    header = "MV Example\nNo. 3 tank, port\nSounding (cm) Trim -0,5 Trim 0 Trim 1"
    rows = [(100 * n, *(f"{n}{trim}0,25" for trim in (1, 2, 4))) for n in range(1, 7)]
    table = "".join(under(header, " ", rows[n : n + 2]) for n in (0, 2, 4))
    assert look(table, 5) == (520.25, "")


def test_a_page_of_thousands_carries_on_from_a_page_of_hundreds(look):
    pages = ([(0, "0,0"), (500, "5,0")], [("1.000", "10,0"), ("1.500", "15,0")])
    assert look("".join(under("Sounding mm;Volume", ";", rows) for rows in pages), 1.2) == (12, "")


@pytest.mark.parametrize("ids", [("H1", "H2", "H3", "H4"), tuple("WXYZ")])
def test_an_id_with_no_figures_keeps_its_row_and_those_after_it(save, ids):
    rows = zip(ids, (2000, 2100, "", 2300), (900, 900, "", 900), strict=True)
    table = read_table(save(under("hold,volume_m3,max_mass_t", rows=rows)))
    assert table.texts("hold") == list(ids)
    with pytest.raises(InputError, match=r"line 4.*has no figures"):
        table.numbers("volume_m3")


def test_two_rows_with_empty_cells_are_not_joined(look):
    table = "Sounding cm,Volume,LCG,VCG\n0,0,1,1\n10,5,,\n20,10,,\n30,15,1,1\n"
    assert look(table, 0.2)[0] == 10


@pytest.mark.parametrize("mark", ".,")
def test_litres_are_never_given_to_a_thousandth(look, mark):
    assert look(f"Sounding cm;Volume (litres)\n0;4{mark}000\n100;9{mark}000\n", 1) == (9, "")


@pytest.mark.parametrize(
    "table",
    ["Feet,Inches,Volume\n0,0,0\n0,6,6\n1,0,12\n1,6,18\n", "Dip (ft in);Volume\n0 0;0\n1 6;18\n"],
)
def test_feet_and_inches_with_no_marks(look, table):
    assert look(table, 0.381)[0] == 15


def test_corrections_may_stand_above_their_volumes(look):
    table = (
        "Trim correction to sounding in cm\nSounding cm,1A,0,1F\n0,-5,0,5\n200,-5,0,5\n"
        "Sounding cm,Volume\n0,0\n100,100\n200,200\n"
    )
    assert look(table, 1, trim=-1) == (95, "")


def test_a_correction_to_the_volume_is_in_the_volumes_unit(look):
    header = "Sounding m,Volume (litres),Volume correction for trim,\n,,1A,1F"
    assert look(f"{header}\n0,100,-50,50\n1,2000,-50,50\n", 1, trim=-1) == (1.95, "")


def test_a_spoilt_first_level_is_named_when_it_is_asked_for(look):
    with pytest.raises(InputError, match=r"line 2.*'#REF!' is not a number"):
        look("Sounding m,Volume\n#REF!,0\n1,10\n2,20\n", 0.5)


def test_heels_whose_numbers_carry_on_from_the_trims_keep_their_side(look):
    header = "Sounding,Trim,,,Heel corr. (m3),,,\n,,,,Port,,Stbd,\ncm,-1,0,1,2,1,1,2"
    table = under(header, rows=[(*row, -6, -3, 4, 8) for row in BODY])
    assert [look(table, 1, heel=heel)[0] for heel in (-2, 1)] == [114, 124]


@pytest.mark.parametrize(("positive", "volume_m3"), [("stbd", 113), ("port", 107)])
def test_a_heel_on_each_row(look, positive, volume_m3):
    rows = [(m, heel, 10 + 100 * m + 3 * heel) for heel in (-1, 0, 1) for m in range(3)]
    table = under(f"Sounding m,Heel (+ {positive}),Volume", rows=rows)
    assert look(table, 1, heel=1) == (volume_m3, "")


def test_a_last_level_with_a_digit_too_many_is_a_fault(look):
    rows = [(10 * n, 5 * n) for n in range(8)]
    with pytest.raises(InputError, match=r"line 10.*leaps"):
        look(under("Sounding cm,Volume", rows=[*rows, (800, 40)]), 0.75)
    assert look(under("Sounding cm,Volume", rows=[*rows, (800, 35)]), 0.75) == (35, "")


@pytest.mark.parametrize(
    "header",
    [
        "Draft (m),Displ 1.000 (t),Displ 1.025 (t)",
        "Draft (m),Displacement (t) 1.000,Displacement (t) 1.025",
        "Draft,Displacement,\n,FW,SW\nm,t,t",
        "T,VOLM,DISP\nm,m3,t",
    ],
)
def test_the_displacement_is_that_in_sea_water(tonnes, header):
    assert tonnes(f"{header}\n1,1000,1025\n2,2000,2050\n", 2) == 2050


@pytest.mark.parametrize(
    "header", ["Draft m,Displacement (t) at trim,,\n,1A,0,1F", "Displacement\nDraft m,1A,EK,1F"]
)
def test_a_column_of_displacements_for_each_trim(tonnes, header):
    table = f"{header}\n1,1050,1000,960\n2,2050,2000,1960\n"
    assert [tonnes(table, 2, trim_m) for trim_m in (-0.5, 0, 1)] == [2025, 2000, 1960]


def test_long_tons_and_bare_pairs(tonnes):
    assert tonnes("Draft m,Displacement (LT)\n1,1000\n2,2000\n", 1) == 1016.0469
    assert tonnes("1,1000\n2,2000\n", 1.5, level_unit="m") == 1500


def test_a_displacement_that_may_be_a_thousand_times_larger_is_asked_about(tonnes):
    table = "Draft cm;Displacement\n200;10.080\n300;15.180\n"
    with pytest.raises(InputError, match="--decimal"):
        tonnes(table, 2)
    assert tonnes(table, 2, decimal="comma") == 10080
