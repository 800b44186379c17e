"""The Plan tab."""

from pathlib import Path

from keelwatch_contracts import conditions
from keelwatch_runtime.view import View

VIEW = View(
    "Plan",
    Path(__file__).parent,
    service="condition-editor",
    place=lambda ship: 85,
    questions=(
        *(conditions.SHOW_LAYOUT, conditions.LIST_CONDITIONS, conditions.OPEN_CONDITION),
        *(conditions.CHECK_CONDITION, conditions.WORK_OUT, conditions.CHECK_STEPS),
    ),
)
