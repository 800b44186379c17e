"""Listening for datagrams: those to one address, to a multicast group, or to a whole network."""

import asyncio
import fcntl
import socket
import struct
import sys
from collections.abc import AsyncGenerator
from contextlib import ExitStack, suppress
from ipaddress import IPv4Address, IPv4Network

_SIOCGIFADDR, _SIOCGIFNETMASK = 0x8915, 0x891B  # netdevice(7)
_EVERYONE = "255.255.255.255"
_LARGEST_BYTES = 65536


async def datagrams(
    host: str, port: int, group: IPv4Address | None
) -> AsyncGenerator[tuple[str, bytes]]:
    """Each datagram, with its sender's address."""
    with ExitStack() as stack:
        listeners = [stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))]
        _bind(listeners[0], host, port, group)
        for interface, address in [] if group else _broadcasts(listeners[0]):
            listener = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
            with suppress(OSError):  # what is sent to the address itself is still heard
                listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
                listener.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, interface.encode())
                listener.bind((address, port))
                listeners.append(listener)
        loop, readable = asyncio.get_running_loop(), asyncio.Event()
        for listener in listeners:
            listener.setblocking(False)
        while True:
            for listener in listeners:
                loop.add_reader(listener, readable.set)
            try:
                await readable.wait()
            finally:
                for listener in listeners:
                    loop.remove_reader(listener)
            readable.clear()
            while batch := [each for each in map(_receive, listeners) if each]:
                for each in batch:
                    yield each


def _receive(listener: socket.socket) -> tuple[str, bytes] | None:
    try:
        data, (sender, _) = listener.recvfrom(_LARGEST_BYTES)
    except BlockingIOError:
        return None
    return sender, data


def _bind(listener: socket.socket, host: str, port: int, group: IPv4Address | None) -> None:
    try:
        if group:
            # Each listener to a group gets a copy. Any other port is not to be shared.
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            membership = group.packed + socket.inet_aton(host)
            listener.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
        listener.bind((str(group or host), port))
    except OSError as error:
        reason = error.strerror or error
        raise ConnectionError(f"cannot listen on {host}:{port}: {reason}") from error


def _broadcasts(bound: socket.socket) -> list[tuple[str, str]]:
    """The interface and addresses of the broadcasts that a socket with one address misses."""
    own = IPv4Address(bound.getsockname()[0])
    if sys.platform != "linux" or own.is_unspecified:
        return []
    found = []
    for _, name in socket.if_nameindex():
        # With the address in the request, the answer is for it, even if it is not the first.
        request = struct.pack("16sH2x4s16x", name.encode(), socket.AF_INET, own.packed)
        with suppress(OSError):  # the interface has no address
            address, mask = (
                IPv4Address(fcntl.ioctl(bound, question, request)[20:24])
                for question in (_SIOCGIFADDR, _SIOCGIFNETMASK)
            )
            if own in (network := IPv4Network(f"{address}/{mask}", strict=False)):
                addresses = {str(network.broadcast_address), _EVERYONE} - {str(own)}
                found += [(name, each) for each in addresses]
    return found
