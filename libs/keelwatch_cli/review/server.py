"""The page's server. It changes a ship's folder, so it answers only whoever started it."""

import secrets
import socket
from contextlib import suppress
from pathlib import Path

import uvicorn
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from keelwatch.commissioning.review.session import Review
from keelwatch.errors import InputError
from keelwatch_cli.review.routes import application

_LOOPBACK = "127.0.0.1"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "script-src 'self'; style-src 'self'; connect-src 'self'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Server:
    def __init__(self, review: Review, scratch: Path, port: int) -> None:
        try:
            self._socket = socket.create_server((_LOOPBACK, port))
        except OSError as error:
            raise InputError(f"--port {port}: it cannot be used. Give another.") from error
        # Other users of this computer can reach the port too. A browser never sends what follows #.
        key = secrets.token_urlsafe(24)
        self.url = f"http://{_LOOPBACK}:{self._socket.getsockname()[1]}/#{key}"
        self._app = _Guard(application(review, scratch), key)

    def run(self) -> None:
        """Until Ctrl-C."""
        config = uvicorn.Config(self._app, log_level="error", lifespan="off", ws="none")
        with self._socket, suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([self._socket])


class _Guard:
    def __init__(self, app: ASGIApp, key: str) -> None:
        self._app, self._authorization = app, f"Bearer {key}".encode()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        app = self._refusal(scope["path"], Headers(scope=scope)) or self._app
        await app(scope, receive, send_guarded)

    def _refusal(self, path: str, headers: Headers) -> Response | None:
        """Any port will do, as an SSH tunnel may have another."""
        host, given = headers.get("host", ""), headers.get("authorization", "").encode()
        if host.partition(":")[0] not in (_LOOPBACK, "localhost"):
            return PlainTextResponse(f"This page is served only as {_LOOPBACK}.", 421)
        if headers.get("origin") not in (None, f"http://{host}"):
            return PlainTextResponse("Requests from other sites are refused.", 403)
        if path.startswith("/api/") and not secrets.compare_digest(given, self._authorization):
            return PlainTextResponse("Open the whole address that the terminal shows.", 401)
        return None
