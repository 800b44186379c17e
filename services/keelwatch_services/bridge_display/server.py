"""uvicorn, as one job of a service."""

import asyncio
import socket
from collections.abc import Iterator
from contextlib import contextmanager

import uvicorn
from starlette.types import ASGIApp

_MOST_CONNECTIONS = 500


class PageServer(uvicorn.Server):
    def __init__(self, app: ASGIApp) -> None:
        config = uvicorn.Config(
            app,
            http="h11",
            ws="none",
            lifespan="off",
            interface="asgi3",
            log_config=None,
            log_level="error",
            access_log=False,
            proxy_headers=False,
            server_header=False,
            date_header=False,
            limit_concurrency=_MOST_CONNECTIONS,
            timeout_graceful_shutdown=1,
        )
        super().__init__(config)
        self._stopping = asyncio.Event()

    async def serve_on(self, listener: socket.socket) -> None:
        """Until `stop`."""
        # Connections inherit this. Without it a small frame can wait for the last one's receipt.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        await self.serve([listener])

    def stop(self) -> None:
        self._stopping.set()

    async def main_loop(self) -> None:
        """uvicorn's own wakes ten times a second, to look at a flag and to write the date."""
        await self._stopping.wait()

    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """The signals are the service's."""
        yield
