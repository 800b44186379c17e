import socket
import ssl
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from keelwatch.errors import InputError
from keelwatch_cli.grafana_api import Grafana, dashboards
from tests.support import cli
from tests.support.grafana import EDITOR, VIEWER, stand_in
from tests.support.prometheus import DASHBOARDS


@pytest.fixture(autouse=True)
def _no_real_grafana(monkeypatch):
    monkeypatch.delenv("GRAFANA_URL", raising=False)
    monkeypatch.delenv("GRAFANA_TOKEN", raising=False)


@pytest.fixture
def grafana():
    with stand_in() as server:
        yield server


def push(url, token=EDITOR, ca_file=None):
    server = Grafana(url, token, ca_file)
    server.open_folder()
    return [server.push(each) for each in dashboards(fleet=False)]


def test_it_installs_a_ships_dashboards_and_a_second_push_updates_them(grafana):
    env = {"GRAFANA_TOKEN": EDITOR}
    answer = cli.answer("grafana", "push", "--url", grafana.url, env=env)
    ships = {each["uid"]: each for name, each in DASHBOARDS.items() if name != "fleet"}
    assert {uid: each["dashboard"] for uid, each in grafana.dashboards.items()} == ships
    assert [each["url"] for each in answer["dashboards"]] == [
        f"{grafana.url}/d/{uid}/slug" for uid in ships
    ]
    push(grafana.url)
    assert {(e["folder"], e["version"]) for e in grafana.dashboards.values()} == {("keelwatch", 2)}


def test_the_office_pushes_the_fleet_with_a_token_saved_by_notepad(grafana, tmp_path):
    (file := tmp_path / "token.txt").write_text(f"{EDITOR}\r\n", encoding="utf-8-sig")
    result = cli.keelwatch(
        "grafana", "push", "--fleet", "--token-file", file, env={"GRAFANA_URL": grafana.url}
    )
    assert result.stdout == f"Fleet: {grafana.url}/d/keelwatch-fleet/slug\n"
    assert list(grafana.dashboards) == ["keelwatch-fleet"]


@pytest.mark.parametrize("ending", ["", "/", "/?orgId=1"])
def test_grafana_may_be_under_a_path(ending):
    with stand_in("/ship/grafana") as grafana:
        pushed = push(grafana.url + ending)
    assert pushed[0].url == f"{grafana.url}/d/keelwatch-alarms/slug"


def test_a_missing_folder_may_be_reported_as_forbidden(grafana):
    grafana.no_folder = 403
    assert len(push(grafana.url)) == len(grafana.dashboards) == 8


def test_a_provisioned_dashboard_is_left_and_the_rest_are_pushed(grafana):
    grafana.provisioned = {"keelwatch-bulk"}
    assert [each.uid for each in push(grafana.url) if not each.url] == ["keelwatch-bulk"]
    assert len(grafana.dashboards) == 7


@pytest.mark.parametrize(
    ("token", "instead", "cure"),
    [
        ("glsa_old", None, "wrong or has expired"),
        (VIEWER, None, "role Editor"),
        ("glsa_a\nb", None, "no token"),
        ("glsa_é", None, "no token"),
        (EDITOR, (200, "<html>\nSign in"), "does not answer as Grafana does"),
        (EDITOR, (200, []), "does not answer as Grafana does"),
        (EDITOR, (404, "<html>\nNo such page"), "Check --url"),
        (EDITOR, (409, {"message": "same name already exists"}), "rename it"),
        (EDITOR, (412, {"message": "changed by someone else"}), "the right to edit it"),
        (EDITOR, (502, "<html>\nBad gateway"), "HTTP 502. See Grafana's log"),
        (EDITOR, (500, {"message": "database\nis locked"}), "database is locked"),
    ],
)
def test_a_failure_is_one_line_with_its_cure_and_without_the_token(grafana, token, instead, cure):
    grafana.instead = instead
    with pytest.raises(InputError, match=cure) as raised:
        push(grafana.url, token)
    assert "\n" not in str(raised.value) and token not in str(raised.value)
    assert not grafana.dashboards


@pytest.mark.parametrize("url", ["", "grafana:3000", "http://", "http://a:b", "http://a:secret@b"])
def test_a_bad_address_is_refused_before_anything_is_sent(url):
    with pytest.raises(InputError, match="--url") as raised:
        Grafana(url, EDITOR)
    assert "secret" not in str(raised.value)


def test_a_grafana_that_is_not_running_is_named():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Grafana answers there"):
            push(f"http://127.0.0.1:{closed.getsockname()[1]}")


def test_without_a_token_it_says_where_to_get_one(grafana):
    assert "Service accounts" in cli.refusal("grafana", "push", "--url", grafana.url)


def test_a_ships_own_certificate_is_trusted_only_when_it_is_given(tmp_path):
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=ship")
    now, day = datetime.now(UTC), timedelta(days=1)
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
        .add_extension(
            x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), False
        )
        .sign(key, hashes.SHA256())
    )
    pem, form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    (tmp_path / "ca.pem").write_bytes(certificate.public_bytes(pem))
    (tmp_path / "key.pem").write_bytes(key.private_bytes(pem, form, serialization.NoEncryption()))
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "ca.pem", tmp_path / "key.pem")
    with stand_in(tls=tls) as grafana:
        with pytest.raises(InputError, match="--ca-file"):
            push(grafana.url)
        assert len(push(grafana.url, ca_file=tmp_path / "ca.pem")) == 8
