"""A real `keelwatch ship review`."""

import os
import subprocess
from contextlib import contextmanager

from tests.support import cli
from tests.support.peers import child


@contextmanager
def reviewing(ship, *options):
    """Gives the page's address."""
    command = (*cli.COMMAND, "ship", "review", ship, "--no-browser", *options)
    env = os.environ | {"TMPDIR": str(ship.parent)}
    with child(*command, stdout=subprocess.PIPE, text=True, env=env) as process:
        yield next(line.split()[1] for line in process.stdout if line.startswith("Open "))
