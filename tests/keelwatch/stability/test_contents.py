"""What is in the tanks and holds, and what the library refuses to load."""

import math

import pytest
from pydantic import ValidationError
from pytest import approx

from keelwatch.doubts import Doubt, Severity, sentences
from keelwatch.errors import InputError
from keelwatch.stability import Bulk, Liquid, Loading, Weight, assess, assess_many, read_condition
from keelwatch.stability.condition_file import condition_files
from tests.support.booklets import altered, box, evenly

TANK = '[[tanks]]\nid = "T"\nuse = "cargo"\nx_aft_m = 20\nx_fore_m = 30\n'
# Its breadth is its height, and its inboard side is upright at y = 2.
WEDGE = 'shape = { kind = "prism", section = [[2, 1], [8, 7], [2, 7]] }\n'
CENTRES = "sounding_m", "volume_m3", "lcg_m", "tcg_m", "vcg_m", "inertia_m4"


def free_surface_tm(booklet, **tanks):
    return assess_many(booklet, Loading(tanks)).masses.free_surface_tm[0]


@pytest.mark.parametrize("section", ["[[2, 1], [8, 7], [2, 7]]", "[[2, 7], [8, 7], [2, 1]]"])
@pytest.mark.parametrize("depth_m", [0.9, 4.5])
def test_a_wedge_of_liquid_has_the_centre_and_the_inertia_of_a_triangle(tmp_path, section, depth_m):
    shape = f'shape = {{ kind = "prism", section = {section} }}\npermeability = 0.9\n'
    tank = altered(tmp_path, more=TANK + shape).tanks["T"]
    *centre_m, inertia_m4 = tank.centres(0.9 * 10 * depth_m**2 / 2)
    assert centre_m == approx([25, 2 + depth_m / 3, 1 + 2 * depth_m / 3], abs=0.001)
    assert inertia_m4 == approx(0.9 * 10 * (depth_m - 0.015) ** 3 / 12)  # mid-way through a layer
    assert tank.capacity_m3 == approx(162)


@pytest.mark.parametrize(
    "table",
    [
        [CENTRES[:2], (0, 0), (3, 40), (6, 160)],
        [CENTRES, (0, 0, 0, 0, 0, 0), (3, 40, 0, 0, 0, 9), (6, 160, 0, 0, 0, 9)],
    ],
)
def test_a_table_with_no_centres_gives_the_capacity_and_the_shape_gives_the_rest(tmp_path, table):
    tank = altered(tmp_path, more=TANK + WEDGE + 'table = "t.csv"', t=table).tanks["T"]
    assert (tank.capacity_m3, *tank.centres(40)[:3]) == approx((160, 25, 3, 3), abs=0.001)


def test_a_table_with_centres_comes_before_the_shape(tmp_path):
    rows = [(0, 0, 0, 0, 0, 0), (1, 0, 0, 0, 0, 0), (2, 0.5, 26, 0, 2, 7), (3, 1, 26, 0, 3, 0.5)]
    tank = altered(tmp_path, more=TANK + WEDGE + 'table = "t.csv"', t=[CENTRES, *rows]).tanks["T"]
    assert tank.centres(0) == approx((26, 0, 1.5, 7))
    assert tank.centres(1) == approx((26, 0, 3, 0.5))


def test_a_tanks_table_with_no_inertia_is_not_taken_to_have_none(tmp_path):
    table = [CENTRES[:5], (0, 0, 0, 0, 0), (2, 200, 24, 0, 3), (4, 400, 24, 0, 4)]
    assert (
        "no inertia_m4"
        in altered(tmp_path, more=TANK + 'table = "t.csv"', t=table).tanks["T"].fault
    )


def test_one_of_many_loadings_keeps_the_holds_that_do_not_vary(barge):
    loading = Loading({"MID": Liquid(0, 1)}, {"1": Bulk(70, 1)})
    assert assess_many(barge, loading, tanks_t={"MID": [5]}).loading_at(0).holds == loading.holds


def test_a_holds_table_needs_no_inertia(tmp_path):
    hold = '[[holds]]\nid = "2"\nx_aft_m = 20\nx_fore_m = 30\ntable = "t.csv"'
    table = [CENTRES[:5], (0, 0, 0, 0, 0), (2, 200, 24, 0, 3), (4, 400, 24, 0, 4)]
    assert altered(tmp_path, more=hold, t=table).holds["2"].centres(300) == approx((24, 0, 3.5, 0))


def test_the_full_row_takes_the_inertia_of_the_row_before_or_else_the_largest(tmp_path):
    def at_full_m4(*inertias_m4):
        rows = [(n, 100 * n, 25, 0, n, each) for n, each in enumerate(inertias_m4)]
        booklet = altered(tmp_path, more=TANK + 'table = "t.csv"', t=[CENTRES, *rows])
        return booklet.tanks["T"].centres(1e6).inertia_m4

    assert (at_full_m4(0, 90, 80, 70, 0), at_full_m4(90, 0)) == (70, 90)


def test_a_tank_with_no_centres_cannot_be_given_its_largest_free_surface(tmp_path):
    booklet = altered(tmp_path, more=TANK + 'table = "t.csv"', t=[CENTRES[:2], (0, 0), (4, 400)])
    with pytest.raises(InputError, match="has no lcg_m"):
        assess(booklet, Loading({"T": Liquid(0, 1.0, "max")}))
    with pytest.raises(InputError, match="has no lcg_m"):
        assess_many(booklet, Loading({"T": Liquid(0, 1.0)}), tanks_t={"T": [0, 1]})
    with pytest.raises(InputError, match="has no lcg_m"):
        booklet.tanks["T"].centres(1)


@pytest.mark.parametrize(("mass_t", "share"), [(1, 0), (2, 0), (3, 0.5), (4, 1), (5, 1)])
def test_a_residue_has_no_free_surface_until_it_covers_the_bottom(barge, mass_t, share):
    assert free_surface_tm(barge, AFT=Liquid(mass_t, 1.0)) == approx(share * 20**4 / 12)


def test_a_full_cargo_tank_with_no_shape_has_its_tables_inertia_at_98_percent(tmp_path):
    rows = [(z, 100 * z, 25, 0, z / 2, 1000 - 100 * z) for z in (0, 1, 2)]
    header = "sounding_m", "volume_m3", "lcg_m", "tcg_m", "vcg_m", "inertia_m4"
    booklet = altered(tmp_path, more=TANK + 'table = "t.csv"\n', t=[header, *rows])
    assert free_surface_tm(booklet, T=Liquid(200, 1.0)) == approx(1000 - 100 * 1.96)


def test_the_largest_free_surface_is_that_of_the_broadest_level(tmp_path):
    booklet = altered(tmp_path, more=TANK + WEDGE)
    assert free_surface_tm(booklet, T=Liquid(9, 1.0, "max")) == approx(10 * 5.985**3 / 12)


def test_a_weight_may_bring_a_free_surface_of_its_own(barge):
    pool = Weight(name="Pool", mass_t=900, lcg_m=50, vcg_m=7, free_surface_tm=500)
    condition = assess(barge, Loading(weights=(pool,)))
    assert condition.km_m - condition.gm_m == approx(7.1)


def test_only_a_negative_gm_is_called_a_loll(barge):
    def warnings(gm_m):
        vcg_m = (2 * (2 + 400 / 48 - gm_m)) - 7
        return assess(
            barge, Loading(weights=(Weight(name="W", mass_t=4100, lcg_m=50, vcg_m=vcg_m),))
        )

    assert [len(warnings(gm_m).warnings) for gm_m in (0.01, -0.01)] == [0, 1]
    assert (warnings(-0.01).gz.side, warnings(-0.01).heel_deg > 0) == ("starboard", True)


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        ({"lcg_m": -14.5}, {"lcg_m": -14.6}),
        ({"lcg_m": 114.4}, {"lcg_m": 114.6}),
        ({"tcg_m": -40}, {"tcg_m": -40.1}),
        ({"vcg_m": 0}, {"vcg_m": -0.1}),
        ({"vcg_m": 112}, {"vcg_m": 112.1}),
    ],
)
def test_a_weight_that_is_nowhere_near_the_ship_is_refused(barge, good, bad):
    def loading(place):
        return Loading(weights=(Weight(name="W", mass_t=1, **{"lcg_m": 50, "vcg_m": 5} | place),))

    assert assess(barge, loading(good)).deadweight_t == 1
    with pytest.raises(InputError, match="outside the ship"):
        assess(barge, loading(bad))


@pytest.mark.parametrize(
    ("ends", "words"),
    [
        ({"x_aft_m": 40}, "give both"),
        ({"x_fore_m": 60}, "give both"),
        ({"x_aft_m": 51, "x_fore_m": 60}, "must lie between"),
    ],
)
def test_a_weight_lies_between_both_of_its_ends(ends, words):
    with pytest.raises(ValidationError, match=words):
        Weight(name="W", mass_t=1, lcg_m=50, vcg_m=5, **ends)


@pytest.mark.parametrize(
    ("loading", "words"),
    [
        (Loading({"MID": Liquid(100, 850)}), "density in tank 'MID' should be from 0.4 to 3"),
        (Loading({"MID": Liquid(100, 0.39)}), "density in tank 'MID'"),
        (Loading({"MID": Liquid(100, math.nan)}), "density in tank 'MID'"),
        (Loading({"MID": Liquid(100, 1, "maximum")}), "Did you mean 'max'"),
        (Loading({"MID": Liquid(-1, 1)}), "tank 'MID' holds 0 to 4000.0 t"),
        (Loading({"MID": Liquid(math.nan, 1)}), "tank 'MID' holds 0 to 4000.0 t"),
        (Loading({"AFT": Liquid(1, 1), "MID": Liquid(3500, 0.8)}), "3200.0 t at this density"),
        (Loading(holds={"1": Bulk(100, 45)}), "stowage factor in hold '1'"),
        (Loading(holds={"1": Bulk(5000, 1)}), "4000.0 t at this stowage factor"),
        (Loading(holds={"2": Bulk(100, 1)}), "no hold '2'"),
        (Loading(holds={1: Bulk(100, 1)}), "no hold '1'"),
        (Loading({"MID": Bulk(100, 1)}), "tank 'MID' must be given a Liquid"),
        (Loading({"MID": "100"}), "tank 'MID' must be given a Liquid"),
        (Loading({"MID": Liquid("100", 1.0)}), "mass_t of tank 'MID' must be a number"),
        (Loading({"MID": Liquid(100.0, "1")}), "density_t_m3 of tank 'MID' must be a number"),
        (Loading([("MID", Liquid(100, 1))]), "Give a dict"),
        (Loading(weights=evenly(1, 1)), "Give a tuple of Weight"),
        (Loading(weights=({"mass_t": 1},)), "Give a Weight"),
        (Loading(mode="port"), "the mode cannot be 'port'"),
        (Loading(water_density_t_m3=1025), "water density"),
    ],
)
def test_an_impossible_loading_is_refused_with_its_place(barge, loading, words):
    with pytest.raises(InputError, match=words):
        assess(barge, loading)


def test_a_tank_that_varies_must_be_in_the_loading(barge):
    with pytest.raises(InputError, match="tank 'MID' has no density"):
        assess_many(barge, Loading(), tanks_t={"MID": [0, 1]})
    with pytest.raises(InputError, match="Did you mean 'MID'"):
        assess_many(barge, Loading(), tanks_t={"mid": [0, 1]})


def test_masses_that_vary_must_come_in_lists_of_one_length(barge):
    loading = Loading({"MID": Liquid(0, 1), "AFT": Liquid(0, 1)})
    with pytest.raises(InputError, match="differ in length"):
        assess_many(barge, loading, tanks_t={"MID": [0, 1], "AFT": [0, 1, 2]})


@pytest.mark.parametrize(
    ("entry", "liquid"),
    [
        ("AFT = { fill_pct = 50 }", Liquid(410, 1.025)),
        ("MID = { volume_m3 = 100, density_t_m3 = 0.8 }", Liquid(80, 0.8)),
        ("MID = { fill_pct = 0 }", Liquid(0, 1.0)),
        ("T = { volume_m3 = 10 }", Liquid(10, 1.0)),
    ],
)
def test_a_condition_file_takes_a_volume_or_a_fill_and_the_usual_density(tmp_path, entry, liquid):
    booklet = altered(tmp_path, more=TANK.replace("cargo", "fresh-water") + WEDGE)
    (tmp_path / "c.toml").write_text(f"tanks.{entry}")
    (found,) = read_condition(booklet, "c.toml").tanks.values()
    assert found == approx(liquid)


@pytest.mark.parametrize("entry", ["volume_m3 = 1", 'mass_t = 0, free_surface = "max"'])
def test_cargo_has_no_usual_density(tmp_path, entry):
    (tmp_path / "c.toml").write_text(f"tanks.MID = {{ {entry} }}")
    with pytest.raises(InputError, match="has no density"):
        read_condition(box(tmp_path), "c.toml")


def test_a_condition_is_found_by_its_name_and_hidden_files_are_passed_over(tmp_path):
    booklet = box(tmp_path)
    (tmp_path / "conditions").mkdir()
    for name in ("Arrival.TOML", "._Arrival.toml"):
        (tmp_path / "conditions" / name).write_text('mode = "harbour"')
    assert list(condition_files(booklet.ship)) == ["Arrival"]
    assert read_condition(booklet, "Arrival") == Loading(mode="harbour", name="Arrival")
    with pytest.raises(InputError, match="Did you mean 'Arrival'"):
        read_condition(booklet, "arival")


def test_tanks_with_the_same_fault_share_a_sentence():
    def dark(count):
        return [Doubt(f"tank {n} has no level", about=("tank", str(n))) for n in range(count)]

    others = [Doubt("the trim is unknown"), Doubt("a note", severity=Severity.NOTE)]
    assert sentences(dark(1) + others, Severity.UNRELIABLE) == [
        "tank 0: has no level",
        "the trim is unknown",
    ]
    eight = "tanks 0, 1, 2, 3, 4, 5, 6, 7"
    assert sentences(dark(2), Severity.UNRELIABLE) == ["tanks 0, 1: has no level"]
    assert sentences(dark(8), Severity.UNRELIABLE) == [f"{eight}: has no level"]
    assert sentences(dark(10), Severity.UNRELIABLE) == [f"{eight} and 2 more: has no level"]
