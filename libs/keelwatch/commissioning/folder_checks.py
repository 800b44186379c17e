"""The settings files of a ship folder, as files."""

from difflib import get_close_matches

from keelwatch.commissioning.findings import Findings
from keelwatch.commissioning.starter import EXAMPLE_MARK
from keelwatch.ship import Ship
from keelwatch.tanks.plan import read_plan
from keelwatch.text import decode, read_bytes

_OPTIONAL = (
    *("sensors.toml", "alarms.toml", "stability.toml", "holds.toml", "approach.toml"),
    *("operators.toml", "alert-panel.toml", "fleet.toml"),
)


def check_folder(ship: Ship, findings: Findings) -> None:
    for path in sorted(ship.folder.iterdir()):
        # Windows hides the .txt that Notepad adds, and an optional file is not missed.
        meant = get_close_matches(path.name.casefold().removesuffix(".txt"), _OPTIONAL, 1, 0.84)
        if meant and not (ship.folder / meant[0]).exists():
            findings.warnings.append(f"{path}: it is not read. Did you mean {meant[0]}?")
        if path.suffix != ".toml":
            continue
        with findings.catching():
            text, encoding, guessed = decode(read_bytes(path), path)
            if guessed:
                findings.warnings.append(
                    f"{path}: not UTF-8, so it was read as {encoding}. If its names look wrong, "
                    "save it as UTF-8, or start it with a line such as '# coding: cp1250'."
                )
            findings.warnings += [
                f"{path}: {line.partition(EXAMPLE_MARK)[0].strip()} is still the example. "
                "Put in the ship's own."
                for line in text.split("\n")
                if EXAMPLE_MARK in line
            ]
            if path.name == "cargo-plan.toml":
                read_plan(path, ship)
    if not (ship.particulars.tanks or ship.particulars.holds):
        findings.warnings.append(f"{ship.folder / 'ship.toml'}: it has no tanks or holds yet.")
