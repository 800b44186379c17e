"""The limit curve, the load lines, trim, list, clearances and the reach of the strength limits."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from keelwatch.errors import InputError
from keelwatch.stability import Bulk, Liquid, Loading, Port, Stow, Weight, assess, read_condition
from keelwatch.stability.condition_file import write_condition
from tests.support.booklets import G, altered, at_six_metres, evenly

KM = 3 + 400 / 72
CURVE = {"[tables]\n": '[tables]\nleast_gm = "least_gm.csv"\n'}
HEADER = "mode", "x_m", "shear_min_kn", "shear_max_kn", "sagging_knm", "hogging_knm"
SAGGING = Loading({"MID": Liquid(3000, 1.0)})
SAGGING_KNM = 3000 * G * 10  # amidships: (100 m - 20 m) / 8


def with_keys(folder, keys):
    return altered(folder, {"depth_m": f"{keys}\ndepth_m"})


def statuses(booklet, code, *loadings):
    return [assess(booklet, each).criterion(code).status for each in loadings]


def at_draft(draft_m, **keys):
    return Loading(weights=(evenly(2050 * draft_m - 4100, 5),), **keys)


def trimmed(trim_m, **keys):
    return at_six_metres(lcg_m=50 + trim_m * 100 / 72, **keys)  # BML is 100² / 72 m


@pytest.mark.parametrize(
    "rows",
    [
        [("draft_m", "least_gm_m"), (4, 0.5), (8, 1.5)],
        [("draft_m", "most_kg_m"), (8, KM - 1.5), (4, KM - 0.5)],
        [("draft_m", "least_gm_m"), (4, 3), (5, 3), (5, 1), (8, 1)],
        [("trim_m", "draft_m", "least_gm_m"), (-1, 4, 0.7), (-1, 8, 0.7), (2, 4, 1.6), (2, 8, 1.6)],
    ],
)
def test_the_limit_curve_gives_the_least_gm(tmp_path, rows):
    booklet = altered(tmp_path, CURVE, least_gm=rows)
    loadings = at_six_metres(KM - 1.001), at_six_metres(KM - 0.999)
    assert statuses(booklet, "least-gm", *loadings) == ["pass", "fail"]
    assert assess(booklet, replace(loadings[1], mode="harbour")).verdict == "within limits"


@pytest.mark.parametrize("loading", [at_draft(8.1), at_draft(3.9), trimmed(0.6)])
def test_the_limit_curve_is_never_extended(tmp_path, loading):
    rows = [(trim_m, draft_m, 0.5) for trim_m in (-1, 0.5) for draft_m in (4, 8)]
    booklet = altered(tmp_path, CURVE, least_gm=[("trim_m", "draft_m", "least_gm_m"), *rows])
    condition = assess(booklet, loading)
    assert (condition.verdict, condition.criterion("least-gm").status) == (
        "unknown",
        "not assessed",
    )


@pytest.mark.parametrize(
    ("keys", "zone", "mark_m"),
    [
        ("", "tropical", 9 + 9 / 48),
        ("", "winter", 9 - 9 / 48),
        ("", "winter-north-atlantic", 9 - 9 / 48 - 0.05),
        ("tropical_draft_m = 9.1", "tropical", 9.1),
        ("winter_draft_m = 8.9", "winter", 8.9),
    ],
)
def test_each_zone_has_its_load_line(tmp_path, keys, zone, mark_m):
    loadings = at_draft(mark_m + 1e-4, zone=zone), at_draft(mark_m + 0.011, zone=zone)
    assert statuses(with_keys(tmp_path, keys), "load-line", *loadings) == ["pass", "fail"]


def test_a_draft_within_the_tropical_mark_fails_until_the_zone_is_entered(barge):
    condition = assess(barge, at_draft(9.1))
    assert condition.verdict == "fails"
    assert "enter the zone" in " ".join(condition.warnings)


def test_a_sag_puts_the_load_line_deeper_and_a_hog_earns_nothing(barge):
    sagged, hogged = (
        assess(barge, at_draft(9, sag_m=m)).criterion("load-line") for m in (0.2, -0.2)
    )
    assert (sagged.status, sagged.value, hogged.value) == ("fail", approx(9.05), approx(9))
    with pytest.raises(InputError, match="the sag"):
        assess(barge, at_draft(9, sag_m=20))


def test_the_sag_is_that_of_a_beam_when_the_hulls_stiffness_is_known(tmp_path):
    point = Weight(name="Load", mass_t=3000, lcg_m=50, vcg_m=5)
    condition = assess(with_keys(tmp_path, "midship_inertia_m4 = 20"), Loading(weights=(point,)))
    # A load amidships, less the same load spread evenly, on a beam between the perpendiculars.
    assert condition.sag_m == approx(
        3000 * G * 100**3 * (1 / 48 - 5 / 384) / 2.06e8 / 20, rel=0.005
    )


@pytest.mark.parametrize(
    ("keys", "mode", "most_m"),
    [
        ("", "sea", 1),
        ("", "harbour", -3),
        ("limits.max_trim_by_head_m = 0", "harbour", 0),
        ("limits = { max_trim_by_stern_m = 1, harbour.max_trim_by_stern_m = 2 }", "sea", -1),
        ("limits = { max_trim_by_stern_m = 1, harbour.max_trim_by_stern_m = 2 }", "harbour", -2),
    ],
)
def test_trim_has_a_limit_each_way(tmp_path, keys, mode, most_m):
    booklet, more_m = with_keys(tmp_path, keys), math.copysign(0.01, most_m)
    assert statuses(booklet, "trim", trimmed(most_m + more_m, mode=mode)) == ["fail"]
    assert statuses(booklet, "trim", trimmed(most_m, mode=mode)) != ["fail"]


def listed(deg, **keys):
    tan = math.tan(math.radians(deg))
    return at_six_metres(tcg_m=tan * (KM - 7 + 400 / 72 / 2 * tan**2), **keys)


def test_list_has_a_limit_to_either_side(tmp_path, barge):
    assert statuses(barge, "list", listed(5), listed(-5.1)) == ["pass", "fail"]
    strict = with_keys(tmp_path, "limits.max_list_deg = 2")
    assert statuses(strict, "list", listed(-2), listed(2.1)) == ["pass", "fail"]


def test_list_trim_hog_and_the_keel_all_take_from_the_clearance(barge):
    port = Port(water_depth_m=7, under_keel_m=0.3)

    def clear_m(loading):
        return assess(barge, replace(loading, port=port)).criterion("under-keel").value

    assert clear_m(at_six_metres()) == approx(0.98)
    assert clear_m(listed(-2)) == approx(0.98 - 10 * math.sin(math.radians(2)), abs=1e-3)
    assert clear_m(trimmed(-1)) == approx(0.48)
    assert clear_m(at_six_metres(sag_m=-0.2)) == approx(0.83)
    assert statuses(barge, "under-keel", listed(3.8, port=port), listed(4, port=port)) == [
        "pass",
        "fail",
    ]


def test_in_harbour_the_clearance_is_named_until_the_depth_is_entered(barge):
    assert statuses(barge, "under-keel", at_six_metres(mode="harbour")) == ["not assessed"]


def test_a_ports_draft_is_that_of_the_deepest_end(barge):
    loadings = (trimmed(trim_m, port=Port(max_draft_m=6.32)) for trim_m in (-0.6, -0.62, 0.62))
    assert statuses(barge, "port-draft", *loadings) == ["pass", "fail", "fail"]


def test_the_masthead_is_judged_at_its_own_place(tmp_path, barge):
    booklet, port = (
        with_keys(tmp_path, "masthead = { x_m = 10, z_m = 36 }"),
        Port(max_air_draft_m=30),
    )
    loadings = trimmed(0, port=port), trimmed(0.1, port=port)
    assert statuses(booklet, "masthead", *loadings) == ["pass", "fail"]
    assert statuses(barge, "masthead", loadings[0]) == ["not assessed"]


def test_the_bow_or_deck_cargo_may_hide_two_lengths_of_sea(barge):
    assert assess(barge, at_six_metres()).criterion("visibility").value == approx(90 * 6 / 18)

    def stacked(top_z_m):
        ends = {"x_aft_m": 30, "x_fore_m": 70, "top_z_m": top_z_m}
        stack = Weight(name="Logs", mass_t=0, lcg_m=50, vcg_m=15, **ends)
        return Loading(weights=(*at_six_metres().weights, stack))

    top_m = 30 - 24 * 60 / 290  # on the line from the eye to the sea 200 m ahead of the bow
    found = statuses(barge, "visibility", stacked(top_m), stacked(top_m + 0.02), stacked(31))
    assert found == ["pass", "fail", "fail"]


def limited(folder, *rows):
    """Each row is a mode, an x and a bending limit."""
    cells = [(mode, x_m, -30_000, 30_000, knm, knm) for mode, x_m, knm in rows]
    return altered(folder, strength_limits=[HEADER, *cells])


def test_with_no_harbour_limits_the_sea_limits_apply_in_harbour(tmp_path):
    booklet = limited(tmp_path, ("sea", 0, SAGGING_KNM / 2), ("sea", 100, SAGGING_KNM / 2))
    condition = assess(booklet, replace(SAGGING, mode="harbour"))
    assert (condition.verdict, condition.criterion("bending").value) == ("fails", approx(200))
    assert "the sea limits apply" in " ".join(condition.warnings)


def test_the_sea_limits_apply_wherever_the_harbours_give_none(tmp_path):
    rows = [("sea", x_m, SAGGING_KNM) for x_m in (0, 100)] + [("harbour", x, 9e6) for x in (0, 30)]
    bending = assess(limited(tmp_path, *rows), replace(SAGGING, mode="harbour")).criterion(
        "bending"
    )
    assert bending.value == approx(100)


@pytest.mark.parametrize("blank", ["", "-", 0])
def test_a_blank_or_zero_limit_at_an_end_is_no_limit_and_is_named(tmp_path, blank):
    rows = [("sea", 0, blank), *(("sea", x_m, 2 * SAGGING_KNM) for x_m in (10, 100))]
    condition = assess(limited(tmp_path, *rows), SAGGING)
    bending = condition.criterion("bending")
    assert (bending.status, bending.value) == ("pass", approx(50))
    assert condition.warnings == (
        "the ship's data has no bending moment limit from frame 0 to frame 20",
    )


def test_limits_for_part_of_the_length_can_fail_but_cannot_pass(tmp_path):
    booklet = limited(tmp_path, ("sea", 0, 50_000), ("sea", 20, 50_000))
    bending = assess(booklet, Loading({"MID": Liquid(500, 1.0)})).criterion("bending")
    assert (bending.status, bending.reason[-26:]) == ("not assessed", "from frame 40 to frame 140")
    assert statuses(booklet, "bending", SAGGING) == ["fail"]


def test_a_limit_that_is_a_word_is_still_refused(tmp_path):
    with pytest.raises(InputError, match="not a number"):
        limited(tmp_path, ("sea", 0, 9), ("sea", 50, "#REF!"), ("sea", 100, 9))


def test_all_that_a_loading_says_is_written_and_read_back(tmp_path, barge):
    logs = Weight(name="Logs", mass_t=9, lcg_m=50, vcg_m=14, side_area_m2=80, top_z_m=16)
    tanks = {"MID": Liquid(100, 0.8, "shift"), "AFT": Liquid(0, 1.0, 55.0)}
    voyage = {"zone": "winter", "ice": True, "sag_m": 0.1, "port": Port(water_depth_m=9)}
    for number, stow in enumerate(
        (Stow(True, repose_deg=25), Stow(liquid=True, free_surface="max"))
    ):
        loading = Loading(
            tanks, {"1": Bulk(50, 1.25)}, (logs,), name="A", stows={"1": stow}, **voyage
        )
        write_condition(tmp_path / f"{number}.toml", loading, "A")
        assert read_condition(barge, tmp_path / f"{number}.toml") == loading
