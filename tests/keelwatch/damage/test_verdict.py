"""The `damage` criterion in the one verdict, and the demo ships."""

from dataclasses import replace

import pytest

import keelwatch
from keelwatch import Liquid, Loading
from keelwatch.commissioning.findings import Findings
from keelwatch.damage import assess_damage, flood, load_damage_model, with_damage_cases
from keelwatch.damage.checks import check_damage_data
from keelwatch.stability import assess, read_condition
from keelwatch.stability.condition_file import condition_files, write_condition
from keelwatch_sim.scenarios.collision import HOLED, Collision
from tests.support import meshes
from tests.support.booklets import altered, at_six_metres, box
from tests.support.cli import answer
from tests.support.damage import barge, space
from tests.support.meshes import binary_stl


@pytest.fixture(scope="module")
def tanker():
    return load_damage_model(keelwatch.load_ship("demo-tanker"))


def heavy_cargo(model):
    """Brine with tanks 4 empty, ballast in the after wings, and two slack double bottoms."""
    booklet = model.booklet
    usual = read_condition(booklet, "loaded-departure")
    fills = dict.fromkeys("12356", 0.975) | {"4": 0.0, "SL": 0.9, "W5": 1.0, "W6": 1.0}
    fills |= {"D2": 0.03, "D3": 0.03}
    ids = {number + side: fill for number, fill in fills.items() for side in "PS"}
    tanks = {id: Liquid(1.025 * f * booklet.tanks[id].capacity_m3, 1.025) for id, f in ids.items()}
    return replace(usual, tanks={**usual.tanks, **tanks})


@pytest.fixture(scope="module")
def brine(tanker):
    loading = heavy_cargo(tanker)
    return with_damage_cases(assess(tanker.booklet, loading), tanker, loading)


def test_a_condition_passes_every_intact_criterion_and_fails_by_damage(brine):
    others = {each.code: each.status for each in brine.criteria if each.status != "pass"}
    assert others == {"damage": "fail", "damage-stability": "fail"}
    assert (brine.verdict, [each.code for each in brine.failures]) == ("fails", ["damage"])


def test_a_hole_that_spares_the_double_bottom_is_the_worst_case(tanker, brine):
    """The ship heels away from the lost cargo, and a flooded double bottom would right it."""
    loading, lesser = heavy_cargo(tanker), ("5S", "6S", "W5S", "W6S")
    assert brine.criterion("damage").place in ("5P, 6P, W5P, W6P", ", ".join(lesser))
    assert flood(tanker, loading, lesser, stages=False).worst.final.rest.heel_deg < -25
    assert flood(tanker, loading, [*lesser, "D5S", "D6S"]).verdict == "survives"


def test_the_condition_command_works_the_cases_out_unless_told_not_to(tmp_path):
    hull = {"format = 1\n": 'format = 1\nhull = { file = "hull.stl" }\n'}
    altered(tmp_path, hull, more='[damage]\ncases = [{ spaces = ["MID", "WING", "1"] }]\n')
    (tmp_path / "hull.stl").write_bytes(binary_stl(meshes.box()))
    deep = replace(at_six_metres(), tanks={"MID": Liquid(3000, 1.0)})
    write_condition(tmp_path / "deep.toml", deep, "Deep")
    for options, status, result in (((), 1, "fail"), (("--no-damage",), 0, "not assessed")):
        found = answer("condition", tmp_path, tmp_path / "deep.toml", *options, status=status)
        assert [c["status"] for c in found["criteria"] if c["code"] == "damage"] == [result]


def test_the_demo_tanker_is_whole_and_has_the_same_cases_on_both_sides(tanker):
    def mirrored(id):
        return id[:-1] + {"P": "S", "S": "P"}[id[-1]] if id[-1] in "PS" and id != "BS" else id

    cases = {frozenset(case.spaces) for case in tanker.cases}
    assert cases == {frozenset(map(mirrored, case)) for case in cases}
    assert (tanker.doubts, tanker.case_doubts, tanker.subdivision.overlaps) == ([], (), ())
    assert not any({"ER", "SLS"} <= case or {"ER", "SG"} <= case for case in cases)


def test_the_demo_bulk_carrier_is_whole_and_survives_its_conditions():
    ship, findings = keelwatch.load_ship("demo-bulk-carrier"), Findings()
    check_damage_data(ship, findings)
    assert findings == Findings()
    model = load_damage_model(ship)
    for name in condition_files(ship):
        result = assess_damage(model, read_condition(model.booklet, name))
        is_dense = "ore" in name
        assert result.verdict == ("survives" if is_dense else "not required"), name


def test_until_its_cases_are_worked_out_a_ship_with_a_hull_is_not_assessed(tanker):
    intact = keelwatch.condition(tanker.booklet.ship, "loaded-departure")
    assert [each.code for each in intact.not_assessed] == ["damage"]
    assert intact.criterion("damage-stability").status == "not assessed"


@pytest.mark.parametrize(
    ("name", "mode"), [("ballast-departure", "sea"), ("part-cargo", "harbour")]
)
def test_it_does_not_apply_in_ballast_or_in_harbour_but_its_released_code_is_there(
    tanker, name, mode
):
    loading = replace(read_condition(tanker.booklet, name), mode=mode)
    found = with_damage_cases(assess(tanker.booklet, loading), tanker, loading)
    assert [c.code for c in found.criteria if "damage" in c.code] == ["damage-stability"]
    assert not any("damage" in each.code for each in found.not_assessed)


def test_a_ship_with_no_hull_uses_its_limit_curve_and_says_so(tmp_path):
    key = {"[tables]\n": '[tables]\nleast_gm = "least_gm.csv"\n'}
    booklet = altered(tmp_path, key, least_gm=[("draft_m", "least_gm_m"), (1, 1.5), (9, 1.5)])
    for kg_m, status in ((7.0, "pass"), (7.1, "fail")):  # KM is 8.556 m
        found = assess(booklet, at_six_metres(kg_m)).criterion("damage")
        assert (found.status, "limit curve" in found.name) == (status, True)
    write_condition(tmp_path / "high.toml", at_six_metres(7.1), "High")
    printed = answer("damage", tmp_path, tmp_path / "high.toml", status=1)
    assert (printed["method"], printed["verdict"], printed["cases"]) == ("limit curve", "fails", [])


def test_a_ship_with_neither_is_not_assessed(tmp_path):
    found = assess(box(tmp_path), at_six_metres()).criterion("damage")
    assert (found.status, found.reason) == (
        "not assessed",
        "the ship's data has no hull, and no limit curve",
    )


def test_a_hull_that_cannot_be_read_leaves_the_intact_figures(tmp_path):
    booklet = altered(tmp_path, {"format = 1\n": 'format = 1\nhull = { file = "lost.stl" }\n'})
    loading = Loading({"MID": Liquid(1000, 1.0)})
    found = with_damage_cases(assess(booklet, loading), booklet, loading).criterion("damage")
    assert (found.status, "lost.stl" in found.reason) == ("not assessed", True)


def test_ice_is_on_board_in_a_damage_case_too(tanker):
    loading = read_condition(tanker.booklet, "loaded-departure")
    gm_m = [
        flood(
            tanker, replace(loading, ice=ice), ["W3S"], stages=False
        ).worst.final.rest.upright_gm_m
        for ice in (False, True)
    ]
    intact_m = [assess(tanker.booklet, replace(loading, ice=ice)).gm_m for ice in (False, True)]
    assert gm_m[0] - gm_m[1] == pytest.approx(intact_m[0] - intact_m[1], rel=0.2)


def test_the_collision_demo_settles_where_the_flooding_is_predicted_to_end(tanker):
    """The demo lets the sea in through a hole, and floats the ship by its tables."""
    demo = Collision(tanker.booklet.ship, lambda text: None)
    rest = flood(tanker, demo.floating.loading, HOLED, stages=False).worst.final.rest
    for demo.time_s in range(600, 1300):
        demo.advance()
    assert demo.floating.heel_deg == pytest.approx(rest.heel_deg, abs=0.3)
    assert demo.floating.draft_fore_m == pytest.approx(rest.draft_fore_m, abs=0.05)


@pytest.mark.parametrize(("z_m", "survives"), [(70, True), (8500, None)])
def test_an_opening_that_is_not_on_the_ship_shows_no_survival(tmp_path, z_m, survives):
    model = barge(tmp_path, space("A", (40, 60)), openings=[("Vent", "unprotected", 20, 0, z_m)])
    assert flood(model, Loading(), ["A"]).worst.survives is survives
