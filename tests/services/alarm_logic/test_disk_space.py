from shutil import _ntuple_diskusage as Usage

import pytest

from tests.support.rig import Rig
from tests.support.ships import barge

KEY = "disk-space-low", "server"


@pytest.mark.parametrize(("total_mb", "low_mb"), [(500_000, 1000), (2000, 200)])
def test_it_warns_below_a_gigabyte_or_a_tenth_and_does_not_chatter(
    tmp_path, monkeypatch, total_mb, low_mb
):
    monkeypatch.setenv("KEELWATCH_STORE", str(tmp_path))
    rig, active = Rig(barge(tmp_path)), []
    for share in (1.01, 0.99, 1.1, 1.3):
        usage = Usage(total_mb * 10**6, 0, int(share * low_mb * 10**6))
        monkeypatch.setattr("shutil.disk_usage", lambda _, usage=usage: usage)
        rig.run(15)
        active.append(KEY in rig.alarm_states.alarms and rig.alarm_states.alarms[KEY].active)
    assert active == [False, True, True, False]


def test_a_disk_that_cannot_be_read_does_not_look_safe(tmp_path, monkeypatch):
    monkeypatch.setenv("KEELWATCH_STORE", str(tmp_path / "unmounted"))
    rig = Rig(barge(tmp_path))
    rig.run(1)
    assert "cannot be read" in rig.alarm_states.alarms[KEY].text
