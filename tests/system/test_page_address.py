import subprocess

from tests.support.cli import COMMAND
from tests.support.ships import barge

PLUGIN = """
from keelwatch_runtime.service import Service

class Page(Service):
    async def start(self):
        self.page_url = "http://127.0.0.1:8123/"
"""


def test_up_prints_the_address_of_a_services_page(tmp_path, monkeypatch):
    (tmp_path / "page.py").write_text(PLUGIN)
    (package := tmp_path / "page-1.dist-info").mkdir()
    (package / "METADATA").write_text("Name: page\nVersion: 1\n")
    (package / "entry_points.txt").write_text("[keelwatch.services]\npage = page:Page\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("KEELWATCH_SERVICES", "page")
    command = [*COMMAND, "up", barge(tmp_path / "ship").folder]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            lines = [process.stdout.readline() for _ in range(3)]
        finally:
            process.terminate()
    assert (lines[2], process.returncode) == ("Bridge page: http://127.0.0.1:8123/\n", 0)
