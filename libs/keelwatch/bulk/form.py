"""A plan as the form that master and terminal sign, after that of the BLU Code."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from keelwatch import wording
from keelwatch.bulk.plan import Figures, Plan, Pour, Step, Transfer
from keelwatch.errors import InputError
from keelwatch.paperwork import Cell, Column, Document, Fact, Table
from keelwatch.stability.condition_file import write_condition

_UNKNOWN = "not assessed"
_OBSERVED = (None, None, None)
_FIGURE_COLUMNS = (
    Column("Draft forward", "m", 2),
    Column("Draft mid", "m", 2),
    Column("Draft aft", "m", 2),
    Column("Trim by the stern", "m", 2),
    Column("Air draft", "m", 1),
    Column("Shear", "%"),
    Column("Bending", "%"),
    Column("List"),
)
_STEP_COLUMNS = (
    Column("No."),
    Column("Hold"),
    Column("Cargo", "t"),
    Column("Ballast"),
    Column("Time", "h", 1),
    Column("Remarks"),
    *_FIGURE_COLUMNS,
    Column("Observed forward", "m"),
    Column("Observed mid", "m"),
    Column("Observed aft", "m"),
)
_HOW_TO_READ = (
    "Drafts and list are at the end of each step, and drafts at the perpendiculars. P is port, "
    "and S is starboard. Shear and bending are the worst at any time in the step, against the "
    "harbour limits, where the ship has any. Otherwise, and on departure and arrival, they are "
    "against the sea limits.",
    "No deviation from this plan without the mate's approval. "
    "It is advisory: confirm it on the approved loading instrument.",
)
NO_VOYAGE = "This plan was not checked for the voyage or the arrival. Make it again."
TWO_LOADERS = (
    "Loader 1 is forward of loader 2. Within a step, either may run ahead. Both finish their "
    "pours, and the ballast is done, before the next step begins."
)


def ballast_text(transfers: Sequence[Transfer]) -> str:
    """Such as 'Out: D3P, D3S. Out to 120 t: T1P, T1S'."""
    groups: dict[str, list[str]] = {}
    for each in transfers:
        way = "In" if each.to_t > each.from_t else "Out"
        label = f"{way} to {each.to_t:,.0f} t" if each.to_t >= 0.5 else way
        groups.setdefault(label, []).append(f"hold {each.tank}" if each.is_hold else each.tank)
    return ". ".join(f"{label}: {', '.join(groups[label])}" for label in sorted(groups, key=len))


def remark(step: Step) -> str:
    return {"pour": "", "trimming": "Trimming", "ballast": "Cargo stopped"}[step.kind]


def list_text(heel_deg: float | None) -> str:
    """Such as '1.2° P'."""
    if heel_deg is None:
        return "unknown"
    if abs(heel_deg) < 0.05:
        return "0.0°"
    return f"{abs(heel_deg):.1f}° {'P' if heel_deg < 0 else 'S'}"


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
        notes=[
            *([] if plan.destination else [NO_VOYAGE]),
            *plan.notes,
            f"Not assessed. {'. '.join(plan.not_assessed)}.",
            *([TWO_LOADERS] if plan.order.loaders > 1 else []),
            *_HOW_TO_READ,
        ],
        tables=[_steps(plan), _holds(plan), *_arrival(plan)],
        figures=figures,
        signatures=("For the ship", "For the terminal"),
    )


def write_steps(plan: Plan, folder: Path) -> list[Path]:
    """A condition file for the start, the end of each step, the departure and the arrival."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Choose another folder.") from error
    if any(any(folder.glob(f"{name}.toml")) for name in ("step-*", "departure", "arrival")):
        raise InputError(f"{folder}: it has another plan's steps. Choose an empty folder.")
    loadings = {f"step-{number:02d}": each for number, each in enumerate(plan.loadings())}
    loadings["departure"] = plan.on_departure()
    if plan.destination:  # a plan from an earlier release has none
        loadings["arrival"] = plan.at_destination()
    for name, loading in loadings.items():
        write_condition(folder / f"{name}.toml", loading, name.replace("-", " ").capitalize())
    return [folder / f"{name}.toml" for name in loadings]


def consumed_t(plan: Plan) -> float:
    return sum(each.from_t - each.to_t for each in plan.consumed)


def least_under_keel_m(plan: Plan) -> float | None:
    """At the start and at the end of each step. None if the berth's depth is not given."""
    each_m = [at.under_keel_m for at in (plan.start, *(step.end for step in plan.steps))]
    return min((one_m for one_m in each_m if one_m is not None), default=None)


def _facts(plan: Plan) -> Iterator[Fact]:
    order = plan.order
    yield Fact("Port", order.port)
    yield Fact("Load line zone", wording.capitalised(wording.zone(plan.arrival.zone)))
    yield Fact("Starting from", plan.arrival.name)
    yield Fact("Cargo", ", ".join(parcel.name for parcel in order.parcels) or None)
    yield Fact("Total cargo, t", abs(plan.cargo_t))
    yield Fact("Unloaders" if plan.cargo_t < 0 else "Loaders", order.loaders)
    yield Fact("Cargo rate of each, t/h", order.loader_rate_t_h)
    yield Fact("Ballast pump rate, m³/h", order.pump_rate_m3_h)
    yield Fact("Dock water density, t/m³", plan.arrival.water_density_t_m3, 3)
    yield Fact("Depth at the berth, m", order.berth_depth_m or "not given", 2)
    yield Fact("Clearance under the keel, m", order.under_keel_m, 2)
    yield Fact("Greatest air draft, m", order.air_draft_m or "not given", 2)
    yield Fact("Greatest sailing draft, m", order.max_draft_m or "by the load line", 2)
    yield Fact("Trim on departure", wording.trim(plan.departure.trim_m))
    yield Fact("GM on departure, m", plan.departure.gm_m, 2)
    if (clearance_m := least_under_keel_m(plan)) is not None:
        yield Fact("Least clearance after a step, with list, m", clearance_m, 2)
    if plan.destination:
        voyage = order.voyage
        yield Fact("Next port", voyage.port)
        yield Fact("Fuel and fresh water used, t", consumed_t(plan))
        yield Fact("Water density on arrival, t/m³", voyage.water_density_t_m3, 3)
        yield Fact("Greatest draft on arrival, m", voyage.max_draft_m or "not given", 2)


def _steps(plan: Plan) -> Table:
    """A row for each pour. The figures stand in the last row of their step."""
    rows: list[list[Cell]] = [["", "", "", "", "", "Start", *_cells(plan.start), *_OBSERVED]]
    for number, step in enumerate(plan.steps, 1):
        pours: list[list[Cell]] = [
            [number, pour.hold, abs(pour.mass_t), "", "", _pour_remark(plan, step, pour)]
            for pour in step.pours
        ]
        *others, last = pours or [[number, None, None, "", "", remark(step)]]
        rows += [[*row, *[""] * len(_FIGURE_COLUMNS), *_OBSERVED] for row in others]
        last[3:5] = ballast_text(step.ballast), step.duration_h
        worst = replace(step.end, shear_pct=step.peak_shear_pct, bending_pct=step.peak_bending_pct)
        rows.append([*last, *_cells(worst), *_OBSERVED])
    sums: list[Cell] = ["", "", abs(plan.cargo_t), "", plan.duration_h, "Departure"]
    return Table("Sequence", _STEP_COLUMNS, rows, [*sums, *_cells(plan.departure), *_OBSERVED])


def _pour_remark(plan: Plan, step: Step, pour: Pour) -> str:
    """Such as 'Coal. Loader 2. Trimming'."""
    loader = f"{'Unloader' if pour.mass_t < 0 else 'Loader'} {pour.loader}"
    return ". ".join(filter(None, (pour.cargo, loader * (plan.order.loaders > 1), remark(step))))


def _arrival(plan: Plan) -> Iterator[Table]:
    if at := plan.destination:
        columns = (Column("Ballast on passage"), Column("GM", "m", 2), *_FIGURE_COLUMNS)
        row = [ballast_text(plan.on_passage) or "No change", at.gm_m, *_cells(at)]
        yield Table("On arrival at the next port", columns, [row])


def _cells(at: Figures) -> list[Cell]:
    figures = (at.draft_fore_m, at.draft_mid_m, at.draft_aft_m, -at.trim_m, at.air_draft_m)
    each = (*figures, at.shear_pct, at.bending_pct, list_text(at.heel_deg))
    return [_UNKNOWN if figure is None else figure for figure in each]


def _holds(plan: Plan) -> Table:
    columns = [Column("Hold"), Column("Cargo"), Column("At the start", "t")]
    columns += [
        Column("On departure", "t"),
        Column("Stowage factor", "m³/t", 3),
        Column("Full", "%"),
    ]
    starts_t = [
        0.0 if stow.hold in plan.ballast_holds else plan.arrival.holds[stow.hold].mass_t
        for stow in plan.stows
    ]
    rows: list[list[Cell]] = [
        [stow.hold, stow.cargo, start_t, stow.mass_t, stow.stowage_factor_m3_t, stow.fill_pct]
        for stow, start_t in zip(plan.stows, starts_t, strict=True)
    ]
    total_t = sum(stow.mass_t for stow in plan.stows)
    return Table("Holds", columns, rows, ["Total", None, sum(starts_t), total_t, None, None])
