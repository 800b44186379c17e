"""keelwatch ship check."""

import os
import sys
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import typer

from keelwatch.commissioning.findings import Findings, first_of
from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch_cli.options import AsJson, ShipName, find_ship
from keelwatch_cli.output import print_json, say, warn

if TYPE_CHECKING:
    from keelwatch_runtime.clock import Clock

_MOST_SHOWN = 200


@dataclass
class Checked:
    findings: Findings = field(default_factory=Findings)
    lacking: list[str] = field(default_factory=list)  # why the ship cannot be watched yet
    not_proved: list[str] = field(default_factory=list)
    conditions: list[dict[str, Any]] = field(default_factory=list)

    @property
    def can_be_watched(self) -> bool:
        return self.findings.ok and not self.lacking

    @property
    def verdict(self) -> str:
        if self.can_be_watched:
            return "All is well"
        return (
            "No fault found, but the ship cannot be watched yet"
            if self.findings.ok
            else "Not ready"
        )

    def as_json(self) -> dict[str, Any]:
        return {
            "ok": self.findings.ok,
            **vars(self.findings),
            "verdict": self.verdict,
            "can_be_watched": self.can_be_watched,
            "lacking": self.lacking,
            "not_proved": self.not_proved,
            "conditions": self.conditions,
        }


def check(ship_name: ShipName, as_json: AsJson = False) -> None:
    """Check every file of a ship folder, prove its tables, and re-run its approved conditions.

    Exit 0: no fault found. 1: figures disagree beyond a tolerance. 2: a file must be corrected.
    """
    checked = check_ship(ship_name, quiet=as_json)
    if as_json:
        print_json(checked.as_json())
    else:
        _print(checked)
    if checked.findings.errors:
        sys.stdout.flush()
        raise first_of(checked.findings.errors)
    raise typer.Exit(1 if checked.findings.failures else 0)


def check_ship(ship_name: str, quiet: bool) -> Checked:
    """Unless `quiet`, the approved conditions are printed as they are re-run."""
    from keelwatch.commissioning.readiness import lacking, not_proved

    checked = Checked()
    with checked.findings.catching():
        ship = find_ship(ship_name)
        _check_tables(ship, checked.findings)
        signals = _check_settings(ship, checked.findings)
        checked.conditions = _rerun_approved(ship, checked.findings, quiet)
        if not checked.findings.errors:
            checked.lacking = list(lacking(ship, signals))
            checked.not_proved = list(not_proved(ship, len(checked.conditions)))
    return checked


def _check_tables(ship: Ship, findings: Findings) -> None:
    # Imported here, as the commands beside this one need none of it.
    from keelwatch.commissioning.books.unfinished import left_out
    from keelwatch.commissioning.hull_checks import check_hull_tables
    from keelwatch.commissioning.tank_checks import check_compartment
    from keelwatch.damage.checks import check_damage_data

    for part in (*ship.particulars.tanks, *ship.particulars.holds):
        check_compartment(ship, part, findings)
    check_hull_tables(ship, findings)
    check_damage_data(ship, findings)
    with findings.catching():
        findings.failures += left_out(ship.folder)


def _check_settings(ship: Ship, findings: Findings) -> set[str]:
    """Returns the signals that the sensors give."""
    from keelwatch.commissioning.folder_checks import check_folder
    from keelwatch_runtime.clock import Clock
    from keelwatch_runtime.plugins import MissingService, load_plugin, load_service, plugin_names
    from keelwatch_runtime.rule import Rule

    check_folder(ship, findings)
    clock, signals = Clock(), set[str]()
    with findings.catching():
        signals = _check_sensors(ship, clock, findings)
    os.environ.pop("KEELWATCH_SERVICES", None)  # the folder is checked for all, wherever it runs
    for name in plugin_names("service"):
        with findings.catching():
            if issubclass(service := load_service(name), MissingService):
                raise InputError(service.fault)
            if service.needed(ship):
                service(name, ship, clock)  # a service reads its settings as it is built
    for name in plugin_names("rule"):
        with findings.catching():
            load_plugin("rule", name, Rule)
    return signals


def _check_sensors(ship: Ship, clock: "Clock", findings: Findings) -> set[str]:
    from keelwatch.commissioning.readiness import ungauged
    from keelwatch.instruments.diagnosis import overlaps
    from keelwatch_services.sensor_ingest.settings import read_sources
    from keelwatch_services.sensor_ingest.text import TextFileSettings

    drivers, problems = read_sources(ship, clock)
    findings.add_errors(problems)
    path = ship.folder / "sensors.toml"
    for driver in drivers:
        source, where = driver.settings, f"{path}, source '{driver.settings.id}'"
        if isinstance(source, TextFileSettings) and not (file := ship.path(source.path)).is_file():
            findings.warnings.append(f"{where}: there is no file {file} yet. Check its path.")
        if blocks := getattr(source, "blocks", None):
            findings.add_errors(f"{where}: {overlap}" for overlap in overlaps(blocks()))
    measured = {signal for driver in drivers for signal in driver.signals()}
    bare = ungauged(ship, measured)
    if bare and not problems:
        findings.warnings.append(
            f"{path}: no sensor gives the level of tank{'s' * (len(bare) > 1)} {', '.join(bare)}. "
            "Add one, or enter dips with 'keelwatch enter'."
        )
    return measured


def _rerun_approved(ship: Ship, findings: Findings, quiet: bool) -> list[dict[str, Any]]:
    from keelwatch.stability import has_booklet, load_booklet
    from keelwatch.stability.approved import LEAST_CONDITIONS
    from keelwatch.stability.condition_file import condition_files, read_condition_file
    from keelwatch_cli.approved_report import report_approved

    if ship.particulars.tables.hydrostatics and not has_booklet(ship):
        findings.warnings.append("ship.toml has no [lightship], so stability is not watched.")
    try:
        conditions = report_approved(ship, quiet=quiet)
    except InputError:
        with suppress(InputError):  # that was only the first file with a fault
            booklet = load_booklet(ship)
            for path in condition_files(ship).values():
                with findings.catching():
                    read_condition_file(booklet, path)
        raise
    if has_booklet(ship) and len(conditions) < LEAST_CONDITIONS:
        findings.warnings.append(
            f"{len(conditions)} approved conditions: class rules ask for {LEAST_CONDITIONS}."
        )
    findings.failures += [
        f"{ship.folder / 'conditions' / each['file']}: "
        f"{sum(not figure['within_tolerance'] for figure in each['differences'])} of its approved "
        "figures are not reached within tolerance."
        for each in conditions
        if not each["within_tolerance"]
    ]
    return conditions


def _print(checked: Checked) -> None:
    findings = checked.findings
    warn(findings.warnings)
    for word, messages in (("Not proved", checked.not_proved), ("Lacking", checked.lacking)):
        for message in messages:
            say(f"{word}: {message}", "yellow")
    for word, messages in (("Disagrees", findings.failures), ("Error", findings.errors)):
        for message in messages[:_MOST_SHOWN]:
            say(f"{word}: {message}", "red")
        if len(messages) > _MOST_SHOWN:
            say(f"And {len(messages) - _MOST_SHOWN} more, which --json lists.", "red")
    counts = ", ".join(f"{name}: {len(messages)}" for name, messages in vars(findings).items())
    say(f"{checked.verdict} ({counts}, not proved: {len(checked.not_proved)}).", "bold")
