import json
import os
import subprocess
import sys

COMMAND = [sys.executable, "-m", "keelwatch_cli"]


def keelwatch(*arguments, env=None, timeout=150):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        text=True,
        timeout=timeout,
        env=os.environ | {"COLUMNS": "200"} | (env or {}),
    )


def answer(*arguments, status=0, **options):
    """What a command prints with --json."""
    result = keelwatch(*arguments, "--json", **options)
    assert result.returncode == status, result.stderr
    return json.loads(result.stdout)


def refusal(*arguments, **options):
    """The one message with which a command refuses bad input."""
    result = keelwatch(*arguments, **options)
    assert (result.returncode, result.stdout) == (2, ""), result.stderr
    assert len(result.stderr.strip().splitlines()) == 1, result.stderr
    return result.stderr
