"""The `keelwatch` command. Only the module of the command that was asked for is imported."""

import gc
import io
import os
import sys
from importlib import import_module
from typing import NoReturn

from keelwatch.errors import InputError, suggest

# Each command is the `app` of the module of that name in `keelwatch_cli.commands`.
COMMANDS = {
    "Run": {
        "demo": "Watch a simulated ship",
        "up": "Run all services for a ship",
        "desk": "Open the Plan tab with no instruments, in an office",
        "run": "Run one service",
    },
    "Watch": {
        "watch": "Show tanks and alarms, live",
        "alarms": "List, acknowledge and silence alarms",
        "status": "Show the health of services and sensors",
        "stability": "Show the live condition and its forecast; enter weights",
        "report": "Write an ullage report, a log or the journal",
    },
    "Enter": {
        "plan": "Set the cargo plan, and targets for fuel and ballast",
        "operation": "Show or say what the ship is doing",
        "enter": "Enter a dip, a draft or a density",
    },
    "Calculate": {
        "tank": "A tank's volume from its level",
        "vcf": "A petroleum volume correction factor",
        "condition": "Stability and strength of a loading condition",
        "damage": "Whether a loading condition survives damage",
        "survey": "A draft survey",
        "stow": "Stow a tanker's cargo, and plan its loading and discharge",
        "ballast": "The least ballast for a trim, draft or list; an exchange at sea",
        "holds": "Choose holds, and plan and follow the loading",
        "liquefaction": "The critical angle, and the cargo declaration",
        "approach": "Simulate and guide an offshore approach",
    },
    "Commission": {
        "ship": "Start, import, build and check a ship folder",
        "table": "Look a value up in a yard's table",
        "sensors": "Probe the instruments, and import a register map",
        "nmea": "Decode a recording of NMEA 0183",
        "record": "Record a watch",
        "replay": "Play a recorded watch back",
    },
    "Deploy": {
        "deploy": "Set up, start, back up and restore the ship's server",
        "operators": "Add and remove those who may sign in",
        "grafana": "Install the dashboards",
        "fleet": "Set up and watch the office's hub",
    },
}


def main() -> NoReturn:
    # Threads for linear algebra cost more than they gain here, and do not survive a fork.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):  # a terminal may have no m³ or °
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    name, *arguments = sys.argv[1:] or ["--help"]
    try:
        _dispatch(name, arguments)
    except InputError as error:
        print(f"keelwatch: {error}", file=sys.stderr)
        sys.exit(2)
    sys.exit(0)


def _dispatch(name: str, arguments: list[str]) -> None:
    known = [command for group in COMMANDS.values() for command in group]
    if name in ("--help", "-h", "help"):
        print(_help())
    elif name == "--version":
        print("keelwatch", import_module("importlib.metadata").version("keelwatch"))
    elif name in known:
        gc.disable()  # imports make little garbage, and looking for it takes a tenth of their time
        app = import_module(f"keelwatch_cli.commands.{name}").app
        gc.freeze()
        gc.enable()
        app(arguments, prog_name=f"keelwatch {name}")
    else:
        raise InputError(f"there is no command '{name}'. {suggest(name, known)}")


def _help() -> str:
    lines = [
        "Usage: keelwatch COMMAND [ARGUMENTS]",
        "",
        "An advisory cargo-safety watch for tankers and bulk carriers.",
        "Each command has its own --help. Exit 0: done. 1: a limit fails. 2: bad input.",
    ]
    for group, commands in COMMANDS.items():
        lines += ["", group, *(f"  {name:<14}{summary}" for name, summary in commands.items())]
    return "\n".join(lines)
