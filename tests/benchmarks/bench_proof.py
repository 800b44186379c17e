"""How many spoiled tables are caught, and what the proof adds to a start. It takes five minutes."""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

from keelwatch.ship import load_ship
from keelwatch.ship.demo import demo_folder
from tests.benchmarks import Figure
from tests.support.needs import reference_data
from tests.support.spoiling import GoodShip, trials, with_limits

SEED, COUNT = 20_261_220, 1000  # nothing was tuned on this seed


def measure():
    reference = reference_data()
    with TemporaryDirectory() as name:
        folder = Path(name)
        sources = [
            with_limits(reference, each, folder / "given") for each in ("sofia", "handysize")
        ]
        sources += [
            reference / "titania",
            demo_folder() / "demo-tanker",
            demo_folder() / "demo-bulk-carrier",
        ]
        ships = [GoodShip(source, folder / source.name) for source in sources]
        for each in ships:
            ship = load_ship(each.folder)
            started_s = time.process_time()
            assert not ship.proof.disproofs
            yield Figure(f"proving {each.folder.name}", time.process_time() - started_s, "s", 0.5)
        found = trials(ships, SEED, COUNT)
    readable = [each for each in found if not each.unreadable]
    yield Figure("ways of spoiling", len({each.way for each in found}), "", at_least=12)
    yield Figure("caught by ship check", _pct(found, "by_check"), "%", at_least=99)
    yield Figure("  without the approved conditions", _pct(found, "by_tables"), "%")
    yield Figure("  at a start", _pct(found, "at_start"), "%")
    yield Figure(f"  of the {len(readable)} that can be read", _pct(readable, "by_check"), "%")
    for each in found:
        if not each.by_check:
            yield Figure(f"missed: {each.way}, {each.file}", 1, "")


def _pct(found, stage):
    return 100 * sum(getattr(each, stage) for each in found) / len(found)
