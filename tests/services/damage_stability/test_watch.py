"""The live damage watch and its alarms, on a hand clock, with the real calculation."""

import os

import pytest

from keelwatch import InputError
from keelwatch.live.damage.watch import DamageWatch
from keelwatch.live.damage.work import work
from keelwatch.live.stability.damage import with_damage_results
from keelwatch.live.stability.messages import condition_part
from keelwatch.stability import assess
from keelwatch_contracts.damage import DAMAGE, FloodingMarks, MarkFlooded, TryCounterMeasure
from keelwatch_contracts.stability import (
    STABILITY,
    Condition,
    Criterion,
    DraftCheck,
    Stability,
    TankContents,
    Weight,
)
from keelwatch_services.damage_stability.metrics import METRICS
from keelwatch_services.damage_stability.reports import document
from keelwatch_services.damage_stability.rules import Survival
from keelwatch_services.damage_stability.worker import Worker
from keelwatch_services.stability_forecast.rules import Limits
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, partly
from tests.support.booklets import at_six_metres, box
from tests.support.clock import HandClock
from tests.support.damage import WING_TANKER, barge

AT_SEA, PLANNED = "damage-not-survived", "damage-not-survived-planned"
FLOODED, UNKNOWN = "flooding-not-survived", "damage-unknown"
INTACT = partly(Condition, heel_deg=0, draft_aft_m=4, draft_fore_m=4)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return barge(tmp_path_factory.mktemp("barge"), *WING_TANKER, mass_t=7000, centre=(50, 0, 6))


class Rig:
    def __init__(self, model):
        self.model, self.clock = model, HandClock()
        self.watch = DamageWatch(model.booklet, self.clock)
        self.watch.adopt(FloodingMarks(time=self.clock.now()))
        self.bench = Bench(Survival, model.booklet.ship)

    def hear(self, cargo_t=2000.0, deck_t=0.0, target_t=None, wing_t=0.0, **fields):
        """800 t of deck cargo, 28 m above the deck, is too much."""
        known = {"source": "measured", "density_t_m3": 1.0}
        tanks = (
            TankContents(id="C", mass_t=cargo_t, target_t=target_t, **known),
            TankContents(id="WS", mass_t=wing_t, **known),
        )
        weights = (Weight(name="Deck", mass_t=deck_t, lcg_m=50, vcg_m=38),)
        usual = {
            "settled": True,
            "mode": "sea",
            "now": INTACT,
            "valid_for_s": 10,
        }
        fields = usual | {"water_density_t_m3": 1.025, "tanks": tanks, "weights": weights} | fields
        self.watch.hear(partly(Stability, **fields))
        return self

    def look(self):
        self.message = self.watch.update()
        self.found = self.bench.hear(DAMAGE, self.message)
        return self.message

    def due(self):
        self.look()
        return [*self.watch.urgent_work(), *self.watch.routine_work()]

    def worked(self):
        for result, job in self.due():
            result.finish(job, work(self.model, job, self.clock.now()))
        return self.look()

    def mark(self, *spaces):
        order = MarkFlooded(time=self.clock.now(), operator="Mate", spaces=spaces)
        self.watch.adopt(self.watch.marked(order))
        return self

    def trying(self, **fills_pct):
        order = TryCounterMeasure(time=self.clock.now(), operator="Mate", fills_pct=fills_pct)
        self.watch.adopt(self.watch.with_trial(order))
        return self.worked().flooding.trial


@pytest.fixture
def rig(model):
    return Rig(model)


def test_until_there_is_a_result_nothing_survives_and_no_alarm_clears(rig):
    assert (rig.look().now.verdict, rig.found(AT_SEA), rig.due()) == ("unknown", SILENT, [])
    assert (rig.hear().look().now.verdict, rig.found(AT_SEA)) == ("unknown", UNSURE)
    now = rig.worked().now
    assert (now.verdict, now.criterion.status, rig.found(AT_SEA)) == ("survives", "pass", GONE)


def test_it_is_worked_out_again_before_a_small_change_makes_it_old(rig):
    """0.25 % of 9,000 t is 22.5 t."""
    rig.hear().worked()
    seen = [(len(rig.hear(2000 + t).due()), rig.message.now.verdict) for t in (10, 12, 22, 23)]
    assert seen == [(0, "survives"), (1, "survives"), (1, "survives"), (1, "unknown")]
    now = rig.message.now
    assert (now.is_old, now.criterion.status, bool(now.cases)) == (True, "not assessed", True)
    assert "damage_margin_ratio" not in {each[0] for each in METRICS[0].samples(rig.message, None)}
    assert not rig.worked().now.is_old


def test_a_few_tonnes_high_up_make_it_old_too(rig):
    rig.hear().worked()
    assert rig.hear(deck_t=7).look().now.is_old


@pytest.mark.parametrize(
    "doubt",
    [{"problems": ("tank C: no reading",)}, {"unexplained_list": "A list"}, {"now": None}],
)
def test_a_loading_in_doubt_never_survives(rig, doubt):
    rig.hear().worked()
    assert (rig.hear(**doubt).worked().now.verdict, rig.found(AT_SEA)) == ("unknown", UNSURE)


def test_the_alarm_at_sea_stays_until_a_new_result_clears_it(rig):
    rig.hear(deck_t=800).worked()
    assert rig.found(AT_SEA) is PRESENT
    assert "would not survive damage to" in rig.found.text(AT_SEA)
    assert (rig.hear().look().now.is_old, rig.found(AT_SEA)) == (True, PRESENT)
    rig.clock.advance(11)
    assert (rig.look().now.verdict, rig.found(AT_SEA)) == ("fails", SILENT)
    rig.hear().worked()
    assert rig.found(AT_SEA) is GONE


def test_a_silent_stability_calculation_makes_a_good_result_old(rig):
    rig.hear().worked()
    rig.clock.advance(11)
    assert (rig.look().now.verdict, rig.message.now.is_old) == ("unknown", True)


def test_in_harbour_it_is_the_planned_departure_that_alarms(rig):
    message = rig.hear(0.0, deck_t=800, target_t=2000, mode="harbour").worked()
    assert (message.now.verdict, message.departure.verdict) == ("not required", "fails")
    assert (rig.found(AT_SEA), rig.found(PLANNED)) == (GONE, PRESENT)
    rig.hear(2000, deck_t=800, target_t=2000, mode="harbour").worked()
    assert (rig.found(AT_SEA), rig.found(PLANNED)) == (GONE, PRESENT), "the plan is done"
    rig.bench.read({"nav.speed": 5.0})
    rig.look()
    assert (rig.found(AT_SEA), rig.found(PLANNED)) == (PRESENT, GONE), "it has sailed"


def test_a_plan_that_ends_over_the_load_line_is_not_judged_as_a_departure(rig):
    overloaded = (partly(Criterion, code="load-line", status="fail"),)
    message = rig.hear(0.0, 800, 2000, mode="harbour", departure=overloaded).worked()
    assert (message.departure.verdict, rig.found(PLANNED)) == ("unknown", UNSURE)
    assert "over the load line" in message.departure.criterion.text


def test_empty_tanks_exempt_the_ship_only_if_they_are_known_to_be_empty(rig):
    assert (rig.hear(0.0).due(), rig.message.now.verdict) == ([], "not required")
    assert rig.hear(None, problems=("tank C: no reading",)).look().now.verdict == "unknown"


def test_a_failed_calculation_is_unknown_is_an_alarm_and_is_tried_again(rig):
    rig.hear().worked()
    [(result, job)] = rig.hear(2015).due()
    result.finish(job, "the damage calculation has failed")
    assert (rig.look().now.verdict, rig.found(UNKNOWN)) == ("unknown", PRESENT)
    assert (rig.worked().now.verdict, rig.found(UNKNOWN)) == ("survives", GONE)


def test_marked_flooding_takes_the_place_of_the_rules_cases(rig):
    rig.hear().worked()
    message = rig.mark("WS").worked()
    assert (message.now.verdict, message.flooding.outcome.verdict) == ("unknown", "survives")
    assert message.flooding.outcome.cases[0].rest.heel_deg > 5
    assert rig.hear(wing_t=300).due() == [], "what the sea has put in the tank is not loading"
    assert rig.mark("WS", "F1", "F2").look().flooding.outcome.cases == (), "not the last marks'"
    assert rig.worked().flooding.outcome.cases[0].fate == "sinks"
    assert rig.found.text(FLOODED) == "Flooding of WS, F1, F2: The ship will sink"
    assert (rig.mark().look().flooding, rig.found(FLOODED)) == (None, GONE)


def test_marks_that_cannot_be_read_clear_no_alarm(rig, model):
    rig.watch = DamageWatch(model.booklet, rig.clock)
    assert (rig.hear().worked().now.verdict, rig.found(FLOODED)) == ("unknown", SILENT)


def test_flooding_explains_deeper_drafts_and_its_own_gauge_but_no_other_doubt(rig):
    draft = partly(DraftCheck, text="Draft aft differs", signal="hull.trim")
    explained = {"drafts": (draft,), "unexplained_list": "A list"}
    rig.mark("WS").hear(problems=(draft.text, "tank WS: no reading"), **explained)
    assert rig.worked().flooding.outcome.verdict == "survives"
    rig.hear(problems=("tanks WS, C: no reading",), **explained)
    assert rig.worked().flooding.outcome.verdict == "unknown"


def test_a_ship_that_does_not_lie_as_the_marks_give_has_no_verdict_and_no_advice(rig):
    rest = rig.hear().mark("WS").worked().flooding.outcome.cases[0].rest
    rig.trying(WP=50)

    def found(**fields):
        flooding = rig.hear(**fields).look().flooding
        return flooding.outcome.verdict, flooding.trial.helps

    def aft(deeper_m):
        return {"hull.draft_aft": rest.draft_aft_m + deeper_m}

    for deg in (-1.9, rest.heel_deg + 4.9):
        assert found(measured_heel_deg=deg, measured_drafts_m=aft(0.39)) == ("survives", True)
    for deg in (-2.1, rest.heel_deg + 5.1):
        assert found(measured_heel_deg=deg) == ("unknown", None)
    flooded = partly(Condition, heel_deg=rest.heel_deg, draft_aft_m=4, draft_fore_m=4)
    assert found(measured_heel_deg=0, now=flooded) == ("unknown", None), "its gauge shows it full"
    assert found(measured_drafts_m=aft(0.41)) == ("unknown", None)
    assert "Another space may be flooded" in rig.message.flooding.outcome.doubts[0]


def test_a_tank_that_fills_after_the_marking_is_named_unless_a_trial_moves_it(rig):
    rig.hear().mark("A1").worked()
    outcome = rig.hear(wing_t=100).worked().flooding.outcome
    assert (outcome.verdict, outcome.doubts[0][:31]) == (
        "unknown",
        "tank WS has gone from 0 to 12 %",
    )
    rig.trying(WS=20)
    assert rig.worked().flooding.outcome.doubts == ()


def test_a_counter_measure_is_said_to_help_only_if_it_does(rig):
    rig.hear().mark("WS").worked()
    trial = rig.trying(WP=50)
    assert (trial.helps, trial.changes) == (True, ("WP to 50 %: 410 t in",))
    assert abs(trial.end.cases[0].rest.heel_deg) < 3
    assert (
        rig.hear(wing_t=300).mark("WP").trying(WS=0).text.startswith("Do not do this, as it makes")
    )
    assert rig.hear().mark("WP").trying(WS=0).text == "The tanks are at these fills now"
    assert rig.mark("WS").look().flooding.trial is None


def test_filling_the_high_side_against_a_loll_is_refused(rig):
    rig.hear(deck_t=900).mark("A1").worked()
    rest = rig.message.flooding.outcome.cases[0].rest
    assert rest.upright_gm_m < 0
    trial = rig.trying(WP=10)
    assert (trial.helps, trial.text[:14]) == (False, "Do not do this")


def test_wrong_marks_and_trials_are_refused(rig):
    with pytest.raises(InputError, match="Mark the flooded spaces first"):
        rig.hear().trying(WP=50)
    with pytest.raises(InputError, match="Did you mean 'WS'"):
        rig.mark("ws")
    with pytest.raises(InputError, match="open to the sea"):
        rig.mark("WS").trying(WS=50)
    with pytest.raises(InputError, match="what would go into it is not known"):
        rig.hear(0.0).trying(C=50)


def test_the_report_says_that_a_result_is_old_and_draws_the_worst_case(rig, model):
    rig.hear().worked()
    message = rig.hear(2400).look()
    paper = document(model.booklet.ship, message.time, message.rule, {"Now": message.now})
    assert {fact.label: fact.value for fact in paper.facts}["Now"] == "unknown (old result)"
    assert paper.figures[0].svg.count("<path") > 20


async def test_the_worker_has_a_low_priority_and_its_death_is_a_result(rig, model):
    [(_, job)] = rig.hear().due()
    worker = Worker(model.booklet.ship, niceness=7, patience_real_s=120)
    try:
        assert (await worker.run(job, rig.clock.now())).verdict == "survives"
        process = worker._process
        assert os.getpriority(os.PRIO_PROCESS, process.pid) == min(os.nice(0) + 7, 19)
        process.kill()
        assert "has failed" in await worker.run(job, rig.clock.now())
    finally:
        await worker.close()
    impatient = Worker(model.booklet.ship, niceness=7, patience_real_s=0.01)
    assert "took too long" in await impatient.run(job, rig.clock.now())


def test_the_live_verdict_takes_the_result_once_and_raises_no_second_alarm(rig, tmp_path):
    intact = condition_part(assess(box(tmp_path), at_six_metres()), trusted=True)
    message = partly(
        Stability, mode="sea", now=intact, verdict="within limits", departure=(), settled=False
    )
    failing = with_damage_results(message, rig.hear(deck_t=800).worked())
    assert (failing.verdict, failing.now.verdict) == ("fails", "fails")
    assert [c.code for c in failing.now.criteria if c.status == "fail"] == [
        "damage",
        "damage-stability",
    ]
    assert (
        Bench(Limits, rig.model.booklet.ship).hear(STABILITY, failing)("loading-limit", "stability")
        is GONE
    )
    rig.hear().worked()
    old = with_damage_results(message, rig.hear(2100).look())
    assert (old.verdict, old.not_assessed.count("Damage stability")) == ("within limits", 1)


@pytest.mark.parametrize(("status", "presence"), [("fail", PRESENT), ("pass", GONE)])
def test_a_planned_departure_outside_the_limit_curve_alarms(status, presence, tmp_path):
    curve = partly(Criterion, code="damage", status=status, text="By the limit curve")
    message = partly(Stability, departure=(curve,), now=partly(Condition), problems=())
    assert Bench(Survival, box(tmp_path).ship).hear(STABILITY, message)(PLANNED) is presence
