import csv
import shutil
from contextlib import ExitStack

import pytest

from tests.support.peers import free_port, libmodbus_server, serial_pair, words
from tests.support.ships import floats, source
from tests.support.system import running


@pytest.mark.parametrize("driver", ["modbus-tcp", "modbus-rtu"])
async def test_sofia_runs_on_libmodbus_with_a_real_recording(reference, tmp_path, driver):
    folder = shutil.copytree(reference / "sofia", tmp_path / "sofia", copy_function=shutil.copyfile)
    folder.chmod(0o755)
    rows = {}
    for table in sorted((folder / "tanks").glob("*.csv")):
        lines = list(csv.DictReader(table.read_text().splitlines()))
        rows[table.stem] = lines[len(lines) // 2]
    with ExitStack() as stack:
        if driver == "modbus-tcp":
            keys = {"host": "127.0.0.1", "port": free_port()}
            place = "tcp", keys["port"]
        else:
            ours, theirs = stack.enter_context(serial_pair(tmp_path))
            keys, place = {"device": ours, "baud": 19200}, ("rtu", theirs)
        serve = stack.enter_context(libmodbus_server(tmp_path, *place))
        serve(words(*(float(row["sounding_m"]) for row in rows.values())))
        (folder / "sensors.toml").write_text(
            source("gauging", driver, floats(*(f"tank.{id}.sounding" for id in rows)), **keys)
            + source("seapath", "replay", path=reference / "nmea/nbp1406-s330.log")
        )
        async with running(folder, tmp_path / "data") as system:
            for id, row in rows.items():
                tank = await system.tank(id)
                assert tank.volume_m3 == pytest.approx(float(row["volume_m3"]), rel=1e-5)
            # The ship is pitching, and its tables have no trim columns.
            await system.tank("205", lambda tank: "not corrected for" in "".join(tank.problems))
            await system.heartbeats("sensor-ingest", 2)  # for a report from after the readings
            sources = system.onlooker.sources.sources
            assert [(each.problem, each.rejected) for each in sources] == [(None, 0)] * 2
            assert system.alarms() == {}
