import pytest

from keelwatch.commissioning.books.choices import Choices
from keelwatch.commissioning.books.reading import read_book
from keelwatch.commissioning.books.sources import open_sources
from keelwatch.commissioning.starter import start_folder
from keelwatch.ship import load_ship
from keelwatch.tables.options import TableOptions
from tests.support import books


@pytest.fixture
def ship(tmp_path):
    start_folder(tmp_path / "ship", {"lpp_m": 100.0, "breadth_m": 20.0, "depth_m": 10.0})
    return tmp_path / "ship"


@pytest.fixture
def bring(ship):
    """Imports text, bytes, or a dict of sheets with their rows."""

    def bring(content, choices=None, name="book", may_replace=False, **options):
        content = books.xlsx(content) if isinstance(content, dict) else content
        path = ship.parent / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        sources, given = open_sources([path]), TableOptions(**options)
        choices = choices or Choices()
        book = read_book(sources, choices, load_ship(ship), given, may_replace=may_replace)
        book.write()
        return book

    return bring
