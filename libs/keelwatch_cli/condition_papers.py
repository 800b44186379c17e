"""The plot and the report of a condition that comes from a file."""

from datetime import UTC, datetime
from pathlib import Path

from keelwatch.live.stability.messages import (
    condition_part,
    hold_fields,
    liquid_fields,
    not_assessed,
)
from keelwatch.paperwork import write
from keelwatch.paperwork.plots import save_plot
from keelwatch.ship import Ship
from keelwatch.stability import Condition, Loading
from keelwatch_contracts.base import Quality
from keelwatch_contracts.stability import HoldContents, Port, Stability, TankContents, Weight
from keelwatch_services.stability_forecast.plot import plot_condition
from keelwatch_services.stability_forecast.reports import document


def write_plot(condition: Condition, title: str, path: Path) -> None:
    page = plot_condition(condition_part(condition, trusted=True), condition.mode)
    is_partial = condition.verdict == "within limits" and condition.not_assessed
    verdict = "within limits, as far as assessed" if is_partial else condition.verdict
    page.suptitle(f"{title}: {verdict}", parse_math=False, weight="bold")
    unassessed = "; ".join(each.name for each in condition.not_assessed)
    notes = [f"Fails: {each.text}" for each in condition.failures]
    notes += [*condition.doubts, *([f"Not assessed: {unassessed}"] if unassessed else [])]
    page.supxlabel("\n".join(notes), fontsize=9, wrap=True, parse_math=False)
    save_plot(page, path)


def write_report(ship: Ship, loading: Loading, condition: Condition, path: Path) -> None:
    message = Stability(
        time=datetime.now(UTC),
        valid_for_s=1,
        settled=True,
        quality=Quality.DEGRADED if condition.doubts else Quality.GOOD,
        verdict=condition.verdict,
        problems=condition.doubts,
        warnings=condition.warnings,
        mode=loading.mode,
        water_density_t_m3=loading.water_density_t_m3,
        tanks=tuple(
            TankContents(id=id, source="entered", **liquid_fields(liquid))
            for id, liquid in loading.tanks.items()
        ),
        holds=tuple(
            HoldContents(id=id, source="entered", **hold_fields(loading, id))
            for id in loading.holds
        ),
        weights=tuple(Weight(**weight.model_dump()) for weight in loading.weights),
        now=condition_part(condition, trusted=True),
        not_assessed=not_assessed(condition.criteria),
        zone=loading.zone,
        ice=loading.ice,
        port=Port(**loading.port.model_dump()),
        sag_m=condition.sag_m,
    )
    write(document(ship, message, loading.name), path)
