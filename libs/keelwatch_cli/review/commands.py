"""The check, the register map and the probe. The page runs the commands, so both agree."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from keelwatch.errors import InputError
from keelwatch.settings import Settings

_PATIENCE_S = 300


class Command(Settings):
    name: Literal["check", "map", "probe"]
    file: str | None = None  # a register map that was uploaded
    options: dict[Literal["id", "host", "port", "device", "baud", "numbering"], str] = Field(
        default_factory=dict
    )
    rtu: bool = False


def run(command: Command, folder: Path, map_path: Path | None) -> dict[str, Any]:
    """Its `answer` is what it prints with --json, and its `refusal` what it says of bad input."""
    words = ["ship", "check"] if command.name == "check" else ["sensors", "probe"]
    if command.name == "map":
        if map_path is None:
            raise InputError("Choose the register map first.")
        options = (
            f"--{key}={text.strip()}" for key, text in command.options.items() if text.strip()
        )
        words = ["sensors", "import", *options, *["--rtu"] * command.rtu, str(map_path)]
    try:
        done = subprocess.run(
            [sys.executable, "-m", "keelwatch_cli", *words, str(folder), "--json"],
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_PATIENCE_S,
            check=False,
        )
    except (subprocess.TimeoutExpired, ValueError) as error:
        raise InputError("It did not finish. Check what was entered, and try again.") from error
    answer = json.loads(done.stdout) if done.stdout.startswith("{") else None
    is_refused = answer is None or done.returncode not in (0, 1)
    refusal = done.stderr.strip().replace(f"{map_path.parent}/" if map_path else "\0", "")
    return {"answer": answer, "refusal": (refusal or "It gave no answer.") if is_refused else None}
