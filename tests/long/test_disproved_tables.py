"""A disproved table in a running ship, and in the commands."""

import shutil

import pytest

from keelwatch.ship.demo import demo_folder
from keelwatch_contracts.base import Quality
from tests.support import cli, ships
from tests.support.peers import FaultyDevice, free_port, words
from tests.support.proved_barge import spoil, write_barge
from tests.support.system import running


async def test_it_is_an_alarm_and_the_other_tanks_are_still_watched(tmp_path):
    ship, port = write_barge(tmp_path / "ship"), free_port()
    spoil(ship / "1P.csv", "volume_m3", lambda volume_m3: 10 * volume_m3)
    points = ships.floats("tank.1P.sounding", "tank.1S.sounding", "hull.trim")
    points += ships.floats("hull.heel", unit="deg", first=6)
    source = ships.source("gauging", "modbus-tcp", points, host="127.0.0.1", port=port)
    (ship / "sensors.toml").write_text(f"format = 1\n{source}")
    gauges = FaultyDevice({1: words(5.0, 9.9, 0.0, 0.0)})
    async with gauges.on_tcp(port), running(ship, tmp_path / "data") as system:
        assert "tank 1P cannot be trusted" in (await system.alarm("table-disproved", "tables")).text
        assert "99.0 %" in (await system.alarm("tank-fill-98", "1S")).text
        await system.tank("1S", lambda tank: tank.quality is Quality.GOOD)
        spoiled = await system.tank("1P")
        assert spoiled.quality is Quality.DEGRADED
        assert "cannot be trusted" in spoiled.problems[0]


@pytest.mark.parametrize(
    "command",
    [
        ("condition", "{}", "loaded-departure"),
        ("stow", "{}", "--parcel", "Gasoil:20000:0.85"),
        ("ballast", "exchange", "{}", "ballast-departure"),
    ],
    ids=lambda command: command[0],
)
def test_no_command_passes_a_loading_on_it(tmp_path, command):
    ship = shutil.copytree(demo_folder() / "demo-tanker", tmp_path / "ship")
    spoil(ship / "strength_limits.csv", "sagging_knm", lambda limit: 9.81 * limit)
    result = cli.keelwatch(*(word.format(ship) for word in command))
    assert result.returncode == 1
    assert "strength limits cannot be trusted" in " ".join((result.stdout + result.stderr).split())
