"""The commands that speak to the running watch."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch.text import parse_number
from keelwatch.wording import duration, heel
from keelwatch_cli.commands.liquefaction.report import liquid_holds
from keelwatch_cli.connection import find_running, next_message, operator, send_entry, ship_time
from keelwatch_cli.options import AsJson, Data
from keelwatch_cli.output import console, figure, plain, print_json, say, table, warn
from keelwatch_contracts.liquefaction import (
    LIQUEFACTION,
    MARK_HOLDS,
    TAKE_DATUM,
    Liquefaction,
    Listing,
    MarkHolds,
    Rolling,
    TakeDatum,
)

HoldIds = Annotated[list[str], typer.Argument(metavar="HOLD...", help="As in ship.toml.")]


def show(data: Data = None, as_json: AsJson = False) -> None:
    """Show the watch: list, rolling, the reserve and the holds."""
    silence = "nothing comes from liquefaction-watch, which runs on a ship with holds"
    state = next_message(find_running(data), LIQUEFACTION, silence)
    if as_json:
        print_json(state.model_dump())
        return
    for line in _lines(state):
        say(line)
    rows = table("Hold", ">Bilge m", ">Rise", ">Moisture %", ">Rise", ">TML %", "Wet")
    for hold in state.holds:
        rows.add_row(
            plain(hold.id),
            *(figure(m, 2) for m in (hold.bilge_m, hold.bilge_rise_m)),
            *(figure(pct, 1) for pct in (hold.moisture_pct, hold.moisture_rise_pct, hold.tml_pct)),
            plain(hold.wet or ("(empty)" if hold.loaded is False else "")),
        )
    console.print("", rows)
    warn(state.problems)


def wet(holds: HoldIds, data: Data = None) -> None:
    """Count holds as liquid, until they are marked dry or emptied."""
    _mark(data, wet=holds)
    say(f"Marked wet: {', '.join(holds)}. 'keelwatch liquefaction show' gives the new limit.")


def dry(holds: HoldIds, data: Data = None) -> None:
    """Count holds as dry again. Rises of bilge and moisture count from now."""
    _mark(data, dry=holds)
    say(f"Marked dry: {', '.join(holds)}.")


def tml(
    percent: Annotated[str, typer.Argument(metavar="PCT", help="From the certificate.")],
    holds: Annotated[
        list[str] | None, typer.Argument(metavar="[HOLD]...", help="[default: all]")
    ] = None,
    data: Data = None,
) -> None:
    """Enter the cargo's TML. A hold whose moisture reaches it counts as wet."""
    try:
        tml_pct = parse_number(percent.removesuffix("%"))
    except ValueError as error:
        raise InputError(f"{error}. Write it like 35.1") from error
    if not 1 <= tml_pct < 100:
        raise InputError(f"a TML of {tml_pct:g} is not from 1 to 100. Give it in per cent.")
    ids = holds or [h.id for h in load_ship(find_running(data).ship_folder).particulars.holds]
    _mark(data, tml_pct=dict.fromkeys(ids, tml_pct))
    say(f"The TML is {tml_pct:g} % in hold {', '.join(ids)}, until each is emptied.")


def datum(data: Data = None) -> None:
    """Let only tank changes from now on explain list. Any present list stays unexplained."""
    send_entry(find_running(data), TAKE_DATUM, TakeDatum(time=ship_time(), operator=operator()))
    say("The tanks as they are now are the datum. The watch follows within three minutes.")


def _mark(data: Path | None, **changes: object) -> None:
    fields = {"time": ship_time(), "operator": operator(), **changes}
    send_entry(find_running(data), MARK_HOLDS, MarkHolds.model_validate(fields))


def _lines(state: Liquefaction) -> Iterator[str]:
    yield from _listing(state.listing) if state.listing else ["Mean list: UNKNOWN"]
    if state.rolling:
        yield from _rolling(state.rolling)
    if reserve := state.reserve:
        yield (
            f"With {liquid_holds(reserve.holds)}: θcr {reserve.critical_angle_deg:.1f}°"
            f"{' (flooding)' * reserve.floods_first}, θcr/2 {reserve.safe_limit_deg:.1f}°, "
            f"GM {reserve.gm_m:.2f} m"
        )
    else:
        yield "θcr: UNKNOWN"
    at = state.tiers
    yield (
        f"Tiers: warning {at.warning_deg:.1f}°, alarm {at.alarm_deg:.1f}°, "
        f"muster {at.muster_deg:.1f}°, emergency {at.emergency_deg:.1f}°"
    )
    if sea := state.resonance:
        risk = f"RISK of {sea.kind} rolling" if sea.kind else "no resonance expected"
        yield f"Waves: met every {figure(sea.encounter_period_s, 1)} s; {risk}"
    else:
        yield "Waves: resonance takes sea.wave_period, sea.wave_from, nav.heading and nav.speed"


def _listing(listing: Listing) -> Iterator[str]:
    def part(list_deg: float | None) -> str:
        return "not known" if list_deg is None else heel(list_deg).replace("upright", "none")

    yield f"Mean list: {heel(listing.mean_deg)}, from {listing.source}"
    yield (
        f"  Tanks: {part(listing.from_tanks_deg)}. Wind: {part(listing.from_wind_deg)}. "
        f"Unexplained: {part(listing.unexplained_deg)}"
    )
    ahead = "" if listing.time_to_limit_s is None else f", in {duration(listing.time_to_limit_s)}"
    trend = part(listing.trend_deg_h) + (" an hour" if listing.trend_deg_h else "")
    yield f"  Trend: {trend}. Margin to the emergency: {figure(listing.margin_deg, 1)}°{ahead}"


def _rolling(rolling: Rolling) -> Iterator[str]:
    yield (
        f"Rolling: {rolling.amplitude_deg:.1f}° each way, to {rolling.peak_deg:.1f}° at most, "
        f"period {figure(rolling.period_s, 1)} s"
    )
    gm = f"{rolling.gm_m.low:.1f} to {rolling.gm_m.high:.1f} m" if rolling.gm_m else "unknown"
    yield f"  GM by that period: {gm}. It is a hint, and no check of stability"
