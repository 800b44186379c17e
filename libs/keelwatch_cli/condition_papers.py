"""The plot and the report of a condition that comes from a file."""

from datetime import UTC, datetime
from pathlib import Path

from keelwatch.paperwork import write
from keelwatch.paperwork.condition import condition_report
from keelwatch.paperwork.condition_plot import plot_condition
from keelwatch.paperwork.plots import save_plot
from keelwatch.ship import Ship
from keelwatch.stability import Condition, Loading, load_booklet


def write_plot(condition: Condition, title: str, path: Path) -> None:
    page = plot_condition(condition, condition.mode)
    is_partial = condition.verdict == "within limits" and condition.not_assessed
    verdict = "within limits, as far as assessed" if is_partial else condition.verdict
    page.suptitle(f"{title}: {verdict}", parse_math=False, weight="bold")
    unassessed = "; ".join(each.name for each in condition.not_assessed)
    notes = [f"Fails: {each.text}" for each in condition.failures]
    notes += [*condition.doubts, *([f"Not assessed: {unassessed}"] if unassessed else [])]
    page.supxlabel("\n".join(notes), fontsize=9, wrap=True, parse_math=False)
    save_plot(page, path)


def write_report(ship: Ship, loading: Loading, condition: Condition, path: Path) -> None:
    write(condition_report(load_booklet(ship), loading, condition, datetime.now(UTC)), path)
