"""Finding a Modbus reply among the bytes that came, or saying what is wrong with them.

pymodbus drops a reply that follows a stray byte, and reports every fault as a time-out.
"""

from collections.abc import Iterator
from typing import NamedTuple

from pymodbus.framer import FramerRTU

_READS, _REFUSED = (1, 2, 3, 4), 0x80  # function codes, and the bit that marks an exception
_TCP_HEADER_BYTES, _CRC_BYTES = 6, 2


class Frame(NamedTuple):
    data: bytes
    is_rtu: bool

    @property
    def transaction(self) -> int:
        return 0 if self.is_rtu else int.from_bytes(self.data[:2])

    @property
    def unit_id(self) -> int:
        return self.data[0 if self.is_rtu else _TCP_HEADER_BYTES]

    @property
    def function(self) -> int:
        return self.data[1 if self.is_rtu else _TCP_HEADER_BYTES + 1] & ~_REFUSED


def find_reply(request: Frame, heard: bytes) -> bytes | None:
    frames = _sound_frames(heard, request.is_rtu)
    return next((frame.data for frame in frames if not _mismatch(request, frame)), None)


def fault_in(request: Frame, heard: bytes) -> str:
    """Why some bytes hold no reply to the request."""
    unit = f"unit {request.unit_id}"
    for frame in reversed(list(_sound_frames(heard, request.is_rtu))):
        if mismatch := _mismatch(request, frame):
            return f"{unit}: {mismatch}"
    if any(_sound_frames(heard, not request.is_rtu)):
        sent, expected = ("TCP", "RTU") if request.is_rtu else ("RTU", "TCP")
        return f"{unit} replies in Modbus {sent}, not Modbus {expected}. Change the driver"
    skip = 0 if request.is_rtu else _TCP_HEADER_BYTES
    for start in range(skip, len(heard)):
        if heard[start] == request.unit_id and (size := _body_bytes(heard, start)):
            if len(heard) < start + size + _CRC_BYTES * request.is_rtu:
                return f"{unit}: its reply is cut short. Check the wiring"
            if request.is_rtu:
                return f"{unit}: its reply has a bad CRC. Check the wiring, baud rate and parity"
    cure = "Check the baud rate and parity" if request.is_rtu else "Check the port"
    return f"{unit}: what comes is not a Modbus reply. {cure}"


def _mismatch(request: Frame, reply: Frame) -> str | None:
    # Some converters number every reply 0, and on TCP any unit may answer for unit 0.
    if reply.transaction not in (0, request.transaction):
        return "the reply has the wrong transaction number. It is late, or the gateway is faulty"
    if request.unit_id not in (0, reply.unit_id):
        return f"the reply has the wrong unit number, {reply.unit_id}. Check the unit numbers"
    if reply.function != request.function:
        return f"the reply has the wrong function, {reply.function} for {request.function}"
    return None


def _sound_frames(heard: bytes, is_rtu: bool) -> Iterator[Frame]:
    start = 0
    while start < len(heard):
        data = _rtu_frame(heard, start) if is_rtu else _tcp_frame(heard, start)
        if data:
            yield Frame(data, is_rtu)
        start += len(data) or 1


def _rtu_frame(heard: bytes, start: int) -> bytes:
    size = _body_bytes(heard, start)
    body, crc = heard[start : start + size], heard[start + size : start + size + _CRC_BYTES]
    is_sound = size and len(crc) == _CRC_BYTES and FramerRTU.check_CRC(body, int.from_bytes(crc))
    return body + crc if is_sound else b""


def _tcp_frame(heard: bytes, start: int) -> bytes:
    size = _body_bytes(heard, start + _TCP_HEADER_BYTES)
    data = heard[start : start + _TCP_HEADER_BYTES + size]
    # After the transaction number come the protocol, which is 0, and the length.
    is_sound = size and len(data) == _TCP_HEADER_BYTES + size and data[2:6] == size.to_bytes(4)
    return data if is_sound else b""


def _body_bytes(heard: bytes, start: int) -> int:
    """The length from the unit number to the last value. 0 if no reply can start here."""
    if len(heard) < start + 3:
        return 0
    function, count = heard[start + 1], heard[start + 2]
    if function - _REFUSED in _READS:
        return 3
    is_whole = function in (1, 2) or (function in (3, 4) and count % 2 == 0)
    return 3 + count if is_whole else 0
