import io
from dataclasses import replace
from datetime import UTC, datetime

import pytest
from openpyxl import load_workbook

from keelwatch.bulk.form import blu_form
from keelwatch.live.holds.messages import plan_of, reply_of
from keelwatch.paperwork import render
from keelwatch_contracts.holds import HoldPlan
from tests.support.bulk import ore_plan, parcel, planned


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


def test_for_grain_the_form_says_that_its_criteria_were_not_assessed():
    pages = [
        render(blu_form(plan, with_plot=False), "html").decode()
        for plan in (planned(parcel(18_000, 1.3, "Wheat <No. 2>")), ore_plan())
    ]
    assert ["The grain criteria were not assessed" in page for page in pages] == [True, False]
    assert "Wheat &lt;No. 2&gt;" in pages[0]


def test_a_plan_crosses_the_bus_whole():
    sent = reply_of(ore_plan(), datetime(2026, 1, 1, tzinfo=UTC)).plan.model_dump_json()
    back = plan_of(HoldPlan.model_validate_json(sent))
    assert [*back.loadings()] == [*ore_plan().loadings()]
    assert replace(back, arrival=ore_plan().arrival) == ore_plan()
