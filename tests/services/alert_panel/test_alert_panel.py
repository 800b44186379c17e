import asyncio
import os
import signal
import socket
from datetime import UTC, datetime

import pytest
from pynmeagps import NMEAReader

from keelwatch.instruments.nmea_alerts import AlertTalker, parse_command
from keelwatch.instruments.nmea_framing import format_sentence, parse_sentence
from keelwatch_contracts.alarms import Alarm
from keelwatch_runtime import ports
from keelwatch_services.alert_panel.alerts import Alerts
from keelwatch_services.alert_panel.port import PanelSettings
from tests.support.peers import FaultyDevice, free_port, serial_pair, words
from tests.support.ships import barge, floats, source
from tests.support.system import TANK_WATCH, running, until

NOW = datetime(2026, 1, 1, 3, 4, 5, 670_000, tzinfo=UTC)


def alarm(subject, **keys):
    usual = {"priority": "alarm", "state": "unacknowledged", "active": True, "advice": ""}
    text = f"Tank {subject} is 98.2 % full, at 25 °C and 600 m³/h, and rising still"
    return Alarm(code="tank-fill-98", subject=subject, text=text, raised=NOW, **usual | keys)


def parsed(data):
    lines = data.splitlines(keepends=True)
    assert max(map(len, lines)) <= 82
    return [NMEAReader.parse(line) for line in lines]


@pytest.mark.parametrize(
    ("name", "sent"),
    [
        ("<script>", "<script>"),
        ("=1+1", "=1+1"),
        ('a"b', 'a"b'),
        ("a,*$\r", "a^2C^2A^24^0D"),
        ("Танк", "????"),
    ],
)
def test_any_name_stays_text_in_sentences_that_pynmeagps_parses(name, sent):
    (alert,) = Alerts().follow([alarm(name)], NOW)
    first, second = parsed(AlertTalker("II", "KWT").alert(alert))
    assert (first.alertpriority, first.alertstate, str(first.timelastchange)) == (
        "A",
        "V",
        "03:04:05.670000",
    )
    assert first.alerttxt.startswith(f"{sent} tank")
    assert second.alerttxt.startswith(f"Tank {sent} is 98.2")


def test_each_change_has_the_next_revision_and_the_end_is_sent_as_normal():
    alerts = Alerts()
    steps = [[alarm("A")], [alarm("A")], [alarm("A", state="silenced")], []]
    sent = [alert for step in steps for alert in alerts.follow(step, NOW)]
    assert [(each.state, each.revision) for each in sent] == [("V", 1), ("S", 2), ("N", 3)]


@pytest.mark.parametrize("count", [0, 1, 7])
def test_the_list_holds_every_alert(count):
    alerts = Alerts().follow([alarm(str(number)) for number in range(count)], NOW)
    lists = parsed(AlertTalker("II", "KWT").alert_list(alerts))
    assert sum(each.numAlerts for each in lists) == count
    assert {each.numSen for each in lists} == {len(lists)}


@pytest.mark.parametrize("ending", [("A", ""), ("A", "N"), ("A",), ("X", "C")])
def test_without_the_c_it_is_no_command(ending):
    assert (
        parse_command(parse_sentence(format_sentence("CAACN", "", "KWT", "1", "1", *ending)))
        is None
    )


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"device": "nonsense://"}, "cannot open nonsense://"),
        ({"host": "a..b"}, "no such host"),
    ],
)
async def test_a_port_that_cannot_be_opened_is_a_problem_and_no_crash(keys, reason):
    with pytest.raises(ConnectionError, match=reason):
        await PanelSettings(format=1, **keys).open()


async def test_nor_is_a_baud_rate_that_no_port_has(tmp_path):
    with serial_pair(tmp_path) as (ours, _), pytest.raises(ConnectionError, match="cannot open"):
        await PanelSettings(format=1, device=str(ours), baud=10**12).open()


async def test_a_panel_that_does_not_listen_is_named():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        host, port = closed.getsockname()
        with pytest.raises(ConnectionError, match=f"{port}: connection refused"):
            await PanelSettings(format=1, host=host, port=port).open()


async def test_a_panel_on_tcp_that_takes_nothing_more_is_given_up(monkeypatch):
    monkeypatch.setattr(ports, "_UNRECEIVED_MS", 100)
    with socket.create_server(("127.0.0.1", 0)) as panel:
        host, port = panel.getsockname()
        reader, writer = await PanelSettings(format=1, host=host, port=port).open()
        writer.write(bytes(1 << 24))
        with pytest.raises(TimeoutError):
            await reader.read()


async def test_a_panel_on_a_serial_line_sees_acknowledges_and_hears_of_a_dead_alarm_logic(tmp_path):
    from serial_asyncio_fast import open_serial_connection

    port, heard = free_port(), []
    sensors = source(
        "gauging", "modbus-tcp", floats("tank.A.sounding"), host="127.0.0.1", port=port
    )
    barge(tmp_path / "ship", sensors=sensors)

    def last(kind, **fields):
        found = [m for m in heard if m.msgID == kind and fields.items() <= vars(m).items()]
        return found[-1] if found else None

    async def listen():
        while line := await reader.readline():
            heard.extend(parsed(line))

    with serial_pair(tmp_path) as (ours, theirs):
        (tmp_path / "ship/alert-panel.toml").write_text(f'format = 1\ndevice = "{ours}"\n')
        reader, writer = await open_serial_connection(url=str(theirs))
        listening = asyncio.create_task(listen())
        async with (
            FaultyDevice({1: words(9.9)}).on_tcp(port),
            running(
                tmp_path / "ship", tmp_path / "data", services=(*TANK_WATCH, "alert-panel")
            ) as system,
        ):
            alert = await until(lambda: last("ALF", alerttxt="A tank-fill-98", alertstate="V"))
            writer.write(format_sentence("CAACN", "", "KWT", alert.alertid, "0", "A", "C"))
            await until(lambda: last("ARC") and last("ALC") and last("HBT", status="A"))
            writer.write(
                format_sentence("CAACN", "", "KWT", alert.alertid, alert.alertinst, "A", "C")
            )
            await until(lambda: last("ALF", alerttxt="A tank-fill-98", alertstate="A"))
            journal = (await system.cli("alarms", "history"))["alarms"]
            assert [each["operator"] for each in journal if each["operator"]] == ["alert panel"]
            os.kill(pid := system.onlooker.heartbeats["alarm-logic"].pid, signal.SIGSTOP)
            try:
                await until(
                    lambda: last("ALF", alerttxt="alarm-logic serv") and last("HBT", status="V")
                )
            finally:
                os.kill(pid, signal.SIGCONT)
            assert not last("ALF", alerttxt="A tank-fill-98", alertstate="N")
        listening.cancel()
        writer.close()


async def test_the_panel_is_not_told_that_all_is_well_before_alarm_logic_has_spoken(tmp_path):
    first_line = asyncio.Queue()

    async def panel(reader, _):
        first_line.put_nowait(await reader.readline())

    async with await asyncio.start_server(panel, "127.0.0.1", port := free_port()):
        barge(tmp_path / "ship")
        settings = f'format = 1\nhost = "127.0.0.1"\nport = {port}\n'
        (tmp_path / "ship/alert-panel.toml").write_text(settings)
        async with running(tmp_path / "ship", tmp_path / "data", services=["alert-panel"]):
            (heartbeat,) = parsed(await first_line.get())
    assert (heartbeat.msgID, heartbeat.status) == ("HBT", "V")
