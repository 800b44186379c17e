"""Who is signed in. It does no I/O but to read the operators."""

import hashlib
import secrets
from collections.abc import Callable, Iterable
from datetime import timedelta

from keelwatch_contracts.bridge import SignIn
from keelwatch_runtime.clock import Clock
from keelwatch_services.bridge_display.operators import Operator

LIFE_REAL_S = 12 * 3600.0
_MOST = 100


class SignIns:
    """A sign-in ends after 12 hours, or when its operator is removed or has a new password."""

    def __init__(self, clock: Clock, operators: Callable[[], Iterable[Operator]]) -> None:
        self._clock, self._operators = clock, operators
        self._by_digest: dict[str, SignIn] = {}

    def adopt(self, stored: Iterable[SignIn]) -> None:
        self._by_digest = {each.token_digest: each for each in stored} | self._by_digest

    def current(self) -> tuple[SignIn, ...]:
        now = self._clock.now()
        return tuple(each for each in self._by_digest.values() if each.expires > now)

    def begin(self, operator: Operator) -> str:
        """The token that the page shows from now on."""
        token = secrets.token_urlsafe(32)
        sign_in = SignIn(
            token_digest=_digest(token),
            operator=operator.name,
            password_digest=_digest(operator.password_hash),
            expires=self._clock.now() + timedelta(seconds=LIFE_REAL_S * self._clock.speed),
        )
        self._by_digest = {each.token_digest: each for each in (*self.current(), sign_in)[-_MOST:]}
        return token

    def end(self, token: str) -> None:
        self._by_digest.pop(_digest(token), None)

    def operator(self, token: str) -> str | None:
        sign_in = self._by_digest.get(_digest(token))
        if sign_in is None or sign_in.expires <= self._clock.now():
            return None
        known = {(each.name, _digest(each.password_hash)) for each in self._operators()}
        return sign_in.operator if (sign_in.operator, sign_in.password_digest) in known else None


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
