"""A plan as the form that master and terminal sign, after that of the BLU Code."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from keelwatch import wording
from keelwatch.bulk.plan import Figures, Plan, Step, Transfer
from keelwatch.errors import InputError
from keelwatch.paperwork import Cell, Column, Document, Fact, Table
from keelwatch.stability.condition_file import write_condition

_UNKNOWN = "not assessed"
_OBSERVED = (None, None, None)
_STEP_COLUMNS = (
    Column("No."),
    Column("Hold"),
    Column("Cargo", "t"),
    Column("Ballast"),
    Column("Time", "h", 1),
    Column("Remarks"),
    Column("Draft forward", "m", 2),
    Column("Draft mid", "m", 2),
    Column("Draft aft", "m", 2),
    Column("Trim by the stern", "m", 2),
    Column("Air draft", "m", 1),
    Column("Shear", "%"),
    Column("Bending", "%"),
    Column("Observed forward", "m"),
    Column("Observed mid", "m"),
    Column("Observed aft", "m"),
)
_HOW_TO_READ = (
    "Drafts are at the perpendiculars, at the end of each step. Shear and bending are the worst "
    "at any time in the step, against the harbour limits; on departure, against the sea limits. "
    "Cargo is taken as trimmed level.",
    "No deviation from this plan without the mate's approval. "
    "It is advisory: confirm it on the approved loading instrument.",
)


def ballast_text(transfers: Sequence[Transfer]) -> str:
    """Such as 'Out: D3P, D3S. Out to 120 t: T1P, T1S'."""
    groups: dict[str, list[str]] = {}
    for each in transfers:
        way = "In" if each.to_t > each.from_t else "Out"
        label = f"{way} to {each.to_t:,.0f} t" if each.to_t >= 0.5 else way
        groups.setdefault(label, []).append(each.tank)
    return ". ".join(f"{label}: {', '.join(groups[label])}" for label in sorted(groups, key=len))


def remark(step: Step) -> str:
    return {"pour": "", "trimming": "Trimming", "ballast": "Cargo stopped"}[step.kind]


def title(plan: Plan) -> str:
    return f"{'Unloading' if plan.cargo_t < 0 else 'Loading'} plan: {plan.ship}"


def blu_form(plan: Plan, facts: Sequence[Fact] = (), with_plot: bool = True) -> Document:
    """`facts` go first, such as the plan's number and date."""
    figures = []
    if with_plot:
        from keelwatch.bulk.plot import plot_plan  # matplotlib is slow to import

        figures.append(plot_plan(plan))
    return Document(
        title=title(plan),
        facts=[*facts, *_facts(plan)],
        notes=[*plan.notes, f"Not assessed. {'. '.join(plan.not_assessed)}.", *_HOW_TO_READ],
        tables=[_steps(plan), _holds(plan)],
        figures=figures,
        signatures=("For the ship", "For the terminal"),
    )


def write_steps(plan: Plan, folder: Path) -> list[Path]:
    """A condition file for the start, for the end of each step, and for the departure."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Choose another folder.") from error
    if any(folder.glob("step-*.toml")) or (folder / "departure.toml").exists():
        raise InputError(f"{folder}: it has another plan's steps. Choose an empty folder.")
    loadings = {f"step-{number:02d}": each for number, each in enumerate(plan.loadings())}
    loadings["departure"] = replace([*loadings.values()][-1], mode="sea")
    for name, loading in loadings.items():
        write_condition(folder / f"{name}.toml", loading, name.replace("-", " ").capitalize())
    return [folder / f"{name}.toml" for name in loadings]


def _facts(plan: Plan) -> Iterator[Fact]:
    order = plan.order
    yield Fact("Port", order.port)
    yield Fact("Starting from", plan.arrival.name)
    yield Fact("Cargo", ", ".join(parcel.name for parcel in order.parcels) or None)
    yield Fact("Total cargo, t", abs(plan.cargo_t))
    yield Fact("Cargo rate, t/h", order.loader_rate_t_h)
    yield Fact("Ballast pump rate, m³/h", order.pump_rate_m3_h)
    yield Fact("Dock water density, t/m³", plan.arrival.water_density_t_m3, 3)
    yield Fact("Depth at the berth, m", order.berth_depth_m or "not given", 2)
    yield Fact("Clearance under the keel, m", order.under_keel_m, 2)
    yield Fact("Greatest air draft, m", order.air_draft_m or "not given", 2)
    yield Fact("Greatest sailing draft, m", order.max_draft_m or "by the load line", 2)
    yield Fact("Trim on departure", wording.trim(plan.departure.trim_m))
    yield Fact("GM on departure, m", plan.departure.gm_m, 2)


def _steps(plan: Plan) -> Table:
    rows: list[list[Cell]] = [["", "", "", "", "", "Start", *_cells(plan.start), *_OBSERVED]]
    for number, step in enumerate(plan.steps, 1):
        worst = replace(step.end, shear_pct=step.peak_shear_pct, bending_pct=step.peak_bending_pct)
        work: list[Cell] = [number, step.hold, abs(step.mass_t) or None, ballast_text(step.ballast)]
        rows.append([*work, step.duration_h, remark(step), *_cells(worst), *_OBSERVED])
    sums: list[Cell] = ["", "", abs(plan.cargo_t), "", plan.duration_h, "Departure"]
    return Table("Sequence", _STEP_COLUMNS, rows, [*sums, *_cells(plan.departure), *_OBSERVED])


def _cells(at: Figures) -> list[Cell]:
    figures = (at.draft_fore_m, at.draft_mid_m, at.draft_aft_m, -at.trim_m, at.air_draft_m)
    return [_UNKNOWN if each is None else each for each in (*figures, at.shear_pct, at.bending_pct)]


def _holds(plan: Plan) -> Table:
    columns = [Column("Hold"), Column("Cargo"), Column("At the start", "t")]
    columns += [
        Column("On departure", "t"),
        Column("Stowage factor", "m³/t", 3),
        Column("Full", "%"),
    ]
    starts_t = [plan.arrival.holds[stow.hold].mass_t for stow in plan.stows]
    rows: list[list[Cell]] = [
        [stow.hold, stow.cargo, start_t, stow.mass_t, stow.stowage_factor_m3_t, stow.fill_pct]
        for stow, start_t in zip(plan.stows, starts_t, strict=True)
    ]
    total_t = sum(stow.mass_t for stow in plan.stows)
    return Table("Holds", columns, rows, ["Total", None, sum(starts_t), total_t, None, None])
