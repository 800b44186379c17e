"""A yard's book of 500 pages, from PDF into a ship. In processor time, with its child process."""

import resource
from pathlib import Path
from tempfile import TemporaryDirectory

from keelwatch.commissioning.starter import start_folder
from keelwatch.ship import load_ship
from tests.benchmarks import Figure
from tests.support import books, cli

TANKS, PAGES_OF_A_TANK, ROWS_ON_A_PAGE = 100, 5, 60
TRIMS_M = (0, -0.5, -1, -1.5, -2, -2.5, 0.5)


def pages(tank):
    """A box 20 m by 5 m, with its gauge 9 m aft of its centre, by the centimetre."""
    titles = [
        f"Compartment ident: B{tank}",
        "Contents: Ballast",
        "Aft end x = 40 m, fore end x = 60 m",
    ]
    header = [
        ["Sounding", *(f"Tr={trim_m}" for trim_m in TRIMS_M), "FILL", "LCG", "TCG", "VCG", "IMOM"],
        ["cm", *["m3"] * len(TRIMS_M), "%", "m", "m", "m", "m4"],
    ]
    top_cm = PAGES_OF_A_TANK * ROWS_ON_A_PAGE - 1

    def row(cm):
        volumes_m3 = (min(max(cm + 9 * trim_m, 0), top_cm) for trim_m in TRIMS_M)
        figures = (*volumes_m3, 100 * cm / top_cm, 50, 0, cm / 200, 208.3)
        return [cm, *(f"{figure:.2f}" for figure in figures)]

    for page in range(PAGES_OF_A_TANK):
        rows = map(row, range(page * ROWS_ON_A_PAGE, (page + 1) * ROWS_ON_A_PAGE))
        yield [*([title] for title in titles if not page), *header, *rows, [f"Page {page + 1}"]]


def children_s():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def measure():
    with TemporaryDirectory() as name:
        book, ship = Path(name) / "book.pdf", Path(name) / "ship"
        book.write_bytes(books.pdf([page for tank in range(TANKS) for page in pages(tank)]))
        start_folder(ship, {})
        start_s = children_s()
        cli.answer("ship", "import", book, ship, "--stern-trim", "negative")
        yield Figure("importing a PDF of 500 pages", children_s() - start_s, "s", at_most=60)
        right = [each for each in load_ship(ship).calibrations.values() if each.capacity_m3 == 299]
        yield Figure(
            "of its 100 tanks, those with the right capacity", len(right), "", at_least=100
        )
