"""A plan as the cargo plan that ship and terminal sign, and as condition files."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from keelwatch import wording
from keelwatch.errors import InputError
from keelwatch.paperwork import Cell, Column, Document, Fact, Table
from keelwatch.stability import Loading
from keelwatch.stability.condition_file import write_condition
from keelwatch.tanker.plan import ON_BOARD, Call, Figures, Plan, Step, Transfer

_UNKNOWN = "not assessed"
_FIGURE_COLUMNS = (
    Column("Draft forward", "m", 2),
    Column("Draft aft", "m", 2),
    Column("List"),
    Column("GM", "m", 2),
    Column("Shear", "%"),
    Column("Bending", "%"),
)
_HOW_TO_READ = (
    "All tanks of a step start together, and reach their figures together. Drafts, list and GM "
    "(metacentric height) are at its end. Shear and bending are the worst in the step, against "
    "the harbour limits; on departure and arrival, against the sea limits.",
    "No deviation from this plan without the mate's approval. "
    "It is advisory: confirm it on the approved loading instrument.",
)


def cargo_plan_form(plan: Plan, facts: Sequence[Fact] = (), tank_rates: bool = True) -> Document:
    """`facts` go first, such as the plan's number and date."""
    tables = [_stow(plan), _voyage(plan)]
    for call in (call for call in plan.calls if call.steps):
        tables += [_sequence(call), *([_tank_rates(call)] if tank_rates else [])]
    unchecked = [f"Not assessed. {'. '.join(plan.not_assessed)}."] if plan.not_assessed else []
    return Document(
        title=f"Cargo plan: {plan.ship}",
        facts=[*facts, *_facts(plan)],
        notes=[*unchecked, *plan.notes, *_HOW_TO_READ],
        tables=tables,
        signatures=("For the ship", "For the terminal"),
    )


def work_text(step: Step) -> str:
    """Such as 'Load Gas oil: 3P, 3S', or 'Top off 3P at 98.0 %'."""
    done = [each for each in step.cargo if each.tank in step.finishes]
    if step.work == "ballast":
        return "Cargo stopped"
    if done:
        ends = (f"{t.tank} at {t.to_pct:.1f} %" if t.to_t else t.tank for t in done)
        return f"{step.work.capitalize()} {', '.join(ends)}"
    tanks: dict[str | None, list[str]] = {}
    for each in step.cargo:
        tanks.setdefault(each.parcel, []).append(each.tank)
    way = "Load" if step.cargo[0].rate_m3_h > 0 else "Discharge"
    return ". ".join(f"{way} {parcel}: {', '.join(ids)}" for parcel, ids in tanks.items())


def ballast_text(transfers: Sequence[Transfer]) -> str:
    """Such as 'Out: D3P, D3S. In to 120 t: W1P, W1S'."""
    groups: dict[str, list[str]] = {}
    for each in transfers:
        way = "In" if each.to_t > each.from_t else "Out"
        label = f"{way} to {each.to_t:,.0f} t" if each.to_t >= 0.5 else way
        groups.setdefault(label, []).append(each.tank)
    return ". ".join(f"{label}: {', '.join(groups[label])}" for label in sorted(groups, key=len))


def check_folder(folder: Path) -> None:
    """Refuse a folder that has another plan's conditions in it."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: it is a file. Choose a folder.")
    names = ("step-*.toml", "departure.toml", "arrival.toml", "port-*")
    if any(any(folder.glob(name)) for name in names):
        raise InputError(f"{folder}: it has another plan's steps. Choose an empty folder.")


def write_conditions(plan: Plan, folder: Path) -> None:
    """The first port's start, steps and departure, and the arrival at the next.

    Each later port has the same in a folder of its own, from `port-2`.
    """
    check_folder(folder)
    for number, call in enumerate(plan.calls, 1):
        own = folder if number == 1 else folder / f"port-{number}"
        try:
            own.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{own}: {error.strerror}. Choose another folder.") from error
        for stem, loading in _conditions(call, plan.calls[number:]):
            write_condition(own / f"{stem}.toml", loading, stem.replace("-", " ").capitalize())


def _conditions(call: Call, later: Sequence[Call]) -> Iterator[tuple[str, Loading]]:
    digits = max(len(str(len(call.steps))), 2)
    for number, state in enumerate((call.start, *(step.end for step in call.steps))):
        yield f"step-{number:0{digits}d}", state.loading
    yield "departure", call.departure.loading
    if later and (arrival := later[0].arrival):
        yield "arrival", arrival.loading


def _facts(plan: Plan) -> Iterator[Fact]:
    yield Fact("Starting from", plan.calls[0].start.loading.name)
    yield Fact("Total cargo, t", plan.cargo_t)
    for parcel in plan.parcels:
        source = "on board, for" if parcel.load_port == ON_BOARD else f"from {parcel.load_port} to"
        yield Fact(
            parcel.name,
            f"{parcel.mass_t:,.0f} t at {parcel.density_t_m3:.4f} t/m³, "
            f"{source} {parcel.discharge_port}",
        )
    for call in (call for call in plan.calls if call.steps):
        most_m3_h = max(step.cargo_rate_m3_h for step in call.steps)
        time = wording.duration(3600 * call.duration_h)
        yield Fact(f"Work at {call.port}", f"{time}, at up to {most_m3_h:,.0f} m³/h")


def _stow(plan: Plan) -> Table:
    columns = [Column("Tank"), Column("Cargo"), Column("Mass", "t", 1), Column("Volume", "m³")]
    columns += [Column("Full", "%", 1), Column("Full when warmest", "%", 1), Column("Remarks")]
    rows: list[list[Cell]] = [
        [
            *(id, parcel.name, mass_t, mass_t / parcel.density_t_m3),
            *(parcel.fills_pct[id], parcel.warm_fills_pct[id]),
            "Slack" if id in parcel.slack_tanks else "",
        ]
        for parcel in plan.parcels
        for id, mass_t in parcel.tanks.items()
    ]
    return Table("Stow", columns, rows, ["Total", "", plan.cargo_t, "", "", "", ""])


def _voyage(plan: Plan) -> Table:
    columns = [Column("Condition"), Column("Ballast", "t"), *_FIGURE_COLUMNS]
    rows: list[list[Cell]] = []
    for call in plan.calls:
        for words, state in (("Arrival at", call.arrival), ("Leaving", call.departure)):
            if state:
                at = state.figures
                margin = "" if at.damage_margin_pct is None else at.damage_margin_pct
                rows.append([f"{words} {call.port}", at.ballast_t, *_cells(at), margin])
    return Table("Departures and arrivals", [*columns, Column("Damage margin", "%")], rows)


def _sequence(call: Call) -> Table:
    columns = [Column("No."), Column("Cargo"), Column("Cargo rate", "m³/h"), Column("Ballast")]
    columns += [Column("Ballast rate", "m³/h"), Column("Ends after", "h:min"), *_FIGURE_COLUMNS]
    rows: list[list[Cell]] = [["", "Start", "", "", "", "", *_cells(call.start.figures)]]
    elapsed_h = 0.0
    for number, step in enumerate(call.steps, 1):
        elapsed_h += step.duration_h
        rows.append(
            [
                *(number, work_text(step), step.cargo_rate_m3_h or ""),
                *(ballast_text(step.ballast), step.ballast_rate_m3_h or ""),
                "{}:{:02d}".format(*divmod(round(60 * elapsed_h), 60)),
                *_cells(step.end.figures)[:-2],
                *map(_known, (step.peak_shear_pct, step.peak_bending_pct)),
            ]
        )
    return Table(f"Sequence at {call.port}", columns, rows)


def _tank_rates(call: Call) -> Table:
    columns = [Column("Step"), Column("Tank"), Column("Rate", "m³/h"), Column("Ends at", "t")]
    columns += [Column("Ends at", "m³"), Column("Ends at", "%", 1), Column("Observed")]
    rows: list[list[Cell]] = [
        [number, each.tank, abs(each.rate_m3_h), each.to_t, each.to_m3, each.to_pct, None]
        for number, step in enumerate(call.steps, 1)
        for each in step.cargo
    ]
    return Table(f"Cargo tanks at {call.port}", columns, rows)


def _cells(at: Figures) -> list[Cell]:
    heel = _UNKNOWN if at.heel_deg is None else wording.heel(at.heel_deg)
    strength = map(_known, (at.shear_pct, at.bending_pct))
    return [at.draft_fore_m, at.draft_aft_m, heel, at.gm_m, *strength]


def _known(figure: float | None) -> Cell:
    return _UNKNOWN if figure is None else figure
