import json
import os
import re
import subprocess
import zipfile

import pytest
import yaml

from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch_cli.deployment import FILES
from keelwatch_cli.deployment.backup import restore
from keelwatch_cli.deployment.engine import DEFAULT_BASE
from keelwatch_cli.deployment.generate import generate
from keelwatch_fleet.hub.certificates import new_authority
from keelwatch_runtime.server import find_server
from tests.cli.deployment.example import EXAMPLE, example_text
from tests.support.cli import keelwatch, refusal
from tests.support.needs import program
from tests.support.ships import barge, floats, source
from tests.support.system import TANK_WATCH


@pytest.fixture(autouse=True)
def _three_services(monkeypatch, _own_environment):
    monkeypatch.setenv("KEELWATCH_SERVICES", ",".join(TANK_WATCH))


@pytest.fixture
def deploy(tmp_path):
    def run(sensors=None, settings=None, warn=pytest.fail):
        if settings is not None:
            (tmp_path / "server").mkdir(exist_ok=True)
            (tmp_path / "server/deploy.toml").write_bytes(settings.encode())
        return generate(barge(tmp_path / "ship", sensors=sensors), tmp_path / "server", None, warn)

    return run


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_example_is_what_the_generator_writes(monkeypatch):
    """For the services that it lists. To write it again: python -m tests.cli.deployment.example"""
    listed = yaml.safe_load(EXAMPLE.read_text())["services"]["console"]["environment"]
    monkeypatch.setenv("KEELWATCH_SERVICES", listed["KEELWATCH_SERVICES"])
    assert EXAMPLE.read_text() == example_text()


def test_every_container_is_pinned_confined_and_bounded(deploy):
    containers = deploy().containers
    assert set(containers) == {*TANK_WATCH, "nats", "console", "prometheus", "grafana"}
    for each in containers.values():
        assert re.search(r":v?\d+\.\d+\.\d+", each["image"])
        assert (each["user"], each["read_only"], each["cap_drop"]) == ("10001:10001", True, ["ALL"])
        assert (each["restart"], each["security_opt"]) == ("always", ["no-new-privileges"])
        assert each["healthcheck"]["test"] and each["mem_limit"]
        assert each["logging"]["options"] == {"max-size": "5m", "max-file": "2"}
        assert all(port.startswith("127.0.0.1:") for port in each.get("ports", ()))
        assert all(":ro" in volume for volume in each["volumes"] if volume.startswith("."))
    assert f"ARG BASE={DEFAULT_BASE}\n" in (FILES / "Containerfile").read_text()
    ours = subprocess.run([find_server(), "--version"], capture_output=True, text=True).stdout
    assert re.search(r"\d+\.\d+\.", ours)[0] in containers["nats"]["image"]


def test_nats_and_prometheus_accept_their_files_and_grafana_has_its_own(deploy):
    folder = deploy().path
    subprocess.run([find_server(), "-t", "--config", folder / "nats/nats.conf"], check=True)
    config = folder / "prometheus/prometheus.yml"
    subprocess.run([program("promtool"), "check", "config", config], check=True)
    sources = [yaml.safe_load(p.read_text()) for p in folder.glob("grafana/provisioning/datas*/*")]
    assert [(each["uid"], each["url"]) for file in sources for each in file["datasources"]] == [
        ("keelwatch", "http://prometheus:9090")
    ]


def test_passwords_are_new_private_and_kept_when_generating_again(deploy, tmp_path):
    mask = os.umask(0o077)
    try:
        first = deploy()
    finally:
        os.umask(mask)
    passwords = first.record.passwords
    other = generate(load_ship(tmp_path / "ship"), tmp_path / "other", None, print)
    assert len({*passwords.values(), *other.record.passwords.values()}) == 2 * len(passwords)
    for user, password in passwords.items():
        holders = {
            path.name for path, data in files(first.path).items() if password.encode() in data
        }
        assert holders - {"nats.conf", "run.json"} == {f"{user}.env", "deployment.json"}
    assert first.path.stat().st_mode & 0o077 == 0
    for mounted in ("ship", "nats", "prometheus", "grafana"):  # the containers' user reads them
        assert all(path.stat().st_mode & 0o004 for path in first.path.glob(f"{mounted}/**/*"))
    again = generate(load_ship(first.path / "ship"), first.path, None, print)
    assert again.record.passwords == passwords


def test_running_containers_keep_their_ship_folder_but_follow_its_operators(deploy, tmp_path):
    folder, ship = deploy().path, tmp_path / "ship"
    mounted = os.open(folder / "ship", os.O_RDONLY)  # it follows a rename, as a bind mount does
    before = {entry.name for entry in os.scandir(mounted)}

    def seen_after_generating():
        generate(load_ship(ship), folder, None, print)
        return {entry.name for entry in os.scandir(mounted)}

    (ship / "notes.txt").write_text("for the next start")
    (ship / "operators.toml").write_text("format = 1")
    assert seen_after_generating() == before | {"operators.toml"}
    assert os.stat("operators.toml", dir_fd=mounted).st_mode & 0o004
    (ship / "operators.toml").unlink()
    assert seen_after_generating() == before
    os.close(mounted)


def test_nats_collects_garbage_in_step_with_its_memory(deploy):
    nats = deploy(settings="containers.nats.memory_mb = 128").containers["nats"]
    assert (nats["mem_limit"], nats["environment"]["GOMEMLIMIT"]) == ("128m", "96MiB")


def test_serial_devices_and_udp_ports_go_to_sensor_ingest_alone(deploy):
    gyro, gauges = "/dev/serial/by-id/usb-Gyro-if00", "/dev/serial/by-id/usb-Gauges-if00"
    sensors = source("gyro", "nmea-serial", device=gyro)
    sensors += source("gauging", "modbus-rtu", floats("tank.A.sounding"), device=gauges)
    sensors += source("lan", "nmea-udp", host="0.0.0.0", port=10110)
    settings = '\ufeff[addresses]\r\ninstruments = "127.0.0.2"\r\n'  # as Notepad saves it
    containers = deploy(sensors, settings).containers
    ingest = containers.pop("sensor-ingest")
    assert ingest["devices"] == [f"{gauges}:{gauges}", f"{gyro}:{gyro}"]
    assert (ingest["user"], ingest["ports"]) == ("10001:20", ["127.0.0.2:10110:10110/udp"])
    assert not any("devices" in each for each in containers.values())


def test_an_instrument_on_loopback_is_warned_of(deploy):
    deploy(source("gyro", "nmea-tcp", host="localhost"), warn=(warnings := []).append)
    assert "source 'gyro': in a container, localhost is the container" in warnings[0]


def test_each_default_in_the_settings_file_is_the_real_one(deploy):
    usual = deploy()
    compose, text = (usual.path / "compose.yaml").read_text(), (FILES / "deploy.toml").read_text()
    shown = re.sub(r"(?m)^# (\w+ = )", r"\1", text.partition("[images]")[0])
    assert (deploy(settings=shown).path / "compose.yaml").read_text() == compose


@pytest.mark.parametrize(
    ("sensors", "settings", "message"),
    [
        (source("lan", "nmea-udp"), "", r"ship/sensors.toml, source 'lan'.*0\.0\.0\.0"),
        (source("lan", "nmea-udp", multicast="239.192.0.1"), "", "multicast does not reach"),
        (source("gyro", "nmea-serial", device="COM3"), "", "'COM3' cannot be given"),
        (source("gyro", "nmea-seral"), "", r"\d/ship/sensors.toml.*Did you mean 'nmea-serial'"),
        (None, "[addresses]\nbrige = '127.0.0.1:80'", "deploy.toml.*Did you mean 'bridge'"),
        (None, "[addresses]\nbridge = '8080'", "bridge: '8080' is not ADDRESS:PORT"),
        (None, "[addresses]\nbridge = '127.0.0.1:3000'", "used twice"),
        (None, "[containers.volume_calc]\nmemory_mb = 300", "Did you mean 'volume-calc'"),
        (None, "format = 2", "Upgrade Keelwatch"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(deploy, sensors, settings, message):
    folder = deploy(settings="").path
    before = files(folder) | {folder / "deploy.toml": settings.encode()}
    with pytest.raises(InputError, match=message):
        deploy(sensors, settings)
    assert files(folder) == before


def test_a_folder_that_is_in_other_use_is_refused(deploy, tmp_path):
    folder, ship = deploy().path, tmp_path / "ship"
    for place, message in ((tmp_path, "holds other files"), (ship / "server", "inside the ship")):
        with pytest.raises(InputError, match=message):
            generate(load_ship(ship), place, None, print)
    (ship / "ship.toml").write_text((ship / "ship.toml").read_text().replace("Test", "Renamed"))
    with pytest.raises(InputError, match=r'put id = "test-barge" in ship.toml'):
        generate(load_ship(ship), folder, None, print)


def test_a_ship_in_a_fleet_dials_out_and_no_service_can_read_its_key(deploy, tmp_path):
    ship = barge(tmp_path / "ship").folder
    (ship / "fleet.toml").write_text('format = 1\nship = "test-barge"\nhubs = ["localhost:7422"]')
    (ship / "fleet.key").write_text("ab" * 24)
    (ship / "fleet-ca.pem").write_text(authority := new_authority().certificate)
    folder = deploy(warn=(warnings := []).append).path
    assert "fleet.toml, hubs: in a container, localhost is the container" in warnings[0]
    (remote,) = json.loads((folder / "nats/nats.conf").read_text())["leafnodes"]["remotes"]
    assert remote["tls"]["ca_file"] == "/etc/nats/fleet-ca.pem"
    assert (folder / "nats/fleet-ca.pem").read_text() == authority
    assert (folder / "ship/fleet.key").stat().st_mode & 0o077 == 0


def test_a_damaged_or_later_backup_is_refused_before_anything_is_touched(tmp_path):
    file = tmp_path / "backup.zip"

    def write(number):
        with zipfile.ZipFile(file, "w") as archive:
            contents = {"format": number, "time": "2026-01-01T00:00:00Z", "streams": []}
            archive.writestr("backup.json", json.dumps(contents))
            archive.writestr("store.tar", b"alarms" * 100)
        return file.read_bytes()

    whole, later = write(1), write(2)
    damaged = [b"", whole[:-40], whole.replace(b"alarms", b"alarmz", 1)]
    for data, message in [*((each, "damaged") for each in damaged), (later, "Upgrade Keelwatch")]:
        file.write_bytes(data)
        with pytest.raises(InputError, match=message):
            restore(file, tmp_path / "server", False, print)
        assert list(tmp_path.iterdir()) == [file]


def test_the_command_line_makes_a_demo_only_of_its_own_ship(tmp_path):
    server, ship = tmp_path / "server", barge(tmp_path / "ship").folder
    assert "holds no deployment" in refusal("deploy", "start", server)
    demo = (server, "--demo", "topping-off")
    assert "a scenario of demo-tanker" in refusal("deploy", "generate", ship, *demo)
    said = keelwatch("deploy", "generate", "demo-tanker", *demo)
    assert (said.returncode, "Warning" in said.stdout) == (0, False)
    simulator = yaml.safe_load((server / "compose.yaml").read_text())["services"]["simulator"]
    assert simulator["profiles"] == ["demo"]
