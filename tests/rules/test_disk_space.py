from shutil import _ntuple_diskusage as Usage

import pytest

from keelwatch_services.alarm_logic.rules.disk_space import DiskSpace
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench

LOW = "disk-space-low"


@pytest.mark.parametrize(
    ("total_mb", "settings", "low_mb"),
    [(500_000, {}, 1000), (2000, {}, 200), (500_000, {"low_mb": 5000}, 5000)],
)
def test_it_warns_below_a_gigabyte_or_a_tenth_and_does_not_chatter(
    ship, tmp_path, monkeypatch, total_mb, settings, low_mb
):
    monkeypatch.setenv("KEELWATCH_STORE", str(tmp_path))
    bench, found = Bench(DiskSpace, ship, **settings), []
    for free_mb in (low_mb - 1, low_mb, 1.2 * low_mb, 1.2 * low_mb + 1):
        usage = Usage(total_mb * 10**6, 0, round(free_mb * 10**6))
        monkeypatch.setattr("shutil.disk_usage", lambda _, usage=usage: usage)
        found.append(bench.each_second())
    assert [each(LOW) for each in found] == [PRESENT, UNSURE, UNSURE, GONE]
    assert found[0].text(LOW).endswith(f" {low_mb - 1} MB free (limit {low_mb} MB)")


def test_a_disk_that_cannot_be_read_does_not_look_safe(ship, tmp_path, monkeypatch):
    monkeypatch.setenv("KEELWATCH_STORE", str(tmp_path / "unmounted"))
    assert "cannot be read" in Bench(DiskSpace, ship).each_second().text(LOW)


def test_a_store_on_another_server_is_not_watched(ship, monkeypatch):
    monkeypatch.delenv("KEELWATCH_STORE", raising=False)
    assert Bench(DiskSpace, ship).each_second()(LOW) is SILENT
