import io
from dataclasses import replace
from datetime import UTC, datetime

import pytest
from openpyxl import load_workbook

from keelwatch.bulk.form import blu_form, write_steps
from keelwatch.bulk.progress import Follower
from keelwatch.live.holds.messages import plan_of, reply_of
from keelwatch.paperwork import render
from keelwatch_contracts.holds import HoldPlan
from tests.support.bulk import carrier, ore_plan, parcel, planned, two_loader_plan


def test_the_workbook_has_each_pour_the_plot_and_room_to_sign():
    plan = ore_plan()
    plan = replace(plan, order=plan.order.model_copy(update={"port": "=1+1"}))
    sheet = load_workbook(io.BytesIO(render(blu_form(plan), "xlsx"))).active
    rows = [[cell.value for cell in row] for row in sheet.iter_rows()]
    pours = [row for row in rows if isinstance(row[0], int)]
    assert [(row[1], row[2] or 0) for row in pours] == [(s.hold, s.mass_t) for s in plan.steps]
    assert [row[8] for row in pours] == pytest.approx([s.end.draft_aft_m for s in plan.steps])
    assert not [cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    assert len(sheet._images) == 1
    assert rows[-1][0].startswith("For the terminal")


def test_for_grain_the_form_gives_the_heel_and_the_slack_holds():
    pages = [
        render(blu_form(plan, with_plot=False), "html").decode()
        for plan in (planned(parcel(18_000, 1.3, "Wheat <No. 2>")), ore_plan())
    ]
    assert ["Heel after a shift of grain: " in page for page in pages] == [True, False]
    assert "Slack with grain, to be trimmed level: hold " in pages[0]
    assert "Wheat &lt;No. 2&gt;" in pages[0]


def test_the_form_has_the_loader_and_grade_of_each_pour_the_list_and_the_arrival():
    plan = two_loader_plan()
    sequence, _, arrival = blu_form(plan, with_plot=False).tables
    rows = [
        dict(zip((c.title for c in sequence.columns), row, strict=True)) for row in sequence.rows
    ]
    pours = [pour for step in plan.steps for pour in step.pours]
    shown = [row for row in rows if row["Hold"]]
    assert [(row["Hold"], row["Cargo"]) for row in shown] == [(p.hold, p.mass_t) for p in pours]
    for row, pour in zip(shown, pours, strict=True):
        assert row["Remarks"].startswith(f"{pour.cargo}. Loader {pour.loader}")
    assert plan.start.heel_deg < -1
    assert (rows[0]["List"], rows[-1]["List"]) == (f"{-plan.start.heel_deg:.1f}° P", "0.0°")
    assert plan.destination.draft_aft_m in arrival.rows[0]


def test_a_plan_that_was_stored_before_voyages_were_planned_still_opens(tmp_path):
    sent = reply_of(ore_plan(), datetime(2026, 1, 1, tzinfo=UTC)).plan
    later = {
        "destination": True,
        "consumed": True,
        "on_passage": True,
        "order": {"voyage", "loaders", "any_order", "margin_pct", "zone", "ballast_holds"},
        "arrival": {"stows", "port", "zone", "ice"},
        "steps": {"__all__": {"cargo", "loader", "second"}},
    }
    old = plan_of(HoldPlan.model_validate_json(sent.model_dump_json(exclude=later)))
    assert Follower(*carrier()[:2], old).verify() is None
    assert "not checked for the voyage" in blu_form(old, with_plot=False).notes[0]
    assert write_steps(old, tmp_path)[-1].name == "departure.toml"


def test_a_plan_crosses_the_bus_whole():
    sent = reply_of(ore_plan(), datetime(2026, 1, 1, tzinfo=UTC)).plan.model_dump_json()
    back = plan_of(HoldPlan.model_validate_json(sent))
    assert [*back.loadings()] == [*ore_plan().loadings()]
    assert replace(back, arrival=ore_plan().arrival) == ore_plan()
