import re

import pytest
from pytest import approx

from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch.stability import Liquid, Loading, assess, has_booklet, load_booklet, read_condition
from keelwatch.stability.condition_file import write_condition
from tests.support.booklets import altered, at_any_draft, box, evenly, write_box

TABLE_TANK = '[[tanks]]\nid = "T"\nuse = "cargo"\nx_aft_m = 20\nx_fore_m = 40\ntable = "t.csv"\n'
COARSE = "sounding_m,volume_m3,lcg_m,tcg_m,vcg_m,inertia_m4\n0,0,0,0,0,0\n"
COARSE += "2,200,30,4,2,208\n4,400,30,4,3,0\n"


def with_table(folder, table=COARSE):
    ship = write_box(folder) / "ship.toml"
    ship.write_text(ship.read_text() + TABLE_TANK)
    (folder / "t.csv").write_text(table)
    return load_booklet(load_ship(folder))


def test_the_empty_rows_zeros_are_not_interpolated_towards(tmp_path):
    assert with_table(tmp_path).tanks["T"].centres(20) == approx((30, 4, 1.1, 208))


def test_a_cargo_tank_keeps_its_free_surface_though_the_full_row_prints_none(tmp_path):
    condition = assess(with_table(tmp_path), Loading(tanks={"T": Liquid(392, 1.0)}))
    assert condition.free_surface_m == approx(208 / 4492)


def test_a_mass_up_to_one_per_cent_over_capacity_is_full_and_more_is_refused(tmp_path):
    booklet = with_table(tmp_path)
    condition = assess(booklet, Loading(tanks={"T": Liquid(404, 1.0)}))
    assert (condition.displacement_t, condition.vcg_m) == approx(
        (4504, (4100 * 7 + 404 * 3) / 4504)
    )
    with pytest.raises(InputError, match=r"tank 'T' holds 0 to 400\.0 t .* not 405\.0 t"):
        assess(booklet, Loading(tanks={"T": Liquid(405, 1.0)}))


def test_a_table_without_centres_is_named_only_when_its_tank_is_used(tmp_path):
    booklet = with_table(tmp_path, "sounding_m,volume_m3\n0,0\n4,400\n")
    assert assess(booklet, Loading(tanks={"T": Liquid(0, 1.0)})).displacement_t == 4100
    with pytest.raises(InputError, match=r"t\.csv: 'T' has no lcg_m"):
        assess(booklet, Loading(tanks={"T": Liquid(1, 1.0)}))


def test_a_displacement_outside_the_tables_is_flagged_and_passes_nothing_that_rests_on_them(
    tmp_path,
):
    condition = assess(box(tmp_path), Loading(weights=(evenly(17_000, 5),)))
    assert "the displacement is outside hydrostatics.csv" in condition.doubts[0]
    assert [each.code for each in condition.criteria if each.status == "pass"] == ["fill"]
    assert condition.criterion("load-line").status == "fail"


def test_a_trim_outside_the_tables_is_noted_and_far_outside_leaves_no_verdict(tmp_path):
    booklet = box(tmp_path)
    near, far = (assess(booklet, Loading(weights=(evenly(8200, 5, 0, x),))) for x in (48, 45))
    assert near.verdict == "within limits"
    assert "the trim is outside hydrostatics.csv" in near.warnings[0]
    assert far.verdict == "unknown"
    assert "the trim is far outside hydrostatics.csv" in far.doubts


def test_a_draft_outside_one_table_spoils_only_what_rests_on_it(tmp_path):
    (write_box(tmp_path) / "windage.csv").write_text(
        "draft_m,area_m2,centroid_z_m\n3,900,7\n4,800,8"
    )
    condition = assess(load_booklet(load_ship(tmp_path)), Loading(weights=(evenly(8200, 5),)))
    assert "outside windage.csv" in condition.criterion("weather").reason
    assert (condition.verdict, condition.criterion("area-0-30").status) == ("unknown", "pass")


@pytest.mark.parametrize(
    ("table", "codes"),
    [
        ("cross_curves", "area-0-30 area-0-40 area-30-40 gz-30 gz-peak wind-heel weather"),
        ("flooding_angles", "area-0-40 area-30-40 weather"),
        ("deck_edge_angles", "wind-heel"),
        ("windage", "wind-heel weather"),
        ("bonjean", "shear bending"),
        ("distribution", "shear bending"),
        ("strength_limits", "shear bending"),
    ],
)
def test_a_criterion_whose_table_is_missing_is_not_assessed(tmp_path, table, codes):
    condition = assess(box(tmp_path, without=[table]), Loading(weights=(evenly(8200, 5),)))
    unassessed = {c.code: c.reason for c in condition.criteria if c.status == "not assessed"}
    assert unassessed.pop("damage-stability")
    assert list(unassessed) == codes.split()
    assert all(table in reason for reason in unassessed.values())


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("hydrostatics.csv", ",50,", ",0,", "aft perpendicular"),
        ("hydrostatics.csv", "\n2.0,4100.0", "\n2.0,410.0", "line 6, column 'displacement_t'"),
        ("hydrostatics.csv", "\n2.0,4100.0", "\n1.75,4100.0", "lines 5 and 6"),
        ("bonjean.csv", "\n10,0,240.0", "\n0,0,230.0", "lines 2 and 3"),
        ("lightship.csv", "4100", "410", "adds up to 410 t"),
        ("strength_limits.csv", "harbour", "harbur", "Did you mean 'harbour'"),
        ("cross_curves.csv", "draft_m,0,5", "draft_m,0,five", "'five' is not a heel angle"),
        ("ship.toml", 'hydrostatics = "hydrostatics.csv"', "", "no hydrostatics table"),
    ],
)
def test_a_bad_table_is_refused_by_its_place(tmp_path, file, old, new, message):
    path = write_box(tmp_path) / file
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=re.escape(message)):
        load_booklet(load_ship(tmp_path))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tanks.MDI = { mass_t = 1, density_t_m3 = 1 }", "Did you mean 'MID'"),
        ("tanks.MID = { mass_t = 100 }", "tank 'MID' has no density"),
        ("tanks.MID = { mass_t = 1, fill_pct = 3 }", "give one of"),
        ("holds.1 = { mass_t = 5000, stowage_factor_m3_t = 1 }", "hold '1' holds 0 to 4000.0 t"),
        ('weights = [{ name = "W", mass_t = 9, lcg_m = -40, vcg_m = 5 }]', "outside the ship"),
        ("", "it is empty"),
        ("water_density_t_m3 = 1025", "water_density_t_m3"),
    ],
)
def test_a_bad_condition_is_refused_by_its_file(tmp_path, text, message):
    (tmp_path / "c.toml").write_text(text)
    with pytest.raises(InputError, match=rf"c\.toml.*{re.escape(message)}"):
        read_condition(box(tmp_path), "c.toml")


def test_a_written_condition_reads_back_and_overwrites_nothing(tmp_path):
    tanks = {"AFT": Liquid(0.0, 1.025, "max"), "MID": Liquid(12.5, 0.85)}
    loading = Loading(tanks, weights=(evenly(10, 5),), mode="harbour", name='A "name"')
    write_condition(tmp_path / "c.toml", loading, loading.name)
    assert read_condition(box(tmp_path), "c.toml") == loading
    with pytest.raises(InputError, match="another name"):
        write_condition(tmp_path / "c.toml", loading, "again")


def hydrostatics(**figures):
    figures = {"lcb_m": 50, "lcf_m": 50, "km_m": 9, "mct_tm_cm": 170} | figures
    rows = [(draft_m, 2050 * draft_m, *figures.values()) for draft_m in (1, 5, 10)]
    return {"hydrostatics": [("draft_m", "displacement_t", *figures), *rows]}


def cross_curves(*heels_deg):
    rows = [(draft_m, *(0.1 for _ in heels_deg)) for draft_m in (1, 10)]
    return {"cross_curves": [("draft_m", *heels_deg), *rows]}


def bonjean(draft_m, area_m2):
    return {"bonjean": [("x_m", draft_m), (0, area_m2), (100, 240)]}


@pytest.mark.parametrize(
    ("good", "bad", "message"),
    [
        (hydrostatics(lcb_m=25.1), hydrostatics(lcb_m=25), "'lcb_m': 25.00 m is far from midships"),
        (hydrostatics(lcf_m=74.9), hydrostatics(lcf_m=75), "'lcf_m': 75.00 m is far from midships"),
        (hydrostatics(km_m=0.5), hydrostatics(km_m=0), "'km_m': must be more than 0"),
        (cross_curves(0.5, 5), cross_curves(0, 5), "two or more heel angles"),
        (cross_curves(1, 5), cross_curves(1, 4.9), "two or more heel angles"),
        (cross_curves(90, 180), cross_curves(90, 181), "two or more heel angles"),
        (cross_curves(2, 3, 5), cross_curves(9, 90, 181), "two or more heel angles"),
        (cross_curves("10°", 20), cross_curves("10°", 10.0, 20), "is not a heel angle"),
        (bonjean(0.5, 0), bonjean(0, 0), "a column of section areas for each draft"),
        (bonjean(12, 0), bonjean(12, -0.5), "an area cannot be negative"),
        ({"flooding_angles": at_any_draft(0)}, {"flooding_angles": at_any_draft(-0.5)}, "negative"),
        (
            {"flooding_angles": at_any_draft(40) + at_any_draft(40)[1:]},
            {"flooding_angles": at_any_draft(40)[:2]},
            "one row is not a curve",
        ),
    ],
)
def test_a_table_is_refused_only_once_it_is_impossible(tmp_path, good, bad, message):
    assert has_booklet(altered(tmp_path, **good).ship)
    with pytest.raises(InputError, match=message):
        altered(tmp_path, **bad)


def test_a_ship_with_no_hydrostatics_has_no_booklet(tmp_path):
    assert not has_booklet(load_ship(write_box(tmp_path, without=["hydrostatics"])))


def test_with_no_vcb_and_no_cross_curves_the_heel_is_by_gm_alone(tmp_path):
    booklet = altered(tmp_path, without=["cross_curves"], **hydrostatics())
    loading = Loading(weights=(evenly(6150, 7, tcg_m=0.5),))  # GM 2 m, G 0.3 m off centre
    assert assess(booklet, loading).heel_deg == approx(8.531, abs=0.001)
