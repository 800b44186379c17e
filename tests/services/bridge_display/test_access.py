"""Operators, their sign-ins, and the page's address."""

import subprocess

import pytest

from keelwatch.errors import InputError
from keelwatch_contracts.bridge import BridgeMemory
from keelwatch_services.bridge_display.address import Address
from keelwatch_services.bridge_display.authenticator import Authenticator
from keelwatch_services.bridge_display.operators import Operator, read_operators
from keelwatch_services.bridge_display.sign_ins import SignIns
from tests.support import cli
from tests.support.clock import HandClock
from tests.support.peers import free_port
from tests.support.ships import barge


def mate(salt="a"):
    return Operator(name="Mate", password_hash="$2" + salt * 58)


def test_operators_are_added_and_removed_with_no_password_kept(tmp_path):
    barge(tmp_path)
    name = 'Ørjan "2/O" \\'
    command = [*cli.COMMAND, "operators", "add", tmp_path, name]

    subprocess.run(command, input="se\u0301cret words\r\n", text=True, check=True)

    [operator] = read_operators(tmp_path)
    assert operator.name == name
    assert operator.has_password("s\u00e9cret words")
    assert "cret words" not in (tmp_path / "operators.toml").read_text()
    assert "Did you mean" in cli.refusal("operators", "remove", tmp_path, 'Orjan "2/O"')
    assert cli.keelwatch("operators", "remove", tmp_path, name.lower()).returncode == 0
    assert read_operators(tmp_path) == ()


@pytest.mark.parametrize(("password", "cure"), [("", "too short"), ("ø" * 37, "Shorten")])
def test_a_password_that_would_not_protect_is_refused(password, cure):
    with pytest.raises(InputError, match=cure):
        Operator.with_password("Mate", password)


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("format = 2", "Upgrade Keelwatch"),
        ('format = 1\n[[operators]]\nname = "Mate"\npassword_hash = "secret"', "no bcrypt hash"),
    ],
)
def test_a_bad_file_lets_nobody_in_and_says_why(tmp_path, text, cure):
    (tmp_path / "operators.toml").write_text(text)
    door = Authenticator(tmp_path, HandClock(), demo=False, store=None)

    assert door.operators() == ()
    assert cure in door.problem


async def test_the_demo_signs_itself_in_even_if_the_store_fails(tmp_path):
    async def fail():
        return False

    door = Authenticator(tmp_path, HandClock(), demo=True, store=fail)
    token, warnings = await door.sign_in("demo", "")

    assert door.sign_ins.operator(token) == "demo"
    assert warnings == ["you will have to sign in again after a restart"]


def test_a_sign_in_survives_a_restart_and_ends_after_twelve_hours():
    clock = HandClock()
    before, after = (SignIns(clock, lambda: [mate()]) for _ in range(2))
    token = before.begin(mate())
    stored = BridgeMemory(time=clock.now(), sign_ins=before.current()).model_dump_json()
    after.adopt(BridgeMemory.model_validate_json(stored).sign_ins)

    assert token not in stored
    clock.advance(12 * 3600 - 1)
    assert after.operator(token) == "Mate"
    clock.advance(1)
    assert after.operator(token) is None


@pytest.mark.parametrize("afterwards", [[], [mate("b")]])
def test_removal_or_a_new_password_ends_a_sign_in(afterwards):
    operators = [mate()]
    sign_ins = SignIns(HandClock(), lambda: operators)
    token = sign_ins.begin(mate())

    operators[:] = afterwards

    assert sign_ins.operator(token) is None


def test_the_last_port_is_taken_again_unless_another_has_it():
    port = free_port()
    with Address().listen(port) as first, Address().listen(port) as second:
        assert first.getsockname() == ("127.0.0.1", port)
        assert second.getsockname()[1] != port
        with pytest.raises(InputError, match="Set KEELWATCH_BRIDGE_ADDRESS"):
            Address(port=port).listen(None)


@pytest.mark.parametrize("text", ["8080", ":8080", "bridge:http", "0.0.0.0:70000", "[::1"])
def test_a_bad_address_is_refused(monkeypatch, text):
    monkeypatch.setenv("KEELWATCH_BRIDGE_ADDRESS", text)

    with pytest.raises(InputError, match="Write HOST:PORT"):
        Address.from_environment()


def test_it_answers_to_addresses_and_its_own_names_only(monkeypatch):
    monkeypatch.setenv("KEELWATCH_BRIDGE_ADDRESS", "0.0.0.0:8080")
    monkeypatch.setenv("KEELWATCH_BRIDGE_NAMES", "Cargo.test")
    address = Address.from_environment()

    assert all(map(address.answers_to, ["192.0.2.7:80", "[::1]:80", "localhost", "cargo.TEST:1"]))
    assert not any(map(address.answers_to, ["", "other.test", "127.0.0.1.other.test", "[x"]))
