"""Writes deploy/compose.yaml: the demo tanker's, for a reader to see."""

from pathlib import Path
from tempfile import TemporaryDirectory

from keelwatch_cli.deployment.folder import Demo
from keelwatch_cli.deployment.generate import generate
from keelwatch_cli.options import find_ship

EXAMPLE = Path(__file__).parents[3] / "deploy/compose.yaml"
_NOTE = "# An example: the demo tanker's. It runs only in the folder that this command makes:\n"
_COMMAND = "#   keelwatch deploy generate demo-tanker DIR --demo topping-off\n"


def example_text():
    with TemporaryDirectory() as folder:
        generate(
            find_ship("demo-tanker"), Path(folder), Demo(scenario="topping-off", speed=20), print
        )
        _, rest = (Path(folder) / "compose.yaml").read_text().split("\n", 1)
        return _NOTE + _COMMAND + rest


if __name__ == "__main__":
    EXAMPLE.write_text(example_text())
