"""Opening serial ports and TCP connections. A failure is a `ConnectionError` that says why."""

import asyncio
import errno
import os
import socket
import termios
from collections.abc import Iterator
from contextlib import contextmanager

from serial import Serial
from serial_asyncio_fast import open_serial_connection

Streams = tuple[asyncio.StreamReader, asyncio.StreamWriter]

_CONNECT_TIMEOUT_S = 3.0
_UNRECEIVED_MS = 10_000
_SERIAL_REASONS = {
    errno.ENOENT: "no such device. Check the path and the plug",
    errno.EACCES: "not permitted. Join the device's group, usually dialout",
    errno.EAGAIN: "it is in use by another source or program",
}


async def open_serial(device: str, baud: int) -> Streams:
    """The port is locked, since two readers would each get half of every sentence."""
    with _serial_errors(device):
        return await open_serial_connection(url=device, baudrate=baud, exclusive=True)


def check_serial(device: str) -> None:
    """Raises why the port cannot be opened, for a library that does not say."""
    with _serial_errors(device):
        Serial(device, exclusive=True).close()


async def open_tcp(host: str, port: int) -> Streams:
    try:
        async with asyncio.timeout(_CONNECT_TIMEOUT_S):
            reader, writer = await asyncio.open_connection(host, port)
    except (OSError, ValueError) as error:
        raise ConnectionError(f"cannot connect to {host}:{port}: {_tcp_reason(error)}") from error
    # Or what is sent to a device that has lost power is tried again, unnoticed, for 15 minutes.
    if hasattr(socket, "TCP_USER_TIMEOUT"):
        link = writer.get_extra_info("socket")
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, _UNRECEIVED_MS)
    return reader, writer


def _tcp_reason(error: OSError | ValueError) -> str:
    if isinstance(error, socket.gaierror | ValueError):
        return "no such host"
    return os.strerror(error.errno).lower() if error.errno else "no answer"


@contextmanager
def _serial_errors(device: str) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError, OverflowError, termios.error) as error:  # pyserial has them all
        reason = _SERIAL_REASONS.get(getattr(error, "errno", 0), error)
        raise ConnectionError(f"cannot open {device}: {reason}") from error
