"""The box barge with a pair of box tanks, all from closed forms, and one fault at a time."""

import math
from dataclasses import replace

import pytest

import keelwatch
from keelwatch.ship import load_ship
from keelwatch.ship.demo import demo_folder, demo_ships
from keelwatch.ship.proof import Stated, prove_table, side_of
from keelwatch.ship.proof.names import sides_and_twins
from keelwatch.stability import assess, load_booklet
from keelwatch.stability.booklet import load_hydrostatics
from keelwatch.stability.condition import Marks
from keelwatch.stability.survey import draft_survey
from keelwatch.tables.reader import read_table
from keelwatch.tables.tank.reader import read_tank
from tests.support.booklets import at_six_metres
from tests.support.proved_barge import edit, spoil, write_barge
from tests.support.spoiling import WAYS, GoodShip, trials, with_limits


@pytest.fixture
def barge(tmp_path):
    return write_barge(tmp_path)


def found(folder):
    return {each.subject: each for each in reversed(load_ship(folder).proof.disproofs)}


def test_a_ship_of_closed_forms_is_not_disproved(barge):
    assert found(barge) == {}


@pytest.mark.parametrize("name", demo_ships())
def test_no_demo_ship_is_disproved(name):
    proof = load_ship(name).proof
    assert proof.disproofs == proof.cut_short == ()


@pytest.mark.parametrize("name", ["sofia", "titania", "handysize"])
def test_no_real_ship_is_disproved(reference, tmp_path, name):
    folder = reference / name if name == "titania" else with_limits(reference, name, tmp_path)
    proof = load_ship(folder).proof
    assert proof.disproofs == proof.cut_short == ()


def times(factor):
    return lambda value: value * factor


def plus(amount):
    return lambda value: value + amount


@pytest.mark.parametrize(
    ("file", "columns", "change", "subject", "words"),
    [
        ("1P", "volume_m3", times(10), "tank 1P", "cannot fit in its length"),
        ("1P", "volume_m3", times(0.05), "tank 1P", "its inertia is 853.333 m⁴"),
        ("1P", "volume_m3", times(0.8), "tank 1P", "its capacity is 1,280 m³ against 1,600 m³"),
        ("1P", "sounding_m", times(100), "tank 1P", "its levels span 1000 m"),
        ("1P", "sounding_m", times(2), "tank 1P", "too slow a rise"),
        ("1P", "vcg_m", times(1.2), "tank 1P", "too fast a rise"),
        ("1P", "vcg_m", plus(-3), "tank 1P", "is outside the ship"),
        ("1P", "tcg_m", times(-1), "tank 1P", "says port, but its centre is 5 m to starboard"),
        ("1P", "tcg_m", times(0), "tank 1P", "on the centreline"),
        ("1P", "tcg_m", times(1.8), "tank 1P", "outside the ship's side"),
        ("1P", "tcg_m", times(3), "tank 1P", "outside the ship's half breadth"),
        ("1P", "lcg_m", plus(-50), "tank 1P", "its centre at x = -20 m is outside it"),
        ("1P", "inertia_m4", times(0.5), "tank 1P", "allow at least"),
        ("hydrostatics", "displacement_t", times(1 / 1.025), "hydrostatics", "rises by 20.00 t/cm"),
        ("hydrostatics", "lcf_m", plus(3), "hydrostatics", "the LCF allows at least"),
        ("hydrostatics", "vcb_m", times(1.3), "hydrostatics", "the VCB moves"),
        ("hydrostatics", "km_m", times(3.28), "hydrostatics", "KM is"),
        ("hydrostatics", "mct_tm_cm", times(9.81), "hydrostatics", "MCT is"),
        ("hydrostatics", "km_m", plus(0.6), "cross curves", "but the hydrostatics give"),
        (
            "cross_curves",
            "60",
            times(3.28),
            "cross curves",
            "the hull's size allows at most 15.4 m",
        ),
        ("cross_curves", "50", times(0.6), "cross curves", "KN at the smaller angles"),
        ("bonjean", "12.0", times(0.5), "Bonjean areas", "give a displacement of"),
        ("bonjean", "12.0", times(2), "Bonjean areas", "it can gain at most"),
        ("bonjean", "x_m", plus(-50), "Bonjean areas", "x = -50 m is outside a ship of 100 m"),
        ("lightship", "mass_t", times(1.02), "lightship", "adds up to 4182.0 t"),
        ("strength_limits", "sagging_knm", times(9.81), "strength limits", "is built for about"),
        ("strength_limits", "shear_max_kn", times(100), "strength limits", "out of scale"),
        ("windage", "area_m2", times(0.5), "windage", "the ship shows at least"),
        ("windage", "centroid_z_m", plus(-3), "windage", "under water"),
        ("windage", "centroid_z_m", plus(4), "windage", "as if the waterline were at"),
        ("flooding_angles", "angle_deg", math.radians, "flooding angles", "at least 2°"),
        ("deck_edge_angles", "angle_deg", plus(20), "deck edge angles", "the freeboard allows"),
        ("least_gm", "least_gm_m", plus(7), "least GM", "the limit is a KG of"),
        (
            "grain",
            "grain_moment_m4",
            times(35.3),
            "grain in hold 2",
            "the hold's size gives at most",
        ),
        ("grain", "depth_m", times(0.5), "grain in hold 2", "the hold's own table has"),
    ],
)
def test_each_misreading_is_disproved_with_its_figures(
    barge, file, columns, change, subject, words
):
    spoil(barge / f"{file}.csv", columns, change)
    assert words in " ".join(
        d.message for d in load_ship(barge).proof.disproofs if d.subject == subject
    )


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('id = "1P"\n', 'id = "1P"\ncapacity_m3 = 1700.0\n', "stated capacity is 1,700.0 m³"),
        ('id = "WING"', 'id = "WING P"', "its shape lies on the other side"),
        (
            "y_max_m = 10, z_min_m = 0, z_max_m = 2",
            "y_max_m = 14, z_min_m = 0, z_max_m = 2",
            "14 m",
        ),
        ("x_fore_m = 100", "x_fore_m = 140", "outside a ship of 100 m"),
        ("vcg_m = 7.0", "vcg_m = 0.7", "the lightship's VCG is 0.7 m"),
    ],
)
def test_what_the_particulars_say_is_proved_too(barge, old, new, words):
    edit(barge / "ship.toml", old, new)
    [disproof] = found(barge).values()
    assert words in disproof.message


def test_a_page_from_the_twin_is_found_at_the_splice(barge):
    ours, theirs = ((barge / f"{id}.csv").read_text().splitlines(True) for id in ("1P", "1S"))
    (barge / "1S.csv").write_text("".join(theirs[:5] + ours[5:12] + theirs[12:]))
    [disproof] = found(barge).values()
    assert disproof.id == "1S"
    assert {cell.line for cell in disproof.cells} == {5, 6, 12, 13}
    assert "1S.csv, line 13, column 'tcg_m'" in disproof.place


def test_harbour_limits_under_those_at_sea_are_swapped(barge):
    path = barge / "strength_limits.csv"
    text = (
        path.read_text().replace("sea", "x").replace("harbour", "sea").replace("\nx", "\nharbour")
    )
    path.write_text(text)
    assert "where there are no waves" in found(barge)["strength limits"].figures


@pytest.mark.parametrize("sign", [1, -1])
def test_trims_with_the_wrong_sign_contradict_the_mct(barge, sign):
    """A box trims about its middle, and its LCB moves by L × trim / (12 × draft)."""
    path = barge / "hydrostatics.csv"
    path.write_text(
        "trim_m,draft_m,displacement_t,lcb_m,lcf_m,km_m,mct_tm_cm\n"
        + "".join(
            f"{sign * trim},{t},{2050 * t},{50 + 100 * trim / 12 / t:.3f},50,"
            f"{t / 2 + 400 / 12 / t:.3f},170.8\n"
            for trim in (0, -1)
            for t in range(2, 11)
        )
    )
    disproofs = prove_table(read_table(path), "hydrostatics", load_ship(barge).particulars)
    assert ["the MCT allows" in each.figures for each in disproofs] == [True] * (sign < 0)


def test_a_table_is_proved_with_no_ship_too(barge):
    tank = read_tank(barge / "1P.csv")
    assert prove_table(tank, "tank", stated=Stated("port")) == []
    [disproof] = prove_table(tank, "tank", stated=Stated("starboard"), id="X")
    assert {cell.column for cell in disproof.cells} == {"tcg_m"}
    assert "--tcg-positive" in disproof.cure


def test_rounding_and_a_sloping_pipe_disprove_nothing(barge):
    for id in ("1P", "1S"):
        spoil(barge / f"{id}.csv", "sounding_m", times(math.sqrt(2)))
        spoil(barge / f"{id}.csv", "volume_m3", lambda v: round(0.985 * v))
        spoil(barge / f"{id}.csv", "vcg_m", lambda z: round(z, 1))
    assert found(barge) == {}


@pytest.mark.parametrize(
    ("side", "names"),
    [
        (
            "port",
            [
                "1P",
                "B4P",
                "COTK1P",
                "No.2 W.B.T. (P)",
                "Wing port",
                "R2.01P",
                "DB 3 PS",
                "Танк ЛБ (2)",
            ],
        ),
        ("starboard", ["1S", "Slop S", "STBD wing", "FO_S", "3SB", "Танк №1 Пр.Б"]),
        (
            None,
            ["SLOP", "F.P.T.", "A.P.", "LO SUMP", "S/T L.O.", "P", "DB 1 P/S", "STORES", "P101"],
        ),
    ],
)
def test_a_name_gives_a_side_only_where_it_means_one(side, names):
    assert {name: side_of(name) for name in names} == dict.fromkeys(names, side)


def test_a_last_letter_is_a_side_beside_its_twin():
    sides, twins = sides_and_twins([("HFOP", None), ("HFOS", None), ("SUMP", None)])
    assert (sides, twins["HFOP"]) == ({"HFOP": "port", "HFOS": "starboard"}, "HFOS")


def test_a_disproved_tank_gives_no_trusted_volume_and_spoils_no_other(barge):
    spoil(barge / "1P.csv", "volume_m3", times(10))
    ship = load_ship(barge)
    [doubt] = keelwatch.tank_volume(ship, "1P", sounding_m=5).doubts
    assert doubt.startswith("the table of tank 1P cannot be trusted")
    assert keelwatch.tank_volume(ship, "1S", sounding_m=5).doubts == ()


@pytest.mark.parametrize(("id", "verdict"), [("1P", "unknown"), ("1S", "within limits")])
def test_a_verdict_is_unknown_while_a_disproved_tank_is_in_use(barge, id, verdict):
    spoil(barge / "1P.csv", "tcg_m", times(-1))
    loading = replace(at_six_metres(), tanks={id: keelwatch.Liquid(20.0, 1.0)})
    assert assess(load_booklet(load_ship(barge)), loading).verdict == verdict


@pytest.mark.parametrize(
    ("file", "column", "code"),
    [
        ("hydrostatics", "mct_tm_cm", "gm"),
        ("cross_curves", "60", "area-0-30"),
        ("strength_limits", "sagging_knm", "bending"),
        ("windage", "area_m2", "wind-heel"),
    ],
)
def test_no_criterion_passes_on_a_disproved_table(barge, file, column, code):
    assert assess(load_booklet(load_ship(barge)), at_six_metres()).verdict == "within limits"
    spoil(barge / f"{file}.csv", column, times(4))
    condition = assess(load_booklet(load_ship(barge)), at_six_metres())
    assert (condition.verdict, condition.criterion(code).status) == ("unknown", "not assessed")
    assert "cannot be trusted" in condition.criterion(code).reason


def test_a_draft_survey_doubts_disproved_hydrostatics(barge):
    spoil(barge / "hydrostatics.csv", "displacement_t", times(1 / 1.025))
    [doubt] = draft_survey(load_hydrostatics(load_ship(barge)), Marks(5, 5, 5), 1.025).doubts
    assert "hydrostatics cannot be trusted" in doubt


def test_a_table_that_stops_at_the_foot_of_a_page_is_found_by_the_habit_of_its_book(barge):
    full = (barge / "1P.csv").read_text().splitlines(True)
    (barge / "short.csv").write_text("".join(full[:15]))
    entry = '[[tanks]]\nid = "{}"\nuse = "fuel"\nx_aft_m = 20\nx_fore_m = 40\ntable = "{}.csv"\n'
    with (barge / "ship.toml").open("a") as file:
        file.writelines(entry.format(n, "1P" if n else "short") for n in range(20))
    assert [each.id for each in load_ship(barge).proof.cut_short] == ["0"]
    edit(barge / "ship.toml", 'id = "0"\n', 'id = "0"\ncapacity_m3 = 1040.0\n')
    assert load_ship(barge).proof.cut_short == ()


def test_a_sample_of_spoiled_books_is_caught(tmp_path):
    ship = GoodShip(demo_folder() / "demo-tanker", tmp_path / "ship")
    sample = trials([ship], seed=7, count=14)
    assert len(WAYS) > len({each.way for each in sample}) >= 12
    assert [each for each in sample if not each.by_check] == []
