"""A real Prometheus beside a real `keelwatch up`."""

import json
import math
import urllib.request
from types import SimpleNamespace

import pytest
from pytest import approx

from keelwatch_cli.scrape_targets import Targets
from tests.support import cli
from tests.support.peers import FaultyDevice, free_port, words
from tests.support.prometheus import panel_query, promtool, scraping
from tests.support.ships import barge, floats, source
from tests.support.system import running, until

NAMES = ("<script>", "=1+1", 'a"b', 'c\\"} 9 #', "Бак {1},$ship")


@pytest.mark.timeout(400)  # it starts a ship twice, and a Prometheus
async def test_names_stay_text_stale_values_go_and_a_dead_watch_shows(tmp_path):
    port, data = free_port(), tmp_path / "data"
    points = floats(*(f"tank.{id}.sounding" for id in NAMES), "hull.trim")
    points += floats("hull.heel", unit="deg", first=12)
    sensors = source('g"<', "modbus-tcp", points, host="127.0.0.1", port=port, period_s=0.2)
    barge(tmp_path / "ship", cargo=NAMES, ballast=(), sensors=sensors)
    fill, cargo, working = (panel_query("tanks", t) for t in ("Fill", "Cargo", "Alarm logic"))
    up = running(tmp_path / "ship", data)
    async with (
        FaultyDevice({1: words(1, 2, 9.6, 4, 5, 0, 0)}).on_tcp(port) as device,
        up as system,
        scraping(tmp_path / "prometheus", data) as prometheus,
    ):
        seen = await prometheus.until(fill, lambda fills: 0 < sum(fills.values()) < 9)
        fills = (0.1, 0.2, 0.96, 0.4, 0.5)
        assert seen == approx({(id,): each for id, each in zip(NAMES, fills, strict=True)})
        assert await prometheus.now(cargo) == approx({(): 4320})
        listed = panel_query("alarms", "Alarms that are not normal")
        await prometheus.until(
            listed, lambda rows: ("tank-fill-95", "unacknowledged", 'a"b') in rows
        )
        for beat in (await until(lambda: system.onlooker.heartbeats)).values():
            with urllib.request.urlopen(beat.metrics_url) as page:
                promtool("check", "metrics", text=page.read().decode())

        device.units[1] = words(math.nan, 2, 9.6, 4, 5, 0, 0)
        seen = await prometheus.until(fill, lambda fills: math.isnan(fills.get((NAMES[0],), 0)))
        assert seen["=1+1",] == approx(0.2)
        assert math.isnan((await prometheus.now(cargo))[()])

        await prometheus.until(working, lambda seen: seen == {(): 1})
        system.process.terminate()
        await prometheus.until(working, lambda seen: seen == {(): 0})
        await prometheus.until(fill, lambda fills: not fills)
        await prometheus.until('ALERTS{alertname="KeelwatchAlarmLogicDead"}')

        await until(lambda: system.process.poll() is not None)
        async with running(tmp_path / "ship", data):  # on new ports
            await prometheus.until(working, lambda seen: seen == {(): 1})


def test_a_dead_service_stays_listed_but_never_at_anothers_port():
    targets = Targets(SimpleNamespace(ship_id="ada", services=("a", "b", "c")))
    for name in "ab":
        targets.hear(SimpleNamespace(service=name, metrics_url="http://127.0.0.1:7/metrics"))
    listed = {each["labels"]["service"]: each["targets"] for each in json.loads(targets.text())}
    assert listed == {"a": ["127.0.0.1:0"], "b": ["127.0.0.1:7"], "c": ["127.0.0.1:0"]}


def test_with_nothing_running_it_says_so_and_writes_nothing(tmp_path):
    assert "not running" in cli.refusal("grafana", "targets", tmp_path / "prometheus")
    assert not (tmp_path / "prometheus").exists()
