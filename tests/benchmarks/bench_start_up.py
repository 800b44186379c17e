"""How long a command takes, from its start to its exit: the median of five runs."""

import statistics
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import keelwatch_sim.ships
from keelwatch.instruments.nmea_framing import format_sentence
from tests.benchmarks import Figure
from tests.support.cli import keelwatch

RUNS = 5
CALCULATIONS = {
    "tank": "demo-tanker 3P --ullage 1.5 --trim -1 --heel 0.5",
    "table lookup": "{ships}/demo-tanker/tanks/3P.csv --sounding 5",
    "vcf": "--group crude --density 870 --temperature 35",
    "nmea": "{folder}/heading.nmea",
    "condition": "demo-tanker loaded-departure --no-damage",
    "survey": "demo-bulk-carrier --aft 8.2 --mid 8 --fore 7.8 --density 1.02",
    "holds select": "{folder}/holds.csv --cargo 30000 --stowage-factor 1.2",
    "liquefaction angle": "--gz {folder}/gz.csv --displacement 47000 --stowage-factor 0.5 "
    "--hold 31x28",
    "liquefaction assess": "demo-bulk-carrier nickel-ore-departure",
    "approach simulate": "--law line --model mmg --bearing 15 --range 1500 --current 1",
}


def measure():
    yield Figure("keelwatch --help", _median_s(["--help"]), "s", at_most=0.3)
    with TemporaryDirectory() as folder:
        _write_inputs(Path(folder))
        places = {"folder": folder, "ships": Path(keelwatch_sim.ships.__file__).parent}
        for command, options in CALCULATIONS.items():
            arguments = [word.format(**places) for word in f"{command} {options}".split()]
            yield Figure(f"keelwatch {command}", _median_s(arguments), "s", at_most=1)


def _write_inputs(folder):
    (folder / "heading.nmea").write_bytes(format_sentence("HEHDT", "123.4", "T") * 100)
    holds = "".join(f"{number},{9000 + 350 * number}\n" for number in range(1, 10))
    (folder / "holds.csv").write_text("hold,volume_m3\n" + holds)
    levers = "".join(f"{heel},{heel * (80 - heel) / 1000}\n" for heel in range(0, 65, 5))
    (folder / "gz.csv").write_text("heel_deg,gz_m\n" + levers)


def _median_s(arguments):
    times_s = []
    for _ in range(RUNS):
        started_s = time.monotonic()
        result = keelwatch(*arguments)
        times_s.append(time.monotonic() - started_s)
        assert result.returncode in (0, 1), result.stderr
        assert result.stdout, result.stderr
    return statistics.median(times_s)
