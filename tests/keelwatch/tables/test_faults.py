"""Faults in yards' tables, F1 to F8. F4 is about a condition, and is tested with stability."""

import pytest

from keelwatch.commissioning.clean_tables import make_clean
from keelwatch.errors import InputError
from keelwatch.tables.hull_table import read_hull_table
from keelwatch.tables.lookup import look_up_draft
from keelwatch.tables.options import OWN, TableOptions
from keelwatch.tables.reader import read_table
from keelwatch.tables.soundings import read_sounding_table


def tank(*volumes):
    return "sounding_m,volume_m3\n" + "".join(f"{n},{v}\n" for n, v in enumerate(volumes))


@pytest.mark.parametrize(
    ("table", "wrong"),
    [
        (tank(0, 0.003, 0.008, 17, 31, 0.05, 0.075, 0.109, 40, 80), (3, 4)),
        (tank(0, 1000, 3000, "6769.24^", 9000, 12000), (3,)),
        (tank(0, 10, 20, "#REF!", 40, 50), (3,)),
        (tank(0, 10, 20, "", 40, 50), (3,)),
        (tank(0, 10, 20, "30²", 40, 50), (3,)),
        (tank(0, 10, 20, "30,5", 40, 50), (3,)),
        (tank(0, 10, 20, 3, 40, 50), (3,)),
        (tank(0, 10, 20, 43, 40, 50), (3,)),
        (tank(0, 100, 200, 360, 400, 500, 600), (3,)),
        (tank(0, 10, 20, 30, 40, 500), (5,)),
        (tank(0, 10, 20, 30, 40, 5), (5,)),
    ],
)
def test_a_wrong_cell_spoils_only_the_look_ups_that_touch_it(look, table, wrong):
    for row in wrong:
        for sounding_m in (row, row - 0.01):
            with pytest.raises(InputError, match=r"line \d, column 'volume_m3'"):
                look(table, sounding_m)
    volume_m3, warnings = look(table, 2)
    assert volume_m3 == float(table.split("\n")[3].split(",")[1])
    assert warnings.count(", line ") == len(wrong)
    assert all(f"line {row + 2}, column 'volume_m3'" in warnings for row in wrong)


def test_a_workbooks_cell_is_named_as_the_spreadsheet_names_it(look):
    rows = [["Sounding (m)", "Ullage", "0 m"], [0, 2, 0], [1, 1, "#REF!"], [2, 0, 20], [3, 0, 30]]
    with pytest.raises(InputError, match="sheet '4P', cell C3"):
        look({"4P": rows}, 1)


def test_a_level_with_a_typo_is_named_and_its_row_not_used(look):
    volume_m3, warnings = look("Sounding m,Volume\n0,0\n1,10\n2.O,99\n3,30\n", 2)
    assert volume_m3 == 20
    assert "line 4" in warnings


def test_a_first_row_that_has_lost_its_level_is_not_taken_for_a_header(look):
    assert "line 2" in look("sounding_m,volume_m3,lcg_m\n,5,7\n1,10,7\n2,20,7\n", 2)[1]


def test_corrections_that_are_ten_times_too_large_in_places_are_named(look):
    rows = (f"{n},-0.081,{-0.041 if n < 3 else -0.41},{10 * n},0.041,0.081\n" for n in range(6))
    table = "Sounding m,-1,-0.5,0,0.5,1\n" + "".join(rows)
    options = {"stern_trim": "negative", "trim_correction": "m"}
    assert look(table, 1, trim=-0.5, **options)[0] == 9.59
    with pytest.raises(InputError, match=r"lines 5 to 7, column '-0\.5'.* 10 times"):
        look(table, 4, trim=-0.5, **options)


def test_a_row_that_has_lost_a_cell_is_not_shifted(look):
    table = "Sounding (m) -1 0 1\n0 1 2 3\n1 12 13\n2 21 22 23\n3 31 32 33\n"
    with pytest.raises(InputError, match=r"line 3.*3 cells under 4"):
        look(table, 1)


def test_a_km_that_would_flatter_its_stability_is_refused(save):
    rows = "".join(f"{n},{1000 * n},{19.5 if n == 5 else 9.5}\n" for n in range(1, 10))
    with pytest.raises(InputError, match="line 6, column 'km_m'"):
        read_hull_table(save("draft_m,displacement_t,km_m\n" + rows))


def test_flat_ends_are_read_and_a_dip_is_warned_of(look, save):
    assert look(tank(0, 0, 0, 500, 1000, 1000), 3) == (500, "")
    dipping = tank(0, 500, 998, 1000, 996, 1000, 1000)
    assert "dips" in look(dipping, 4)[1]
    table = read_sounding_table(save(dipping))
    assert table.volume_m3(4) == 1000
    assert "dips" in table.warnings[0]


def test_the_empty_rows_centres_are_not_interpolated_towards(save):
    table = read_sounding_table(
        save("sounding_m,volume_m3,lcg_m,tcg_m,vcg_m\n0,0,0,0,0\n1,9,50,-4,2\n")
    )
    assert table.properties == {"lcg_m": (50, 50), "tcg_m": (-4, -4), "vcg_m": (2, 2)}


@pytest.mark.parametrize(
    "table",
    [
        "Draught (m),Δ(tonne),MCTC (t ‐ m),LCB (m),,TKM\n2,1000,50,3.5,F,9\n3,2000,60,1.5,A,8\n",
        "Draft m;Displ. t;MTC;LCB;KMT\n2;1000;50;3,5 F;9\n3;2000;60;1,5A;8\n",
        "Draft Displacement MCT LCB KM\nm t t-m m m\n2 1000 50 3.5 F 9\n3 2000 60 1.5 A 8\n",
        "Draft cm,Disp,MCT 1cm,LCB from midship (+ aft),KM\n200,1000,50,-3.5,9\n"
        "300,2000,60,1.5,8\n",
        "LCB from AP,Displacement,Draft (m),Moment to change trim,KM(T)\n53.5,1000,2,50,9\n"
        "48.5,2000,3,60,8\n",
    ],
)
def test_hydrostatics_in_the_yards_words_with_f_and_a(save, table):
    answer = look_up_draft(save(table), TableOptions(lpp_m=100), 2.5)
    assert answer == ({"displacement_t": 1500, "lcb_m": 51, "km_m": 8.5, "mct_tm_cm": 55}, [])


@pytest.mark.parametrize(
    ("table", "asked", "option"),
    [
        ("Sounding,Volume\n0,0\n2,20\n", {}, "--level-unit"),
        ("0,0\n2,20\n", {}, "--level-unit"),
        ("Sounding pipe height (m)\nSounding,Volume\n0,0\n2,20\n", {}, "--level-unit"),
        ("Sounding m,0,1,2\n0,0,4,8\n2,0,6,12\n", {}, "--columns"),
        ("Sounding / Trim (m),-1,0\n0,0,1\n2,19,20\n", {}, "--level-unit"),
        ("Sounding (fathoms),Volume\n0,0\n2,20\n", {}, "--level-unit"),
        ("Sounding m,Volume (gal)\n0,0\n2,20\n", {}, "--volume-unit usgal or impgal"),
        ("Sounding m,Volume (hl)\n0,0\n2,20\n", {}, "--volume-unit"),
        ("Sounding m,Volume m3 x 1000\n0,0\n2,20\n", {}, "--volume-unit"),
        ("Sounding m,Weight (t)\n0,0\n2,20\n", {}, "--columns"),
        ("Sounding m,Volume,Volume\n0,0,0\n2,20,30\n", {}, "--columns"),
        ("Sounding m,Volume\n0,20\n2,0\n", {}, "--columns"),
        ("0,0,0\n2,20,30\n", {"level_unit": "m"}, "--columns"),
        ("Sounding (m) Volume\n0 0 0\n2 20 30\n", {}, "--columns"),
        ("Sounding m;Volume\n0;1,000\n2;1,234\n", {}, "--decimal"),
        ("Sounding m,Volume\n0,0,0,0\n2,0,20,5\n", {}, "semicolons"),
        ("Ullage m,Volume\n0,20\n2,0\n", {}, "--gauge-height"),
        (
            "Sounding m,-1,0,1\n0,-2,0,2\n2,-2,90,2\n",
            {"trim": 1},
            "--trim-correction.*--stern-trim",
        ),
        ("Sounding m,Volume,Heel 1P\n0,0,2\n2,90,2\n", {"heel": -1}, "--heel-correction"),
        (
            "Sounding m,1,0,1\n0,0,1,2\n2,19,20,21\n",
            {"trim": 1, "stern_trim": "negative"},
            "--columns",
        ),
        ("Sounding m,0,50\n0,0,1\n2,20,21\n", {"trim": 1, "stern_trim": "negative"}, "--trim-unit"),
        (
            "Deduct the correction\nSounding m,Volume,1P m3\n0,0,2\n2,90,2\n",
            {"heel": -1},
            "--corrections",
        ),
    ],
)
def test_what_is_not_stated_is_asked_for_by_option(look, table, asked, option):
    with pytest.raises(InputError, match=option):
        look(table, 1, **asked)


def test_the_columns_can_be_named(look):
    assert look("0 9 0\n200 7 20\n", 1, columns=("sounding cm", "-", "volume"))[0] == 10


def test_an_option_that_the_table_contradicts_is_not_used_and_that_is_said(look):
    volume_m3, warnings = look("Sounding cm,Volume\n0,0\n200,20\n", 1, level_unit="mm")
    assert volume_m3 == 10
    assert "--level-unit mm was not used" in warnings


def test_nothing_outside_the_table_passes_in_silence(look, save):
    table = "sounding_m,volume_m3@trim=0,volume_m3@trim=-1\n0.5,10,5\n2,40,35\n"
    for sounding_m in (0.4, 2.01):
        with pytest.raises(InputError, match=r"outside the table, which runs from 0\.5 to 2 m"):
            look(table, sounding_m)
    assert "outside the table" in look(table, 1, trim=-1.5)[1]
    assert "not corrected for heel" in look(table, 1, heel=1)[1]
    with pytest.raises(InputError, match="outside the table"):
        look_up_draft(save("draft_m,displacement_t\n2,10\n3,20\n"), TableOptions(), 3.5)


def test_equal_rows_are_merged_and_rows_in_conflict_are_faults(save):
    path = save("draft_m,displacement_t\n1,10\n2,20\n2.0,20.0\n3,30\n4,40\n4,41\n5,50\n")
    figures, warnings = look_up_draft(path, TableOptions(), 2.5)
    assert figures == {"displacement_t": 25}
    assert ["lines 6 and 7" in warning for warning in warnings] == [True]
    with pytest.raises(InputError, match="lines 6 and 7"):
        look_up_draft(path, TableOptions(), 4.5)


@pytest.mark.parametrize("last_row", ["10,10000", "100,1000"])
def test_the_watch_does_not_start_on_a_last_row_that_would_hide_an_overfill(save, last_row):
    with pytest.raises(InputError, match=r"line 12.*leaps"):
        read_sounding_table(save(tank(*range(0, 1000, 100)) + last_row + "\n"))


def test_a_capacity_a_little_too_large_for_its_step_is_warned_of(save):
    """With 3 % too much, the tank would overflow before it showed 98 %."""
    table = read_sounding_table(save(tank(*range(1000), 1030)))
    assert "line 1002" in table.warnings[0]


def test_a_wrong_first_ullage_does_not_move_every_level(look, save):
    rows = "".join(f"{n},{12 - n}.0,{100 * n}\n" for n in range(1, 11))
    text = "sounding_m,ullage_m,volume_m3\n0,12.9,0\n" + rows
    table = read_sounding_table(save(text))
    assert table.ullage_zero_m == 12
    assert "line 2, column 'ullage_m'" in table.warnings[0]
    with pytest.raises(InputError, match="outside the table"):
        look(text, ullage=11.5)


def test_a_trims_volumes_that_stop_short_do_not_hold_the_tank_at_that_volume(look, save):
    upright = "".join(f"{n},0,{100 * n + 10}\n" for n in range(10))
    text = "sounding_m,trim_m,volume_m3\n" + upright + "1,-1,100\n2,-1,200\n"
    table = read_sounding_table(save(text))
    assert [table.volume_m3(m, trim_m=-1) for m in (0, 1.5, 9)] == [0, 150, 900]
    assert "stop short" in table.warnings[0]
    volume_m3, warnings = look(text, 9, trim=-1)
    assert volume_m3 == 900
    assert "stop short" in warnings
    assert make_clean(read_table(save(text)), OWN).rows[-1] == ["9", "910", "900"]
