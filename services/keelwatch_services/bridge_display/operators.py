"""operators.toml: who may sign in."""

import json
import unicodedata
from pathlib import Path
from typing import Self

import bcrypt
from pydantic import Field, field_validator, model_validator

from keelwatch.commissioning.files import write_whole
from keelwatch.errors import InputError
from keelwatch.settings import Format, Name, Settings, read_settings, repeated, validate

FILE_NAME = "operators.toml"
SHORTEST_PASSWORD = 8
_LONGEST_PASSWORD_BYTES = 72  # bcrypt reads no more
_HEAD = "# Who may sign in on the bridge page. Change it with 'keelwatch operators'.\nformat = 1\n"


class Operator(Settings):
    name: Name
    password_hash: str

    @field_validator("password_hash")
    @classmethod
    def _is_a_hash(cls, text: str) -> str:
        if not (text.isascii() and text.startswith("$2") and len(text) == 60):
            raise ValueError("it is no bcrypt hash. Delete this operator, and add them again")
        return text

    @classmethod
    def with_password(cls, name: str, password: str) -> Self:
        if len(password) < SHORTEST_PASSWORD:
            raise InputError(f"the password is too short. Use {SHORTEST_PASSWORD} or more letters.")
        if len(_encoded(password)) > _LONGEST_PASSWORD_BYTES:
            raise InputError(f"the password is over {_LONGEST_PASSWORD_BYTES} bytes. Shorten it.")
        hashed = bcrypt.hashpw(_encoded(password), bcrypt.gensalt()).decode()
        return validate({"name": name, "password_hash": hashed}, cls, "the operator")

    def is_called(self, name: str) -> bool:
        return self.name.casefold() == name.strip().casefold()

    def has_password(self, password: str) -> bool:
        """Slow on purpose: about a quarter of a second."""
        try:
            return bcrypt.checkpw(_encoded(password), self.password_hash.encode())
        except ValueError:  # too long to be anyone's, or a damaged hash
            return False


class _OperatorsFile(Settings):
    format: Format
    operators: tuple[Operator, ...] = Field(default=(), max_length=1000)

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        if twice := repeated([operator.name.casefold() for operator in self.operators]):
            raise ValueError(f"two operators are called '{twice}'. Delete one")
        return self


def read_operators(folder: Path) -> tuple[Operator, ...]:
    path = folder / FILE_NAME
    return read_settings(path, _OperatorsFile).operators if path.exists() else ()


def write_operators(folder: Path, operators: list[Operator]) -> None:
    tables = [
        f"\n[[operators]]\nname = {json.dumps(each.name, ensure_ascii=False)}\n"
        f'password_hash = "{each.password_hash}"\n'
        for each in operators
    ]
    write_whole(folder / FILE_NAME, _HEAD + "".join(tables))


def _encoded(password: str) -> bytes:
    """A tablet and a terminal may spell the same accent differently."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace")
