"""The page's forms: each turns what was typed into requests for the services."""

from keelwatch_contracts.approach import END_APPROACH, START_APPROACH
from keelwatch_contracts.holds import ACCEPT_HOLD_PLAN, END_HOLD_PLAN, PLAN_HOLDS, REPLAN_HOLDS
from keelwatch_contracts.liquefaction import MARK_HOLDS
from keelwatch_contracts.readings import ENTER_READING
from keelwatch_contracts.stability import ENTER_LOADING
from keelwatch_contracts.tanks import SET_PLAN
from keelwatch_services.bridge_display.forms import approach, cargo_plan, holds, readings
from keelwatch_services.bridge_display.forms.fields import Form

FORMS: dict[str, Form] = {
    "cargo-plan": cargo_plan.set_plan,
    "clear-cargo-plan": cargo_plan.clear_plan,
    "dip": readings.dip,
    "drafts": readings.drafts,
    "waves": readings.waves,
    "withdraw": readings.withdraw,
    "loading": holds.loading,
    "hold-water": holds.water,
    "hold-plan": holds.plan,
    "replan": holds.replan,
    "accept-hold-plan": holds.accept,
    "end-hold-plan": holds.end,
    "approach": approach.start,
    "end-approach": approach.end,
}
REQUESTS = (
    *(SET_PLAN, ENTER_READING, ENTER_LOADING, MARK_HOLDS),
    *(PLAN_HOLDS, REPLAN_HOLDS, ACCEPT_HOLD_PLAN, END_HOLD_PLAN, START_APPROACH, END_APPROACH),
)
