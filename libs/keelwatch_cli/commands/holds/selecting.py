"""keelwatch holds select."""

from pathlib import Path
from typing import Annotated

import typer

from keelwatch.bulk.choice import Choice, capacity_t, choose_holds
from keelwatch.bulk.hold_list import read_hold_list
from keelwatch.errors import InputError, suggest
from keelwatch.ship.demo import demo_ships
from keelwatch_cli import quantities
from keelwatch_cli.options import AsJson, find_ship
from keelwatch_cli.output import console, figure, plain, print_json, say, table

_MOST_SHOWN = 50


def select(
    file: Annotated[
        str,
        typer.Argument(metavar="FILE", help="A table of hold, volume_m3, max_mass_t; or a ship."),
    ],
    cargo: Annotated[str, typer.Option(metavar="T", help="The tonnes to load.")],
    stowage_factor: Annotated[str, typer.Option(metavar="M3_T", help="The cargo's.")],
    exclude: Annotated[
        list[str] | None, typer.Option(metavar="HOLD", help="Holds to leave out.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Rank the smallest sets of holds that take a cargo, the fullest first."""
    cargo_t = quantities.tonnes(cargo, "--cargo")
    capacities_t = _capacities_t(
        file, quantities.stowage_factor(stowage_factor, "--stowage-factor")
    )
    excluded = quantities.ids(exclude)
    for id in excluded:
        if id not in capacities_t:
            raise InputError(f"--exclude: {file} has no hold '{id}'. {suggest(id, capacities_t)}")
    capacities_t = {id: mass_t for id, mass_t in capacities_t.items() if id not in excluded}
    choice, most_t = choose_holds(capacities_t, cargo_t), sum(capacities_t.values())
    if as_json:
        print_json(
            {
                "sets": [each._asdict() for each in choice.sets] if choice else [],
                "base": choice and choice.base._asdict(),
                "capacities_t": capacities_t,
                "most_t": most_t,
            }
        )
    elif choice:
        _print(choice, capacities_t)
    else:
        say(f"{cargo_t:,.1f} t is too much. All the holds together take {most_t:,.1f} t.", "red")
    raise typer.Exit(choice is None)


def _capacities_t(file: str, factor_m3_t: float) -> dict[str, float]:
    path = Path(file).expanduser()
    if path.is_dir() or path.name == "ship.toml" or (file in demo_ships() and not path.exists()):
        from keelwatch.stability import load_booklet
        from keelwatch.stability.hold_limits import read_hold_limits  # a table needs no numpy

        limits = read_hold_limits(load_booklet(find_ship(file)))
        return {id: limits.capacity_t(id, factor_m3_t) for id in limits.volumes_m3}
    holds = read_hold_list(path)
    return {id: capacity_t(h.volume_m3, factor_m3_t, h.max_mass_t) for id, h in holds.items()}


def _print(choice: Choice, capacities_t: dict[str, float]) -> None:
    base, holds = choice.base, table("Hold", ">Takes t", "")
    for id in sorted(capacities_t, key=capacities_t.__getitem__, reverse=True):
        holds.add_row(plain(id), figure(capacities_t[id], 1), "base set" * (id in base.holds))
    console.print(holds)
    say(f"Base set: {', '.join(base.holds)}, with {base.spare_t:,.1f} t spare", "bold")
    sets = table(">Rank", "Holds", ">Spare t", "From the base set")
    for rank, each in enumerate(choice.sets[:_MOST_SHOWN], 1):
        swap = f"{', '.join(each.removed)} swapped for {', '.join(each.added)}"
        sets.add_row(
            str(rank),
            plain(", ".join(each.holds)),
            figure(each.spare_t, 1),
            plain(swap if each.added else "the base set"),
        )
    console.print(sets)
    if len(choice.sets) > _MOST_SHOWN:
        say(f"--json lists all {len(choice.sets)}.")
    say("Hull strength, trim and stability are not checked here: 'keelwatch holds plan' does that.")
