"""The commands that talk to approach-guidance."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from keelwatch import wording
from keelwatch.errors import InputError
from keelwatch.instruments.units import KNOT_M_S
from keelwatch.manoeuvring.settings import read_vessel
from keelwatch.positions import format_position
from keelwatch.ship import load_ship
from keelwatch_cli.commands.approach import options as opt
from keelwatch_cli.commands.approach.hazards_file import position, read_hazards
from keelwatch_cli.commands.approach.options import compass
from keelwatch_cli.connection import (
    find_running,
    next_message,
    operator,
    send_entry,
    ship_time,
    with_bus,
)
from keelwatch_cli.options import AsJson, Data, number
from keelwatch_cli.output import print_json, say
from keelwatch_contracts.approach import (
    END_APPROACH,
    GUIDANCE,
    START_APPROACH,
    STORED_APPROACH,
    Advice,
    Approach,
    EndApproach,
    Guidance,
)
from keelwatch_runtime.data_folder import Running

_STYLES = {"go": "bold green", "caution": "bold yellow", "no-go": "bold red"}
_Place = Annotated[str | None, typer.Option(metavar="POSITION", help='Like "59 30.5N 2 15.2E".')]


def start(
    hose_bearing: Annotated[float, number("DEG", "From the terminal to the point.")],
    point: _Place = None,
    terminal: _Place = None,
    hose_length: Annotated[float | None, number("M", "From the terminal to the point.")] = None,
    hazards: Annotated[Path | None, typer.Option(metavar="FILE", help="In TOML.")] = None,
    law: opt.Law = "line",
    speed: opt.Speed = None,
    lead: opt.Lead = 0.0,
    name: Annotated[str, typer.Option(help="The terminal's name.")] = "",
    data: Data = None,
) -> None:
    """Start guiding the ship to --point, or to the end of the hose from --terminal."""
    approach = Approach(
        time=ship_time(),
        operator=operator(),
        name=name[:80],
        point=None if point is None else position(point, "--point"),
        terminal=None if terminal is None else position(terminal, "--terminal"),
        hose_length_m=hose_length,
        hose_bearing_deg=hose_bearing,
        law=law,
        speed_m_s=None if speed is None else speed * KNOT_M_S,
        lead_deg=lead,
        hazards=read_hazards(hazards) if hazards else (),
    )
    running = _guided(data)
    send_entry(running, START_APPROACH, approach)
    stored = with_bus(running, lambda bus: bus.load(STORED_APPROACH))
    if stored and stored.approach:  # read back, so that a slip of the finger shows
        say(f"{_title(stored.approach)}. Follow it with 'keelwatch approach show'.")


def end(data: Data = None) -> None:
    """End the approach. Its alarms clear."""
    message = EndApproach(time=ship_time(), operator=operator())
    send_entry(_guided(data), END_APPROACH, message)
    say("No approach is under way.")


def show(data: Data = None, as_json: AsJson = False) -> None:
    """Show the verdict and the advice."""
    silence = "approach-guidance is silent, so there is no advice"
    guidance = next_message(_guided(data), GUIDANCE, silence)
    if as_json:
        print_json(guidance.model_dump())
    elif guidance.approach is None or guidance.verdict is None:
        say("No approach is under way.")
    else:
        say(f"{_title(guidance.approach)}, at {guidance.time:%H:%M:%S} UTC")
        say(guidance.verdict.upper(), _STYLES[guidance.verdict])
        for line in (*(f"  {reason}" for reason in guidance.reasons), *_lines(guidance)):
            say(line)


def _guided(data: Path | None) -> Running:
    running = find_running(data)
    if "approach-guidance" not in running.services:
        read_vessel(load_ship(running.ship_folder))  # says so if the ship has no approach.toml
        raise InputError("approach-guidance was not started. Restart Keelwatch.")
    return running


def _title(approach: Approach) -> str:
    place = format_position(**approach.point.model_dump()) if approach.point else "?"
    heading = compass(approach.hose_bearing_deg + 180)
    return f"Approach to {f'{approach.name} {place}'.strip()}, to arrive on {heading}"


def _lines(guidance: Guidance) -> list[str]:
    advice, prediction, current = guidance.advice, guidance.prediction, guidance.current
    if advice is None or current is None:
        return ["The advice is withdrawn."]
    lines = [
        *_orders(advice),
        f"The point bears {compass(guidance.bearing_deg or 0)}, {guidance.range_m:.0f} m from the "
        f"bow, closing at {_knots(guidance.closing_speed_m_s or 0)} ({guidance.stage or 'abort'}).",
        f"Off the hose line: {_side(guidance.cross_track_m or 0, ' m', 'nothing')}. "
        f"Current {_knots(current.speed_m_s)} to {compass(current.set_deg)}.",
    ]
    if prediction and guidance.time_to_go_s is not None:
        lines.append(
            f"The ship will arrive in {wording.duration(guidance.time_to_go_s)}, heading "
            f"{compass(prediction.arrival_heading_deg)} at {_knots(prediction.arrival_speed_m_s)}. "
            f"{prediction.safe_runs} of {prediction.runs} runs are safe."
        )
    if way_out := guidance.way_out:
        lines.append(f"To abort now: {way_out.manoeuvre}.")
        if last := way_out.last:
            when = f"{last.range_m:.0f} m from the point, in {wording.duration(last.in_s)}"
            lines.append(f"Last point of abort: {when}. {last.manoeuvre}.")
    if guidance.crew_delay_s is not None:
        lines.append(f"Orders are carried out {guidance.crew_delay_s:.0f} s late.")
    return lines


def _orders(advice: Advice) -> Iterator[str]:
    rudder = _side(advice.rudder_deg, "°", "amidships")
    yield f"Steer {compass(advice.heading_deg)}. Or by rudder: {rudder}."
    engine = f"{advice.engine_order or f'Engine for {_knots(advice.engine_speed_m_s)}'}."
    if advice.next_engine_order and advice.next_in_s is not None:
        about = "" if advice.next_is_firm else "about "
        engine += f" {advice.next_engine_order} in {about}{wording.duration(advice.next_in_s)}."
    yield engine if advice.starts_left is None else f"{engine} Starts left: {advice.starts_left}."
    if advice.thruster_pct is not None:
        yield f"Bow thruster: {_side(advice.thruster_pct, ' %', 'stop')}."
    if advice.tug_t is not None:
        yield f"Tug astern: pull {advice.tug_t:.0f} t."


def _side(value: float, unit: str, neither: str) -> str:
    if not round(value):
        return neither
    return f"{abs(value):.0f}{unit} to {'starboard' if value > 0 else 'port'}"


def _knots(speed_m_s: float) -> str:
    return f"{speed_m_s / KNOT_M_S:z.1f} kn"
