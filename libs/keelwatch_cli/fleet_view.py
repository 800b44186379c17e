"""The fleet as the terminal shows it."""

import asyncio
import math
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from rich.console import Group, RenderableType
from rich.live import Live
from rich.table import Table
from rich.text import Text

from keelwatch import wording
from keelwatch.errors import InputError, suggest
from keelwatch_cli.output import console, figure, plain, print_json, table
from keelwatch_cli.views import PRIORITY_STYLES
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.base import Quality
from keelwatch_contracts.fleet import Summary
from keelwatch_fleet.hub.office import Login
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.onlooker import wait_until
from keelwatch_services.fleet_monitor.fleet import Fleet, Standing, cargo_total
from keelwatch_services.fleet_monitor.follower import follow

_WRONG_CLOCK_S = 300.0
_CONNECT_S, _CATCH_UP_S = 5.0, 30.0


async def watch_fleet(login: Login, ship: str | None, as_json: bool) -> None:
    known = Fleet()
    view = FleetView(known, ship)
    following = asyncio.create_task(follow(login, known, _CONNECT_S))
    await wait_until(lambda: known.is_current or following.done(), _CATCH_UP_S)
    if following.done():
        following.result()
    if not known.is_current:
        raise BusError("the hub's store does not answer")
    if ship and not view.ships():
        ids = [each.id for each in known.standings()]
        raise InputError(f"there is no ship '{ship}'. {suggest(ship, ids)}")
    if as_json:
        print_json(view.as_json())
    elif not console.is_terminal:
        console.print(view)
    else:
        with Live(view, console=console, auto_refresh=False, screen=True) as live:
            while not (await asyncio.wait([following], timeout=1))[0]:
                live.refresh()
        following.result()


class FleetView:
    """The ships that need attention come first."""

    def __init__(self, fleet: Fleet, only: str | None = None) -> None:
        self._fleet, self._only = fleet, only

    def ships(self) -> list[Standing]:
        ships = (ship for ship in self._fleet.standings() if self._only in (None, ship.id))
        return sorted(ships, key=_urgency)

    def as_json(self) -> dict[str, Any]:
        ships = [
            {
                "id": ship.id,
                "reporting": ship.reporting,
                "age_s": ship.age_s if math.isfinite(ship.age_s) else None,
                "gaps": {log: asdict(gaps) for log, gaps in ship.gaps.items()},
                "summary": ship.summary,
            }
            for ship in self.ships()
        ]
        return {"ships": ships}

    def __rich__(self) -> RenderableType:
        ships = self.ships()
        heading = f"{sum(ship.reporting for ship in ships)} of {len(ships)} ships reporting"
        parts: list[RenderableType] = [plain(heading, "bold")]
        if not self._fleet.is_current:
            parts.append(plain("The hub is out of reach: this is not live.", "bold white on red"))
        if not ships:
            return Group(*parts, plain("Add one with: keelwatch fleet add-ship"))
        parts.append(_ships(ships))
        parts += [
            plain(f"{_name(ship)}: {note}", "yellow") for ship in ships for note in _notes(ship)
        ]
        if (alarms := _alarms(ships)).row_count:
            parts += [Text(), alarms]
        if self._only and ships[0].reporting:
            parts += [Text(), _tanks(ships[0])]
        return Group(*parts)


def _urgency(ship: Standing) -> tuple[object, ...]:
    """A ship whose alarms are unknown comes after the two gravest priorities."""
    is_free_of = [not (ship.alarms and ship.alarms.active.get(each)) for each in Priority]
    return *is_free_of[:2], ship.alarms_known, *is_free_of[2:], ship.id


def _name(ship: Standing) -> str:
    return ship.summary.name if ship.summary else ship.id


def _ships(ships: list[Standing]) -> Table:
    rows = table("Ship", "Heard", "Alarms", "Stability", "Doing")
    for ship in ships:
        summary = ship.summary if ship.reporting else None
        heard = f"{wording.duration(ship.age_s)} ago" if ship.summary else "never"
        rows.add_row(
            plain(_name(ship)),
            plain(heard) if ship.reporting else plain(f"SILENT, {heard}", "bold red"),
            _alarm_counts(ship),
            _stability(summary),
            "; ".join(_doing(summary)) if summary else "?",
        )
    return rows


def _stability(summary: Summary | None) -> Text:
    stability = summary.stability if summary else None
    if stability is None or stability.verdict == "unknown":
        return plain("unknown")
    gm = f"GM {figure(stability.gm_m, 2)} m"
    if stability.verdict == "fails":
        return plain(f"FAILS, {gm}", "bold red")
    if stability.forecast_verdict == "fails":
        return plain(f"will fail, {gm}", "dark_orange")
    doubt = ", forecast unknown" if stability.forecast_verdict == "unknown" else ""
    return plain(wording.verdict(f"within limits, {gm}{doubt}", stability.not_assessed))


def _doing(summary: Summary) -> Iterator[str]:
    if any(tank.cargo for tank in summary.tanks):
        rate_m3_h = cargo_total(summary, "rate_m3_h")
        rate = f" at {rate_m3_h:+.0f} m³/h" if rate_m3_h else ""
        yield f"cargo {figure(cargo_total(summary, 'volume_m3'))} m³{rate}"
    if (bulk := summary.bulk) and bulk.quality is Quality.UNKNOWN:
        yield "bulk unknown"
    elif bulk:
        yield f"bulk {figure(bulk.cargo_done_t)} t done, {figure(bulk.cargo_left_t)} t to go"
    if watch := summary.liquefaction:
        listing = "?" if watch.list_deg is None else wording.heel(watch.list_deg)
        yield f"list {listing}, limit {figure(watch.safe_limit_deg, 1)}°"
    if approach := summary.approach:
        yield f"approach {approach.verdict or 'unknown'}, {figure(approach.range_m)} m off"


def _alarm_counts(ship: Standing) -> Text:
    counts = [
        plain(f"{count} {priority}", PRIORITY_STYLES[priority])
        for priority in Priority
        if ship.alarms and (count := ship.alarms.active.get(priority))
    ]
    if not ship.alarms_known:
        unknown = plain("unknown; were " if counts else "unknown", "bold red")
        return unknown + Text(", ").join(counts)
    return Text(", ").join(counts) or plain("none active")


def _notes(ship: Standing) -> Iterator[str]:
    for log, gaps in ship.gaps.items():
        if gaps.last:
            missing = f"at least {gaps.missing} missing" if gaps.missing else "the log began again"
            yield f"gaps in {log}: {gaps.count}, the last before {gaps.last:%d %b %H:%M}; {missing}"
    if ship.unreadable:
        yield f"its {', '.join(sorted(ship.unreadable))} cannot be read. Upgrade Keelwatch here"
    if not (summary := ship.summary) or not ship.reporting:
        return
    if summary.alarms is None:
        yield "alarm-logic is not running aboard"
    elif unlisted := summary.alarms.total - len(summary.alarms.listed):
        yield f"{unlisted} more alarms than are listed"
    if summary.waiting_summaries:
        yield f"catching up, with {summary.waiting_summaries} old summaries to come"
    if abs(offset_s := ship.clock_offset_s or 0) > _WRONG_CLOCK_S:
        yield f"the clock is {wording.duration(abs(offset_s))} {'fast' if offset_s > 0 else 'slow'}"


def _alarms(ships: list[Standing]) -> Table:
    rows = table("Ship", "Raised UTC", "Priority", "State", "Alarm")
    for ship in ships:
        for alarm in ship.alarms.listed if ship.alarms else ():
            rows.add_row(
                plain(_name(ship)),
                f"{alarm.raised:%d %b %H:%M}",
                plain(alarm.priority, PRIORITY_STYLES[alarm.priority] if alarm.active else ""),
                alarm.state if ship.alarms_known else f"was {alarm.state}",
                plain(alarm.text),
            )
    return rows


def _tanks(ship: Standing) -> Table:
    rows = table("Tank", ">Fill %", ">m³", ">m³/h", "Quality")
    for tank in ship.summary.tanks if ship.summary else ():
        figures = figure(tank.fill_pct, 1), figure(tank.volume_m3), figure(tank.rate_m3_h)
        rows.add_row(plain(tank.id), *figures, tank.quality)
    return rows
