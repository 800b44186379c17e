"""keelwatch sensors."""

import asyncio
import json
import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from keelwatch.commissioning.files import write_whole
from keelwatch.errors import InputError, suggest
from keelwatch.instruments.diagnosis import overlaps
from keelwatch.instruments.register_map import MapRow, Numbering, read_with_notes
from keelwatch.instruments.signals import parse_signal
from keelwatch.instruments.unread import unread_in_words
from keelwatch.ship import Ship
from keelwatch.toml_text import parse_toml, read_toml_text
from keelwatch_cli.options import AsJson, Data, ShipName, find_ship, new_app, number
from keelwatch_cli.output import console, plain, print_json, say, table, warn
from keelwatch_cli.own_folder import own_ship
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.data_folder import DataFolder
from keelwatch_services.sensor_ingest.probe import Probe
from keelwatch_services.sensor_ingest.settings import load_drivers, make_driver, serial_device

app = new_app()
_SIGNS = (
    "trim must be negative by the stern, and heel positive to starboard. If not, give it "
    "scale = -1."
)
_SENSOR_ORDER = (
    "temperature_1 must be a tank's lowest sensor. If the vendor counts from the top, "
    "renumber them."
)


@app.command()
def probe(
    ship_name: ShipName,
    source: Annotated[str | None, typer.Option(metavar="ID", help="Only this source.")] = None,
    seconds: Annotated[float, number("S", "How long to listen.")] = 3.0,
    data: Data = None,
    as_json: AsJson = False,
) -> None:
    """Read the instruments now, and show raw and converted values. Exit 1 if any is unusable."""
    ship = find_ship(ship_name)
    drivers = {driver.settings.id: driver for driver in load_drivers(ship, Clock())}
    path = ship.folder / "sensors.toml"
    if source and source not in drivers:
        raise InputError(f"{path}: no source {source!r}. {suggest(source, drivers)}")
    if not drivers:
        raise InputError(f"{path}: no sources. Add one, as 'keelwatch sensors import' does.")
    if not 0 < seconds <= 600:
        raise InputError("--seconds must be more than 0, and at most 600.")
    chosen = [drivers[source]] if source else list(drivers.values())
    serial = [driver.settings.id for driver in chosen if serial_device(driver)]
    if serial and _is_watched(ship, data):
        raise InputError(
            f"Keelwatch is running, and holds the serial line of '{serial[0]}'. "
            "Stop it first, or see 'keelwatch status'."
        )

    async def listen() -> list[Probe]:
        probes = [Probe(driver) for driver in chosen]
        await asyncio.gather(*(each.listen(seconds) for each in probes))
        return probes

    reports = [_report(each) for each in asyncio.run(listen())]
    if as_json:
        print_json({"sources": reports})
    else:
        for report in reports:
            _print_probe(report)
    findings = [each for report in reports for each in (report, *report["points"])]
    raise typer.Exit(int(any(each["problem"] for each in findings)))


def _is_watched(ship: Ship, data: Path | None) -> bool:
    with suppress(InputError):
        return DataFolder(data).running().ship_id == ship.id
    return False


def _report(probe: Probe) -> dict[str, Any]:
    points = [
        each._asdict() | {"unit": parse_signal(each.signal).kind.unit} for each in probe.results()
    ]
    return {
        "id": probe.id,
        "problem": probe.problem,
        "rejected": probe.rejected,
        "last_rejection": probe.last_rejection or None,
        "points": points,
        "unread": probe.unread,
        "other_talkers": [
            {"signal": signal, "talker": talker, "value": reading.value}
            for (signal, talker), reading in probe.others.items()
        ],
    }


def _print_probe(report: dict[str, Any]) -> None:
    say(
        f"{report['id']}: {report['problem'] or 'answers'}",
        "bold red" if report["problem"] else "bold",
    )
    rows = table("Signal", "Raw", ">Value", "Unit", "Finding")
    for point in report["points"]:
        if point["raw"] or point["value"] is not None or not report["problem"]:
            finding = "; ".join(filter(None, (point["problem"], point["suggestion"])))
            value = "?" if point["value"] is None else f"{point['value']:z.8g}"
            cells = map(plain, (point["signal"], point["raw"] or "", value, point["unit"]))
            rows.add_row(*cells, plain(finding or "ok", "red" if finding else ""))
    if rows.row_count:
        console.print(rows)
    for other in report["other_talkers"]:
        value = "?" if other["value"] is None else f"{other['value']:z.8g}"
        say(f"{other['signal']} also comes from talker {other['talker']}: {value}")
    if report["unread"]:
        say(f"Not read: {unread_in_words(report['unread'])}")
    if report["rejected"]:
        warn([f"{report['rejected']} rejected, the last for: {report['last_rejection']}"])
    say("")


@app.command("import")
def import_map(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The vendor's register map.")],
    ship_name: ShipName,
    source_id: Annotated[str, typer.Option("--id", help="The new source's.")] = "gauging",
    host: Annotated[str | None, typer.Option(help="For Modbus TCP.")] = None,
    port: Annotated[int, typer.Option(help="For Modbus TCP.")] = 502,
    device: Annotated[str | None, typer.Option(help="For Modbus RTU.")] = None,
    baud: Annotated[int, typer.Option(help="For Modbus RTU.")] = 9600,
    numbering: Annotated[
        Numbering | None, typer.Option(help="The map's first register: 0, 1, or as in 40001.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME")] = None,
    as_json: AsJson = False,
    rtu: Annotated[bool, typer.Option("--rtu", help="With --host: Modbus RTU over TCP.")] = False,
) -> None:
    """Add a source from a register map. With no --host or --device, only show how it is read."""
    if host and device:
        raise InputError("give --host for Modbus TCP or --device for Modbus RTU, and not both.")
    ship = own_ship(ship_name) if host or device else find_ship(ship_name)
    (rows, numbering, problems), notes = read_with_notes(file, ship, numbering, sheet)
    if as_json:
        shown = [row._asdict() | {"note": notes.get(row.line)} for row in rows]
        print_json({"numbering": numbering, "rows": shown, "problems": problems})
    else:
        _print_map(rows, notes, problems)
    sys.stdout.flush()
    points = [row.point for row in rows if row.point]
    if problems or not points:
        none = f"{file}: no row names a signal of this ship. Name them in a column 'Signal'."
        raise InputError(problems[0] if problems else none)
    link = {"device": device, "baud": baud} if device else {"host": host or "", "port": port}
    keys = {"id": source_id, "driver": "modbus-rtu" if device else "modbus-tcp", **link}
    if rtu and not device:
        keys |= {"driver": "modbus-rtu-tcp", "baud": baud}
    driver = make_driver({**keys, "points": points}, str(file), ship, Clock())
    for overlap in overlaps(driver.settings.blocks()):
        raise InputError(f"{file}: {overlap}")
    if host or device:
        _append(ship.folder / "sensors.toml", keys, points)
    if as_json:
        return
    warn(_cautions([point["signal"] for point in points]))
    count = f"{len(points)} point{'s' * (len(points) > 1)}"
    if host or device:
        say(f"{count} added to sensors.toml. Next: keelwatch sensors probe {ship_name}", "bold")
    else:
        say(f"{count} read. To add them, give --host or --device.", "bold")


def _cautions(signals: list[str]) -> list[str]:
    has_signs = "hull.trim" in signals or "hull.heel" in signals
    has_order = any(".temperature_" in signal for signal in signals)
    return [_SIGNS] * has_signs + [_SENSOR_ORDER] * has_order


def _print_map(rows: list[MapRow], notes: dict[int, str], problems: list[str]) -> None:
    shown = table(">Line", "In the map", "Read as")
    for line, text, point in rows:
        reading = _keys(point) if point else notes.get(line, "left out")
        shown.add_row(str(line), plain(text), plain(reading, "yellow" if "?" in reading else ""))
    console.print(shown)
    for problem in problems:
        say(f"Refused: {problem}", "red")


def _keys(keys: dict[str, Any], gap: str = ", ") -> str:
    return gap.join(f"{key} = {_toml(value)}" for key, value in keys.items())


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {_keys(value)} }}"
    return json.dumps(value, ensure_ascii=False)


def _append(path: Path, keys: dict[str, Any], points: list[dict[str, Any]]) -> None:
    text = read_toml_text(path) if path.exists() else "format = 1\n"
    lines = [
        "[[sources]]",
        _keys(keys, "\n"),
        "points = [",
        *(f"  {{ {_keys(p)} }}," for p in points),
        "]",
    ]
    text = "\n".join([text.rstrip("\n"), "", *lines, ""])
    if [each.get("id") for each in parse_toml(text, path)["sources"]].count(keys["id"]) > 1:
        raise InputError(
            f"{path}: it has a source '{keys['id']}'. Remove that, or give another --id."
        )
    write_whole(path, text)
