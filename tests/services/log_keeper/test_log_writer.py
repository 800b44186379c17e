import pytest

from keelwatch.live.log_writer import LogWriter
from keelwatch_contracts.tanks import Tanks
from keelwatch_services.log_keeper.reports import document
from tests.support.rig import Rig, planned
from tests.support.ships import barge


def test_the_log_has_a_line_each_hour_and_at_each_start_and_stop(tmp_path):
    ship = barge(tmp_path, cargo=("A",))
    rig = Rig(ship)
    rig.set_plan(planned("A", target_m3=1900, density_kg_m3=800))
    scribe, lines = LogWriter(ship, rig.clock), []

    def gauges(time_s):  # 360 m³/h for two hours; the ballast gauge dies on the way
        fill_pct = 10 + min(max(time_s - 600, 0), 7200) / 200
        return {"A": fill_pct, "tank.A.temperature": 15.0} | ({"W": 50} if time_s < 5000 else {})

    while rig.time_s < 8400:
        rig.run(5, gauges)
        tanks = tuple(rig.states.values())
        scribe.tanks.add(
            Tanks(time=rig.clock.now(), valid_for_s=9, trim_m=0, heel_deg=0, tanks=tanks)
        )
        lines += filter(None, [scribe.due()])
    rows = document(ship, rig.clock.now(), lines).tables[0].rows
    assert [row[1] for row in rows] == [
        "log opened",
        "cargo started",
        "hourly",
        "hourly",
        "cargo stopped",
    ]
    assert rows[3][3:5] == pytest.approx([288, 288])
    assert (rows[2][5], rows[3][5]) == (1025, "unknown")
