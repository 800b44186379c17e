"""Who may connect to the hub. No password is kept, only its hash."""

import hashlib
import re
import secrets
from typing import Annotated, Literal, Self

import bcrypt
from pydantic import Field

from keelwatch.errors import InputError, suggest
from keelwatch.settings import Format, Settings

Kind = Literal["ship", "user"]
_NAME = r"^[a-z0-9][a-z0-9-]{0,39}$"
_ROUNDS = 4  # the least: 192 random bits need no stretching, and a whole fleet may dial at once

MemberName = Annotated[str, Field(pattern=_NAME)]


class Member(Settings):
    password_hash: str | None = Field(pattern=r"^\$2[ab]\$[$./A-Za-z0-9]+$")  # None: revoked
    revision: int

    @property
    def rank(self) -> tuple[int, bool, str]:
        """Of two versions the later wins, and in a tie the one that is revoked."""
        return self.revision, self.password_hash is None, self.password_hash or ""


class Members(Settings):
    """Nobody is ever removed, so that any two copies can be merged, in any order."""

    format: Format = 1
    ships: dict[MemberName, Member] = Field(default_factory=dict)
    users: dict[MemberName, Member] = Field(default_factory=dict)

    def of(self, kind: Kind) -> dict[str, Member]:
        return self.ships if kind == "ship" else self.users

    def current(self, kind: Kind) -> dict[str, str]:
        """The password hashes of those who are not revoked."""
        members = sorted(self.of(kind).items())
        return {name: each.password_hash for name, each in members if each.password_hash}

    def admitting(self, kind: Kind, name: str, replace: bool) -> tuple[Self, str]:
        """The members with this one, and the new password."""
        if not re.fullmatch(_NAME, name):
            raise InputError(
                f"'{name}' cannot name a {kind}. Use up to 40 small letters, digits and hyphens."
            )
        if name in self.current(kind) and not replace:
            raise InputError(
                f"the {kind} '{name}' is in the fleet already. "
                "Give --replace for a new password, which ends the old one."
            )
        password = secrets.token_hex(24)
        password_hash = bcrypt.hashpw(password.encode(), bcrypt.gensalt(_ROUNDS, b"2a")).decode()
        return self._with(kind, name, password_hash), password

    def revoking(self, kind: Kind, name: str) -> Self:
        if name not in self.of(kind):
            raise InputError(f"there is no {kind} '{name}'. {suggest(name, self.current(kind))}")
        return self._with(kind, name, None)

    def merged(self, other: Self) -> Self:
        ships, users = _latest(self.ships, other.ships), _latest(self.users, other.users)
        return self.model_copy(update={"ships": ships, "users": users})

    def digest(self) -> bytes:
        content = sorted(self.ships.items()), sorted(self.users.items())
        return hashlib.sha256(repr(content).encode()).digest()

    def _with(self, kind: Kind, name: str, password_hash: str | None) -> Self:
        before = self.of(kind).get(name)
        member = Member(password_hash=password_hash, revision=before.revision + 1 if before else 1)
        return self.model_copy(update={f"{kind}s": self.of(kind) | {name: member}})


def _latest(ours: dict[str, Member], theirs: dict[str, Member]) -> dict[str, Member]:
    later = {
        name: each
        for name, each in theirs.items()
        if name not in ours or each.rank > ours[name].rank
    }
    return ours | later
