"""Flooded box barges, against exact cuts of convex solids and against closed forms."""

import json
import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from keelwatch import Bulk, InputError, Liquid, Loading, Weight
from keelwatch.damage import assess_damage, flood
from keelwatch.stability import Stow
from tests.support.damage import MAST, barge, levers, part, space, tank

MIDSHIP = space("MID", (40, 60))
LIGHT = Loading()


def only(model, *ids, loading=LIGHT):
    return flood(model, loading, ids).worst


def with_cargo(folder):
    """1,385.1 t in a wing tank, and a lightship that brings G to (50, 0, 7)."""
    light_t = 10250 - 1385.1
    centre = 50, -1385.1 * 7 / light_t, (10250 * 7 - 1385.1 * 4.5) / light_t
    cargo = tank("C", (35, 65), (4, 10), permeability=0.95)
    return barge(folder, cargo, mass_t=light_t, centre=centre), Loading({"C": Liquid(1385.1, 0.9)})


@pytest.fixture
def published(reference):
    cases = json.loads((reference / "figures/damaged_box.json").read_text())["cases"]
    return {case["name"]: case for case in cases}


@pytest.mark.parametrize("name", ["midship", "fore-end", "wing", "cargo-outflow"])
def test_the_final_stage_meets_the_exact_figures(name, published, tmp_path):
    known = published[name]
    x0, x1, *y, z0, z1 = known["flooded"][0]["box"]
    model, loading = barge(tmp_path, space("C", (x0, x1), y, (z0, z1))), LIGHT
    if "cargo" in known:
        model, loading = with_cargo(tmp_path)
    case = only(model, "C", loading=loading)
    rest, gz_m = case.final.rest, levers(case.final)
    assert rest.draft_aft_m == approx(known["draft_aft_m"], abs=5e-4)
    assert rest.draft_fore_m == approx(known["draft_fore_m"], abs=5e-4)
    assert rest.heel_deg == approx(known["heel_deg"], abs=0.005)
    assert rest.gm_m == approx(known["gm_at_equilibrium_m"], abs=0.003)
    assert rest.range_deg == approx(known["range_deg"], abs=0.05)
    assert rest.greatest_gz_m == approx(known["max_gz_within_20_deg_m"], abs=0.002)
    assert rest.area_m_rad == approx(
        known["area_within_20_deg_m_rad"], abs=0.0012 / 4
    )  # of IACS UR L5
    assert case.final.gz.side == ("port" if known["heel_deg"] < 0 else "starboard")
    for heel, known_m in known["gz_m"].items():
        assert gz_m[abs(int(heel))] == approx(known_m, abs=5e-4)


def test_the_five_intermediate_stages_meet_the_exact_figures(published, tmp_path):
    model, loading = with_cargo(tmp_path)
    case = only(model, "C", loading=loading)
    assert case.outflow_t == 1385.1
    for stage, known in zip(case.stages, published["cargo-outflow"]["stages"], strict=True):
        assert stage.number == known["stage"]
        assert stage.rest.heel_deg == approx(known["heel_deg"], abs=0.005)
        assert stage.rest.draft_mid_m == approx(known["draft_mid_m"], abs=5e-4)
        for heel, known_m in known["gz_m"].items():
            assert levers(stage)[abs(int(heel))] == approx(known_m, abs=5e-4)


@pytest.mark.parametrize(
    ("use", "permeability"),
    [("void", 0.95), ("accommodation", 0.95), ("machinery", 0.85), ("stores", 0.6)],
)
def test_a_space_amidships_sinks_the_barge_by_its_permeability(use, permeability, tmp_path):
    rest = only(barge(tmp_path, space("MID", (40, 60), use=use)), "MID").final.rest
    length_m = 100 - 20 * permeability
    draft_m = 500 / length_m
    assert rest.draft_aft_m == approx(draft_m, abs=1e-4) == rest.draft_fore_m
    assert rest.gm_m == approx(draft_m / 2 + 20**2 / 12 / draft_m - 7, abs=1e-3)


def test_a_textbook_barge_has_its_printed_draft_and_gm(tmp_path):
    hole = space("MID", (15, 25), permeability=1.0)
    model = barge(tmp_path, hole, size=(40, 6, 5), mass_t=492, centre=(20, 0, 1.9))
    rest = only(model, "MID").final.rest
    assert (rest.draft_mid_m, rest.gm_m) == approx((2.667, 0.558), abs=1e-3)


def test_an_intact_slack_tank_costs_its_free_surface_and_a_breached_one_does_not(tmp_path):
    parts = tank("A", (10, 20), (-10, 10)), tank("B", (80, 90), (-10, 10)), MIDSHIP
    model = barge(tmp_path, *parts, mass_t=9450, centre=(50, 0, (71750 - 800) / 9450))
    loading = Loading({"A": Liquid(400, 1.0), "B": Liquid(400, 1.0)})
    loss_m = 2 * (10 * 20**3 / 12) / 10250
    assert only(model, "MID", loading=loading).final.rest.gm_m == approx(1.4864 - loss_m, abs=1e-3)
    gz_m = levers(only(model, "MID", loading=loading).final)[20]
    assert gz_m == approx(0.6307 - loss_m * math.sin(math.radians(20)), abs=1e-3)
    draft_m = 9450 / 1.025 / 20 / 81
    solid_m = draft_m / 2 + 20**2 / 12 / draft_m - 70950 / 9450
    assert only(model, "A", "B", loading=loading).final.rest.gm_m == approx(solid_m, abs=1e-3)


def test_a_loll_is_found_at_the_wall_sided_angle_and_judged_to_its_worse_side(tmp_path):
    vent = ("Port vent", "unprotected", 20, -10, 11)
    case = only(barge(tmp_path, MIDSHIP, centre=(50, 0, 8.6), openings=[vent]), "MID")
    draft_m = 500 / 81
    bm_m = 20**2 / 12 / draft_m
    gm_m = draft_m / 2 + bm_m - 8.6
    rest = case.final.rest
    assert rest.upright_gm_m == approx(gm_m, abs=1e-3)
    assert rest.heel_deg == approx(-math.degrees(math.atan(math.sqrt(-2 * gm_m / bm_m))), abs=0.02)
    assert (rest.range_ends_at, case.survives) == ("Port vent", False)


@pytest.mark.parametrize(
    ("hole", "kg_m", "fate"),
    [
        (space("X", (20, 80)), 7, "sinks"),  # no reserve of buoyancy
        (space("X", (60, 100)), 7, "sinks"),  # reserve, but by the head
        (space("X", (30, 70), (0, 10)), 8.5, "capsizes"),
    ],
)
def test_sinking_and_capsizing_are_results(hole, kg_m, fate, tmp_path):
    result = flood(barge(tmp_path, hole, centre=(50, 0, kg_m)), LIGHT, ["X"])
    case = result.worst
    assert (case.final.fate, case.final.rest, case.survives) == (fate, None, False)
    assert (result.verdict, result.criterion.status, case.margin_pct) == ("fails", "fail", -100)


@pytest.mark.parametrize(("kind", "survives"), [("unprotected", False), ("weathertight", True)])
def test_only_an_unprotected_opening_ends_the_range(kind, survives, tmp_path):
    z_m = 500 / 81 + 10 * math.tan(math.radians(19))
    case = only(barge(tmp_path, MIDSHIP, openings=[("Vent", kind, 20, 10, z_m)]), "MID")
    assert case.survives is survives
    assert case.final.rest.range_deg == approx(56.33 if survives else 19, abs=0.05)
    assert case.final.rest.openings_m == approx({"Vent": z_m - 500 / 81}, abs=1e-3)


@pytest.mark.parametrize(("above_m", "survives"), [(0.01, True), (-0.01, False)])
def test_even_a_weathertight_opening_must_be_above_the_final_waterline(above_m, survives, tmp_path):
    door = ("Door", "weathertight", 20, 0, 500 / 81 + above_m)
    assert only(barge(tmp_path, MIDSHIP, openings=[door]), "MID").survives is survives


def test_an_opening_into_a_flooded_space_does_not_count(tmp_path):
    pipe = ("Pipe", "unprotected", 50, 0, 5.5, "MID")
    model = barge(tmp_path, MIDSHIP, space("AFT", (20, 39)), openings=[pipe])
    assert (only(model, "MID").survives, only(model, "AFT").survives) == (True, False)


@pytest.mark.parametrize(
    ("kind", "depth_m", "heel_deg", "survives"),
    [
        *[("tanker", 10, 24.8, True), ("tanker", 10, 25.2, False)],
        *[("tanker", 16, 29.8, True), ("tanker", 16, 30.2, False)],
        *[("bulk-carrier", 8, 14.8, True), ("bulk-carrier", 8, 15.2, False)],
        *[("bulk-carrier", 16, 16.8, True), ("bulk-carrier", 16, 17.2, False)],
    ],
)
def test_more_heel_is_allowed_with_the_deck_edge_dry(kind, depth_m, heel_deg, survives, tmp_path):
    """G is put where a section's own GZ gives that heel."""
    tcg_m = _section_gz_m(500 / 81, depth_m, 4.0, heel_deg) / math.cos(math.radians(heel_deg))
    hold = part("holds", "MID", (40, 60), (-10, 10), (0, depth_m))
    model = barge(tmp_path, hold if kind != "tanker" else MIDSHIP, **_sized(depth_m, tcg_m, kind))
    final = only(model, "MID").final
    assert final.rest.heel_deg == approx(heel_deg, abs=0.02)
    assert [c.status for c in final.criteria if c.code == "damage-heel"] == [
        "pass" if survives else "fail"
    ]


def _sized(depth_m, tcg_m, kind):
    return {"size": (100, 20, depth_m), "centre": (50, tcg_m, 4.0), "kind": kind}


def _section_gz_m(draft_m, depth_m, kg_m, heel_deg):
    y, heel = np.linspace(-10, 10, 4001), math.radians(heel_deg)

    def wet(level):
        return np.clip(level + y * math.tan(heel), 0, depth_m)

    z = wet(brentq(lambda level: np.trapezoid(wet(level), y) - 20 * draft_m, -20, 40))
    across, up = np.trapezoid(z * y, y), np.trapezoid(z * z / 2, y)
    return (across * math.cos(heel) + up * math.sin(heel)) / (20 * draft_m) - kg_m * math.sin(heel)


def test_an_intermediate_stage_can_fail_where_the_final_one_passes(tmp_path):
    """A double bottom ends full and stiffens the ship. On the way it has a huge free surface."""
    model = barge(tmp_path, space("DB", (15, 85), (-10, 10), (0, 2.5)), centre=(50, 0, 8.8))
    case = only(model, "DB")
    assert case.final.margin_pct > 0
    assert (case.survives, case.worst_stage.number < 6) == (False, True)
    assert "at stage" in case.text
    assert flood(model, LIGHT, ["DB"], stages=False).verdict == "survives"


def test_without_a_list_of_openings_nothing_survives_but_a_ship_can_still_fail(tmp_path):
    model = barge(tmp_path, MIDSHIP, space("BOW", (60, 100)), openings=())
    result = flood(model, LIGHT, ["MID"])
    assert (result.verdict, result.worst.survives) == ("unknown", None)
    assert "no openings" in result.criterion.text
    assert flood(model, LIGHT, ["BOW"]).verdict == "fails"
    said = barge(tmp_path, MIDSHIP, openings=(), more="openings = []")
    assert flood(said, LIGHT, ["MID"]).verdict == "survives"


WHOLE = [space(f"S{x}", (x, x + 10)) for x in range(0, 100, 10)]


@pytest.mark.parametrize(
    ("parts", "keys", "doubt"),
    [
        (WHOLE[1:], {}, "2000 m³ of the hull belongs to no space"),
        ([*WHOLE, part("tanks", "T", (5, 8), use="fuel", table="t.csv")], {}, "no shape for T"),
        ([*WHOLE, space("TWIN", (42, 48))], {}, "S40 and TWIN overlap"),
        ([], {}, "no space that can flood"),
        (WHOLE, {"stages": False}, "intermediate stages"),
        (WHOLE, {"cases": []}, "only some"),
    ],
)
def test_what_is_missing_never_reads_as_survival(parts, keys, doubt, tmp_path):
    tmp_path.joinpath("t.csv").write_text("sounding_m,volume_m3\n0,0\n1,10\n")
    result = assess_damage(barge(tmp_path, *parts), LIGHT, **keys)
    assert (result.verdict, result.criterion.status) == ("unknown", "not assessed")
    assert any(doubt in each for each in result.doubts)


def test_a_wholly_described_barge_survives_and_its_worst_case_comes_first(tmp_path):
    result = assess_damage(barge(tmp_path, *WHOLE), LIGHT)
    margins = [case.margin_pct for case in result.cases]
    assert (result.verdict, len(margins), margins[0]) == ("survives", 10, approx(min(margins)))
    assert result.criterion[:3] == ("damage", "Damage stability margin", "pass")


def test_a_tanker_with_only_residues_is_exempt(tmp_path):
    model = barge(tmp_path, tank("C", (0, 10), (-10, 10)), *WHOLE[1:])
    verdicts = [assess_damage(model, Loading({"C": Liquid(t, 1.0)})).verdict for t in (3, 5)]
    assert verdicts == ["not required", "survives"]


def test_a_flooded_space_must_exist_and_be_named_in_a_list(tmp_path):
    model = barge(tmp_path, MIDSHIP, openings=[MAST])
    for wrong, said in ((["MIDD"], "Did you mean 'MID'"), ([], "one or more"), ("MID", "list")):
        with pytest.raises(InputError, match=said):
            flood(model, LIGHT, wrong)


def bulk_carrier(folder, bending_knm=None, rule="each-hold", exempt="[]"):
    holds = [part("holds", id, (x, x + 20), (-10, 10), (0, 10)) for id, x in (("2", 40), ("1", 60))]
    folder.mkdir(exist_ok=True)
    if bending_knm:
        rows = "".join(f"flooded,{x},-5e4,5e4,-{bending_knm},{bending_knm}\n" for x in (0, 100))
        heading = "mode,x_m,shear_min_kn,shear_max_kn,sagging_knm,hogging_knm\n"
        (folder / "strength_limits_flooded.csv").write_text(heading + rows)
    more = f'damage = {{ rule = "{rule}", exempt_holds = {exempt} }}'
    return barge(folder, *holds, kind="bulk-carrier", more=more, mass_t=6000, centre=(50, 0, 5))


ORE = Loading(holds={"2": Bulk(3000, 0.4)})  # 3 m deep


def test_a_loaded_hold_keeps_its_cargo_and_floods_at_90_per_cent(tmp_path):
    case = only(bulk_carrier(tmp_path), "2", loading=ORE)
    assert (case.outflow_t, case.final.rest.draft_mid_m) == (0, approx(9000 / 20.5 / 82, abs=1e-3))


def test_ballast_in_a_hold_runs_out(tmp_path):
    loading = Loading(holds={"2": Bulk(3000, 1 / 1.025)}, stows={"2": Stow(liquid=True)})
    case = only(bulk_carrier(tmp_path), "2", loading=loading)
    assert case.outflow_t == 3000
    assert case.final.rest.draft_mid_m == approx(6000 / 20.5 / 81, abs=1e-3)


@pytest.mark.parametrize(("share", "survives"), [(1.01, True), (0.99, False)])
def test_a_flooded_hold_is_held_to_the_flooded_strength_limits(share, survives, tmp_path):
    """Water fills 0.3 of the ore and 0.95 above it. What is in the hold sags an even beam."""
    draft_m = (9000 / 20.5 - 20 * 3 * 0.65) / 81
    load_kn = 9.81 * (3000 + 1.025 * 400 * (0.95 * draft_m - 0.65 * 3))
    sagging_knm = load_kn * (100 - 20) / 8
    case = only(bulk_carrier(tmp_path, share * sagging_knm), "2", loading=ORE)
    curves = case.strength.curves
    assert curves.bending_knm.min() == approx(-sagging_knm, rel=1e-3)
    assert abs(curves.shear_kn).max() == approx(0.4 * load_kn, rel=1e-3)
    assert (case.survives, case.governing.code) == (survives, "damage-bending")


def test_the_strength_curves_of_a_heeled_and_trimmed_ship_close_at_the_bow(tmp_path):
    high = Weight(name="Crane", mass_t=500, lcg_m=70, tcg_m=8, vcg_m=30)
    case = only(bulk_carrier(tmp_path, 1e6), "1", loading=Loading(weights=(high,)))
    curves = case.strength.curves
    assert case.final.rest.heel_deg > 5
    assert abs(curves.bending_knm[-1]) < 1e-3 * abs(curves.bending_knm).max()


def test_a_bulk_carrier_with_no_strength_limits_is_not_shown_to_survive(tmp_path):
    assert assess_damage(bulk_carrier(tmp_path), ORE).verdict == "unknown"


@pytest.mark.parametrize(
    ("rule", "exempt", "stowage_m3_t", "holds", "is_required"),
    [
        ("each-hold", "[]", 1.0, {"1", "2"}, True),
        ("each-hold", '["1"]', 1.01, {"2"}, False),
        ("foremost-hold", "[]", 0.562, {"1"}, True),
        ("foremost-hold", "[]", 0.57, {"1"}, False),
    ],
)
def test_which_holds_flood_and_with_what_cargo(
    rule, exempt, stowage_m3_t, holds, is_required, tmp_path
):
    model = bulk_carrier(tmp_path, 1e7, rule, exempt)
    result = assess_damage(model, Loading(holds={"2": Bulk(1000, stowage_m3_t)}))
    assert {id for case in result.cases for id in case.spaces} == holds
    assert result.verdict == ("survives" if is_required else "not required")
