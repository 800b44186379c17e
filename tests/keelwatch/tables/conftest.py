import pytest
from openpyxl import Workbook

from keelwatch.tables.lookup import Level, look_up_volume
from keelwatch.tables.options import TableOptions


@pytest.fixture
def save(tmp_path):
    """Text becomes a text file, and a dict of sheets with their rows a workbook."""

    def save(content, encoding="utf-8"):
        path = tmp_path / "table"
        if isinstance(content, str):
            path.write_bytes(content.encode(encoding))
            return path
        book = Workbook()
        book.remove(book.active)
        for name, rows in content.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(path)
        return path

    return save


@pytest.fixture
def look(save):
    """The volume and the warnings, as `table lookup` gives them."""

    def look(content, sounding=None, trim=0.0, heel=0.0, ullage=None, **options):
        level = Level(ullage if sounding is None else sounding, sounding is None)
        answer = look_up_volume(save(content), TableOptions(**options), level, trim, heel)
        return pytest.approx(answer.figures["volume_m3"]), " ".join(answer.warnings)

    return look
