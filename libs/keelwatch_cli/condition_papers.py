"""The plot and the report of a condition that comes from a file."""

from datetime import UTC, datetime
from pathlib import Path

from keelwatch.live.stability.messages import condition_part
from keelwatch.paperwork import write
from keelwatch.paperwork.plots import save_plot
from keelwatch.ship import Ship
from keelwatch.stability import Condition, Loading
from keelwatch_contracts.base import Quality
from keelwatch_contracts.stability import HoldContents, Stability, TankContents, Weight
from keelwatch_services.stability_forecast.plot import plot_condition
from keelwatch_services.stability_forecast.reports import document


def write_plot(condition: Condition, title: str, path: Path) -> None:
    page = plot_condition(condition_part(condition, trusted=True), condition.mode)
    page.suptitle(f"{title}: {condition.verdict}", parse_math=False, weight="bold")
    unassessed = ", ".join(c.name for c in condition.criteria if c.status == "not assessed")
    notes = [f"Fails: {each.text}" for each in condition.failures]
    notes += [*condition.doubts, f"Not assessed: {unassessed}"]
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
            TankContents(id=id, source="entered", **liquid._asdict())
            for id, liquid in loading.tanks.items()
        ),
        holds=tuple(
            HoldContents(id=id, source="entered", **bulk._asdict())
            for id, bulk in loading.holds.items()
        ),
        weights=tuple(Weight(**weight.model_dump()) for weight in loading.weights),
        now=condition_part(condition, trusted=True),
    )
    write(document(ship, message, loading.name), path)
