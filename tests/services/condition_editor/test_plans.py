"""Plans on the box barge, whose figures all have closed forms."""

import tomllib
from datetime import UTC, datetime
from itertools import combinations

import pytest
from pytest import approx

from keelwatch.errors import InputError
from keelwatch.live.conditions import layout, papers, saved
from keelwatch.live.conditions.checking import CheckedPlan
from keelwatch.live.conditions.starts import plan_of, plan_of_ship
from keelwatch.live.conditions.steps import check_steps
from keelwatch.live.conditions.tasks import work_out
from keelwatch.live.damage.results import bare
from keelwatch.ship import load_ship
from keelwatch.ship_units import ShipUnits
from keelwatch.stability import load_booklet, read_condition
from keelwatch_contracts import conditions as wire
from keelwatch_contracts.stability import HoldContents, Stability, TankContents

NOW = datetime(2026, 3, 1, tzinfo=UTC)
HARBOUR = {"mode": "harbour"}


def checked(booklet, damage=None, **plan):
    plan = wire.PlannedCondition.model_validate({"circumstances": HARBOUR} | plan)
    return CheckedPlan(booklet, plan, lambda _: damage)


@pytest.mark.parametrize(
    "by, amount",
    [("fill_pct", 60), ("mass_t", 2040), ("volume_m3", 2400), ("ullage_m", 4.5), ("sounding_m", 6)],
)
def test_every_measure_gives_the_same_tank_and_the_same_ship(barge, by, amount):
    found = checked(barge, tanks={"MID": {"by": by, "amount": amount, "density_t_m3": 0.85}})
    amounts = found.reading.amounts["tanks"]["MID"].model_dump()
    assert list(amounts.values()) == approx([60, 2040, 2400, 4.5, 6])
    draft_m = 6140 / (100 * 20 * 1.025)
    kg_m = (4100 * 7 + 2040 * 3 + 0.85 * 20**4 / 12) / 6140
    assert found.condition.draft_mid_m == approx(draft_m, abs=0.001)
    assert found.condition.gm_m == approx(draft_m / 2 + 20**2 / 12 / draft_m - kg_m, abs=0.005)


def test_a_holds_ullage_is_from_its_top_to_level_cargo(barge):
    found = checked(barge, holds={"1": {"by": "ullage_m", "amount": 9, "stowage_factor_m3_t": 0.5}})
    assert found.reading.amounts["holds"]["1"].mass_t == approx(20 * 20 * 1 / 0.5)


STORES = {"name": "Stores", "mass_t": 10, "lcg_m": 50, "vcg_m": 12}


@pytest.mark.parametrize(
    "section, given, field, words",
    [
        ("tanks", {"AFT": {"amount": None}}, "mass_t", "Tank AFT: the quantity is not known"),
        ("tanks", {"MID": {"by": "fill_pct", "amount": 50}}, "density_t_m3", "enter the density"),
        ("tanks", {"MID": {"amount": 9000}}, "density_t_m3", "enter the density"),
        ("tanks", {"MID": {"amount": 1, "density_t_m3": 0}}, "density_t_m3", "0.4 to 3 t/m³"),
        ("tanks", {"AFT": {"by": "fill_pct", "amount": 100.5}}, "fill_pct", "0 to 100 %"),
        ("tanks", {"AFT": {"amount": 900}}, "mass_t", "0 to 820 t, not 900 t"),
        ("tanks", {"AFT": {"amount": -1}}, "mass_t", "0 to 820 t"),
        ("tanks", {"AFT": {"by": "ullage_m", "amount": 1}}, "ullage_m", "Give the sounding"),
        ("tanks", {"MID": {"by": "ullage_m", "amount": 150}}, "ullage_m", "0 to 10.50 m"),
        ("tanks", {"OLD": {"amount": 5}}, "mass_t", "no longer has it"),
        ("holds", {"1": {"amount": 5}}, "stowage_factor_m3_t", "enter the stowage factor"),
        ("holds", {"1": {"stowage_factor_m3_t": 45}}, "stowage_factor_m3_t", "0.1 to 10 m³/t"),
        ("weights", [{"name": "Stores", "mass_t": 5}], "lcg_m", "Stores: enter the LCG"),
        ("weights", [STORES | {"vcg_m": 900}], "vcg_m", "its VCG is outside the ship"),
        ("weights", [STORES | {"x_aft_m": 3}], "x_aft_m", "both aft end and forward end"),
        ("circumstances", {"water_density_t_m3": None}, "water_density_t_m3", "Enter the water"),
        ("circumstances", {"max_draft_m": -3}, "max_draft_m", "the greatest draft should be"),
    ],
)
def test_a_cell_that_is_unknown_or_impossible_is_named_and_leaves_no_figures(
    barge, section, given, field, words
):
    found = checked(barge, **{section: given})
    (fault,) = found.faults
    assert (fault.section, fault.field, found.verdict) == (section, field, "unknown")
    assert words in fault.text and "_" not in fault.text
    assert found.condition is None


def test_the_ports_limits_and_its_water_are_judged(barge):
    fresh = HARBOUR | {
        "water_density_t_m3": 1.0
    }  # the light barge then draws 2.05 m, and its keel 0.02 m
    assert checked(barge, circumstances=fresh | {"max_draft_m": 2.08}).verdict == "within limits"
    assert checked(barge, circumstances=fresh | {"max_draft_m": 2.06}).verdict == "fails"


@pytest.mark.parametrize(
    ("lcg_m", "tcg_m", "named"), [(50, 10, []), (50, -11, ["TCG."]), (105, 0, ["LCG."])]
)
def test_a_weight_outside_the_hull_is_counted_and_named(barge, lcg_m, tcg_m, named):
    weight = {"name": "Lift", "mass_t": 5, "lcg_m": lcg_m, "tcg_m": tcg_m, "vcg_m": 12}
    warnings = checked(barge, weights=[weight]).condition.warnings
    assert [each.split()[-1] for each in warnings if "'Lift'" in each] == named


def live(booklet, mid, problems=(), **more):
    empty = {"source": "measured", "mass_t": 0.0, "density_t_m3": 1.025}
    message = Stability(
        time=NOW,
        valid_for_s=5,
        settled=True,
        quality="degraded",
        verdict="unknown",
        problems=problems,
        mode="harbour",
        water_density_t_m3=1.025,
        tanks=[
            *(TankContents(id=id, **empty) for id in ("AFT", "WING")),
            TankContents(id="MID", **empty | mid),
        ],
        holds=[HoldContents(id="1", source="entered", mass_t=0, stowage_factor_m3_t=None)],
        **more,
    )
    plan = plan_of_ship(booklet, message, {"MID": "Gas oil"})
    return plan, CheckedPlan(booklet, plan, lambda _: None)


def test_a_live_tank_that_is_unknown_does_not_become_empty(barge):
    plan, found = live(barge, {"source": "none", "mass_t": None, "density_t_m3": None})
    assert (plan.tanks["MID"].amount, found.verdict, found.condition) == (None, "unknown", None)


def test_a_live_tank_with_no_density_keeps_its_volume_and_asks_only_for_the_density(barge):
    mid = {"source": "none", "mass_t": None, "density_t_m3": None, "unweighed_m3": 120}
    plan, found = live(barge, mid, ["tank MID: no density. Give it in the cargo plan"])
    assert (plan.tanks["MID"].by, plan.tanks["MID"].amount) == ("volume_m3", 120)
    assert [fault.text for fault in found.faults] == ["Tank MID: enter the density"]


@pytest.mark.parametrize(
    "source, problems, more",
    [
        ("stale", [], {}),
        ("measured", ["tank MID: its gauge is stuck"], {}),
        ("measured", ["tanks A, B and 3 more: its gauge is stuck"], {}),
        ("measured", ["the draft aft differs from the calculated one"], {}),
        ("measured", [], {"unexplained_list": "measured list differs"}),
    ],
)
def test_a_doubt_about_the_ship_stays_a_doubt_about_the_plan(barge, source, problems, more):
    loaded = {"mass_t": 2040.0, "density_t_m3": 0.85}
    assert live(barge, loaded)[1].verdict == "within limits"
    plan, found = live(barge, loaded | {"source": source}, problems, **more)
    assert (plan.tanks["MID"].amount, found.verdict) == (2040, "unknown")
    assert "pass" not in {each.status for each in found.message_fields()["condition"].criteria}


def test_an_empty_cargo_tank_offers_no_density_for_the_next_cargo(barge):
    plan, found = live(barge, {"density_t_m3": 1.0})
    assert (plan.tanks["MID"].density_t_m3, found.verdict) == (None, "within limits")


def test_a_plan_is_not_within_limits_until_its_damage_cases_pass():
    booklet = load_booklet(load_ship("demo-tanker"))
    plan = plan_of(booklet, read_condition(booklet, "loaded-departure"))
    failed = bare("unknown", "it failed").model_copy(update={"faults": ("it failed",)})
    assert CheckedPlan(booklet, plan, lambda _: None).verdict == "pending"
    assert CheckedPlan(booklet, plan, lambda _: failed).verdict == "unknown"
    facts = {
        f.label: f.value
        for f in papers.condition_paper(booklet, (plan, None), NOW, ShipUnits()).facts
    }
    assert facts["Verdict"].startswith("unknown") and "not the ship" in facts["Status"]


@pytest.mark.parametrize("name", ["ballast-arrival", "full-load-departure"])
def test_a_real_tankers_approved_condition_is_met_when_typed_in(reference, name):
    file = tomllib.loads((reference / f"titania/conditions/{name}.toml").read_text())
    tanks = {id: row | {"amount": row["mass_t"]} for id, row in file["tanks"].items()}
    booklet = load_booklet(load_ship(reference / "titania"))
    found = checked(booklet, tanks=tanks, weights=file["weights"], circumstances={}).condition
    for figure in ("draft_aft_m", "draft_fore_m", "gm_m"):
        assert getattr(found, figure) == approx(file["approved"][figure], abs=0.005)


def steps(booklet, *changes):
    cargo = {"name": "Cargo", "mass_t": 8200, "lcg_m": 50, "vcg_m": 8.35, "x_aft_m": 0}
    start = {"circumstances": HARBOUR, "weights": [cargo | {"x_fore_m": 100}]}
    each = (wire.PlannedStep.model_validate({"title": "Step"} | s) for s in (start, *changes))
    return list(check_steps(booklet, each))


def test_a_step_fails_on_the_way_although_both_its_ends_pass(barge):
    """Slack, the tank costs 20⁴/12 × 1.025 / 12,300 = 1.11 m of a GM of 0.66 m."""
    full = {"tanks": {"AFT": {"by": "fill_pct", "amount": 100}}}
    start, filling, after = steps(barge, full, {})
    assert [each.verdict for each in (start, after)] == ["within limits"] * 2
    assert (filling.verdict, filling.changes) == ("fails", ("AFT up to 820 t",))
    assert filling.least_gm_m == approx(start.least_gm_m - 1.11, abs=0.05)
    assert after.draft_aft_m == filling.draft_aft_m  # an edit lasts


def test_a_step_that_follows_an_unknown_one_is_unknown_too(barge):
    unknown, empty = ({"tanks": {"AFT": {"amount": amount}}} for amount in (None, 0))
    assert [each.verdict for each in steps(barge, unknown, empty)[1:]] == ["unknown"] * 2


def test_an_exchange_starts_from_the_plan_and_keeps_its_doubt_in_every_step(barge):
    cargo = {"name": "Cargo", "mass_t": 8200, "lcg_m": 50, "vcg_m": 5, "x_aft_m": 0}
    plan = wire.PlannedCondition(
        tanks={"AFT": {"by": "fill_pct", "amount": 50, "doubt": "its gauge is stuck"}},
        weights=[cargo | {"x_fore_m": 100}],
    )
    found = work_out(barge, plan, wire.Task(exchange={"pump_rate_m3_h": 200}), NOW)
    again = list(check_steps(barge, found.proposal.steps))
    assert [each.changes for each in again] == [(), ("AFT down to 0 t",), ("AFT up to 410 t",)]
    assert [each.duration_h for each in found.proposal.steps] == [None, approx(2), approx(2)]
    assert {each.verdict for each in again} == {"unknown"}
    assert "its gauge is stuck" in papers.from_json(found.form).notes[0]


def test_nobody_replaces_or_deletes_a_condition_that_they_have_not_seen():
    def save(kept, name, **more):
        order = wire.SaveCondition(time=NOW, operator="Mate", plan={"name": name}, **more)
        return saved.with_saved(kept, order)

    kept = save(save(wire.SavedConditions(time=NOW), "Departure"), "Departure", replaces=1)
    for more in ({}, {"replaces": 1}):
        with pytest.raises(InputError, match="Mate has already saved 'Departure'"):
            save(kept, " departure ", **more)
    with pytest.raises(InputError, match="Look at it first"):
        saved.without(
            kept, wire.DeleteCondition(time=NOW, operator="M", name="Departure", revision=1)
        )
    assert [each.revision for each in save(kept, "Departure", overwrite=True).conditions] == [3]


@pytest.mark.parametrize("ship", ["demo-tanker", "demo-bulk-carrier"])
def test_the_diagram_hides_no_space_and_has_port_above_starboard(ship):
    drawn = layout.compartments(load_booklet(load_ship(ship)))
    assert None not in {each.lane for each in drawn}
    for a, b in combinations(drawn, 2):
        assert a.lane != b.lane or min(a.to_m, b.to_m) - max(a.from_m, b.from_m) < 0.02
    by_id = {each.id: each for each in drawn}
    for port in (each for each in drawn if each.id.endswith("P")):
        assert port.twin == f"{port.id[:-1]}S" and port.lane < by_id[port.twin].lane
