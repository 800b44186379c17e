"""Signing in and out."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from pathlib import Path

from keelwatch.errors import InputError
from keelwatch_runtime.clock import Clock
from keelwatch_services.bridge_display.operators import Operator, read_operators
from keelwatch_services.bridge_display.sign_ins import SignIns

_log = logging.getLogger(__name__)
_AFTER_A_MISS_REAL_S = 1.0


class Authenticator:
    """Guessing is slowed, but nobody is ever locked out: they may have an alarm to acknowledge."""

    def __init__(
        self,
        folder: Path,
        clock: Clock,
        demo: bool,
        store: Callable[[], Awaitable[bool]],
        guest: str | None = None,
    ) -> None:
        """Every visitor is signed in as the `guest`, if there is one. A demo has its own."""
        self.demo = demo
        name = "demo" if demo else guest
        self.guest = Operator.model_construct(name=name, password_hash="") if name else None
        self.problem: str | None = None  # with the operators' file
        self.sign_ins = SignIns(clock, self.operators)
        self._folder, self._store = folder, store
        self._checking = asyncio.Lock()

    def operators(self) -> tuple[Operator, ...]:
        """Read afresh each time, so that a change needs no restart."""
        try:
            operators, self.problem = read_operators(self._folder), None
        except InputError as error:
            operators, self.problem = (), f"nobody can sign in: {error}"
        return (*operators, self.guest) if self.guest else operators

    async def sign_in(self, name: str, password: str) -> tuple[str, list[str]]:
        """The token, and any warnings."""
        operator = next((each for each in self.operators() if each.is_called(name)), None)
        if operator is None or operator is not self.guest:
            operator = await self._admit(operator, password)
        token = self.sign_ins.begin(operator)
        _log.info("signed in", extra={"operator": operator.name})
        stored = await self._store()
        return token, [] if stored else ["you will have to sign in again after a restart"]

    async def sign_out(self, token: str) -> None:
        self.sign_ins.end(token)
        await self._store()

    async def _admit(self, operator: Operator | None, password: str) -> Operator:
        async with self._checking:
            if operator is not None and await asyncio.to_thread(operator.has_password, password):
                return operator
            _log.warning("a sign-in was refused")
            await asyncio.sleep(_AFTER_A_MISS_REAL_S)
        raise InputError(self.problem or "the name or the password is wrong.")
