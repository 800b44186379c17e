import pytest
from pytest import approx

from keelwatch.commissioning.findings import Findings
from keelwatch.damage.checks import check_damage_data
from keelwatch.ship import load_ship
from tests.support.cli import answer, keelwatch, refusal
from tests.support.damage import MAST, WING_TANKER, space, tank, write_ship

FIXED_KEYS = {
    "spaces",
    "draft_aft_m",
    "draft_fore_m",
    "heel_deg",
    "gm_m",
    "range_deg",
    "survives",
    "gz",
}
WING, BOW = space("WING", (40, 60), (6, 10)), space("BOW", (60, 100))


def test_a_given_flooding_is_one_case_with_its_curve_every_five_degrees(tmp_path):
    [case] = answer("damage", write_ship(tmp_path, WING), "light", "--flood", "WING")["cases"]
    assert case.keys() >= FIXED_KEYS
    assert (case["spaces"], case["survives"], case["gz_side"]) == (["WING"], True, "starboard")
    assert (case["heel_deg"], case["range_deg"]) == approx((9.743, 49.67), abs=0.02)
    assert [each["heel_deg"] for each in case["gz"]] == list(range(0, 61, 5))
    assert case["gz"][4]["gz_m"] == approx(0.4408, abs=5e-4)


def test_a_ship_that_sinks_exits_with_1_has_no_figures_and_still_has_its_papers(tmp_path):
    papers = "--plot", tmp_path / "a.png", "--report", tmp_path / "a.html"
    ship = write_ship(tmp_path, WING, BOW)
    found = answer("damage", ship, "light", "--flood", "BOW, WING", *papers, status=1)
    [case] = found["cases"]
    assert (case["fate"], case["survives"], case["heel_deg"]) == ("sinks", False, None)
    assert (found["criterion"]["code"], found["criterion"]["status"]) == ("damage", "fail")
    assert "The ship sinks" in (tmp_path / "a.html").read_text()
    assert (tmp_path / "a.png").stat().st_size > 10_000


def test_with_no_openings_it_says_so_and_gives_no_verdict(tmp_path):
    result = keelwatch(
        "damage", write_ship(tmp_path, WING, openings=()), "light", "--flood", "WING"
    )
    assert result.returncode == 1
    assert "lists no openings" in result.stdout and "NO VERDICT" in result.stdout


def test_bad_input_names_its_cure(tmp_path):
    assert "Did you mean 'WING'" in refusal(
        "damage", write_ship(tmp_path, WING), "light", "--flood", "wng"
    )
    assert "no hull and no limit curve" in refusal("damage", "demo-coastal-tanker", "any")


def checked(folder, *parts, **keys):
    findings = Findings()
    check_damage_data(load_ship(write_ship(folder, *parts, **keys)), findings)
    return {
        kind: [each.partition(": ")[2] for each in said]
        for kind, said in vars(findings).items()
        if said
    }


def test_a_sound_subdivision_has_no_findings(tmp_path):
    assert checked(tmp_path, *WING_TANKER) == {}


ROOM = space("ROOM", (0, 100))


@pytest.mark.parametrize(
    ("parts", "keys", "kind", "said"),
    [
        ([ROOM, space("B", (90, 100))], {}, "failures", "'ROOM' and 'B' overlap by about 2000 m³"),
        (
            [space("A", (0, 50)), tank("T", (45, 100), (-10, 10))],
            {},
            "failures",
            "'T' and 'A' overlap by about 1000 m³",
        ),
        ([ROOM, tank("T", (40, 50), (0, 5))], {}, "warnings", "'T' is taken out of 'ROOM'"),
        ([space("A", (0, 80))], {}, "warnings", "4000 m³ of the hull from x = 80 to 100 m"),
        ([space("A", (0, 100), (-10, 9))], {}, "warnings", "1000 m³ of the hull from x = 0 to 100"),
        ([ROOM, space("OUT", (0, 9), (11, 12))], {}, "errors", "'OUT' is outside the hull"),
        ([tank("T", (0, 100), (-10, 15))], {}, "warnings", "20% of 'T' is outside the hull"),
        ([ROOM], {"openings": ()}, "warnings", "lists no openings"),
        ([ROOM], {"openings": [(*MAST[:4], 0.76)]}, "warnings", "below the summer waterline"),
        ([ROOM], {"openings": [(*MAST[:2], -40, 0, 12)]}, "errors", "not on the ship"),
        ([ROOM], {"openings": [(*MAST[:2], 40, 9, 12)]}, "warnings", "are on one side"),
        ([space("A", (0, 100), permeability=0.085)], {}, "warnings", "permeability of 0.085"),
    ],
)
def test_the_check_finds_each_fault_of_the_subdivision(parts, keys, kind, said, tmp_path):
    [(found_kind, [text])] = checked(tmp_path, *parts, **keys).items()
    assert (found_kind, said in text) == (kind, True), text


def test_a_space_around_tanks_is_what_they_leave(tmp_path):
    around = space("A", (0, 50), around_tanks=True), space("F", (50, 100), around_tanks=True)
    assert checked(tmp_path, *around, tank("T", (45, 60), (0, 10))) == {}


def test_ship_check_fails_on_an_overlap_and_on_a_hull_that_is_not_the_tables(tmp_path):
    ship = write_ship(
        tmp_path, ROOM, space("B", (90, 100)), more='tables = { hydrostatics = "h.csv" }'
    )
    rows = "".join(f"{t},{1900 * t},50,{t / 2},50,9,160,19\n" for t in (1, 9))
    (ship / "h.csv").write_text(
        "draft_m,displacement_t,lcb_m,vcb_m,lcf_m,km_m,mct_tm_cm,tpc_t_cm\n" + rows
    )
    failures = " ".join(answer("ship", "check", ship, status=1)["failures"])
    assert (
        "overlap" in failures
        and "displaces 14350 t, but the hydrostatic table gives 13300" in failures
    )
