"""One Modbus connection that can only read. pymodbus's errors are translated here."""

import asyncio
import logging
import math
import sys
import time
from contextlib import suppress
from typing import Self

from pymodbus.client import AsyncModbusSerialClient, ModbusBaseClient
from pymodbus.exceptions import ConnectionException, ModbusException
from pymodbus.framer import FramerRTU
from pymodbus.pdu import ModbusPDU

from keelwatch.instruments.registers import Block
from keelwatch_runtime.cancellation import cancellable
from keelwatch_runtime.ports import check_serial
from keelwatch_services.sensor_ingest.modbus_frames import Frame, fault_in, find_reply

_REFUSALS = {
    1: "it has no such area",
    2: "it has no such register. Registers count from 0",
    3: "it wants a shorter request. Lower max_registers",
    4: "it has failed",
}
_GATEWAY_GOT_NO_REPLY = (10, 11)
_BUSY = (5, 6)
_ASK_AGAIN_AFTER_S = 0.05
_LONGEST_DEAF_S = 4.0  # after a connection is made
_TIME_TO_HANG_UP_S = 0.2
_MOST_HEARD_BYTES = 1024


class NoReplyError(Exception):
    """Nothing came in time. The reply may yet come."""


class WrongReplyError(Exception):
    """What came does not fit the request."""


class RefusalError(Exception):
    """The device answered with an exception code."""


class GarbledReplyError(NoReplyError):
    """Something came, but no reply to the request."""


class BusyError(RefusalError):
    """The device cannot answer now, and may the next time."""


class _HungUpError(Exception):
    pass


class ModbusLine:
    """It connects again by itself when the device hangs up."""

    def __init__(
        self,
        client: ModbusBaseClient,
        place: str,
        timeout_s: float,
        pause_s: float,
        connect_pause_s: float = 0.0,
    ) -> None:
        self.place, self.timeout_s = place, timeout_s
        self.is_serial = isinstance(client, AsyncModbusSerialClient)
        # Whether replies carry their request's number. Even on TCP some say 0, and pymodbus
        # takes such a reply for the answer to any request.
        self.numbers_replies = False
        self._client, self._pause_s, self._connect_pause_s = client, pause_s, connect_pause_s
        self._free_s = self._ready_s = 0.0
        self._replies = 0  # on this connection
        self._replies_once = False  # the last connection was closed after one reply
        self._hung_up = asyncio.Event()
        self._request: Frame | None = None  # while its reply is awaited
        self._heard = b""

    async def __aenter__(self) -> Self:
        logging.getLogger("pymodbus").setLevel(logging.CRITICAL)  # it logs every time-out
        # Dead units must not close the line. pymodbus reads this limit as it connects.
        self._client.set_max_no_responses(sys.maxsize)
        link = self._client.ctx
        link.trace_packet, link.trace_connect = self._on_packet, self._on_connection
        link.max_buffer_size = _MOST_HEARD_BYTES
        await self._connect()
        return self

    async def __aexit__(self, *_: object) -> None:
        self._client.close()

    def renew(self) -> None:
        """Have the next request connect afresh, unless the device may still be waking up."""
        if not self.is_serial and time.monotonic() - self._ready_s > _LONGEST_DEAF_S:
            self._client.close()

    async def read(self, block: Block) -> list[int]:
        """Exactly the block's words or bits."""
        unit = f"unit {block.unit_id}"
        reply = await self._ask(block)
        if reply.isError() and reply.exception_code in _BUSY:
            await asyncio.sleep(_ASK_AGAIN_AFTER_S)
            reply = await self._ask(block)
        self.numbers_replies = reply.transaction_id != 0
        if reply.isError():
            code = reply.exception_code
            if code in _BUSY:
                raise BusyError(f"{unit} says that it is busy")
            if code in _GATEWAY_GOT_NO_REPLY:
                raise NoReplyError(f"{unit} does not answer the gateway")
            reason = _REFUSALS.get(code, f"code {code}")
            raise RefusalError(f"{unit} refuses {block.start}: {reason}")
        if block.area in ("coil", "discrete"):  # bits come in whole bytes
            values, expected = [int(bit) for bit in reply.bits], 8 * math.ceil(block.count / 8)
        else:
            values, expected = list(reply.registers), block.count
        if len(values) != expected:  # pymodbus does not check
            raise WrongReplyError(f"{unit} sent {len(values)} values for {block.count}")
        return values[: block.count]

    async def _connect(self) -> None:
        try:
            with cancellable():
                connected = await self._client.connect()
            if not connected:
                if self.is_serial:
                    check_serial(self.place)
                raise ConnectionError(f"cannot connect to {self.place}")
        except BaseException:
            self._client.close()
            raise
        self._replies, self._ready_s = 0, time.monotonic() + self._connect_pause_s
        self._hung_up.clear()

    async def _ask(self, block: Block) -> ModbusPDU:
        while True:
            await self._get_ready()
            try:
                return await self._exchange(block)
            except _HungUpError:
                if not self._replies:
                    raise NoReplyError(f"unit {block.unit_id} hangs up without a reply") from None
                if not self.numbers_replies:
                    # A converter would pass the reply to the next connection, which gets two.
                    await asyncio.sleep(self.timeout_s)

    async def _get_ready(self) -> None:
        if self._replies_once and self._replies == 1 and self._client.connected:
            with cancellable(), suppress(TimeoutError):
                await asyncio.wait_for(self._hung_up.wait(), _TIME_TO_HANG_UP_S)
        if (wait_s := self._free_s - time.monotonic()) > 0:
            await asyncio.sleep(wait_s)
        if not self._client.connected:
            await self._connect()
        if (wait_s := self._ready_s - time.monotonic()) > 0:
            await asyncio.sleep(wait_s)

    async def _exchange(self, block: Block) -> ModbusPDU:
        ask = {
            "holding": self._client.read_holding_registers,
            "input": self._client.read_input_registers,
            "coil": self._client.read_coils,
            "discrete": self._client.read_discrete_inputs,
        }[block.area]
        try:
            with cancellable():
                reply = await ask(block.start, count=block.count, device_id=block.unit_id)
        except ConnectionException as error:
            raise _HungUpError from error
        except ModbusException as error:
            if self._request and self._heard:
                raise GarbledReplyError(fault_in(self._request, self._heard)) from error
            raise NoReplyError(f"unit {block.unit_id} does not answer") from error
        finally:
            self._request, self._free_s = None, time.monotonic() + self._pause_s
        self._replies += 1
        return reply

    def _on_packet(self, is_sent: bool, data: bytes) -> bytes:
        """pymodbus passes all that has come since the request, and is given only the reply."""
        if is_sent:
            self._request = Frame(data, isinstance(self._client.ctx.framer, FramerRTU))
            self._heard = b""
            return data
        self._heard = data
        return (self._request and find_reply(self._request, data)) or b""

    def _on_connection(self, is_open: bool) -> None:
        if is_open:
            return
        self._hung_up.set()
        awaited = self._client.ctx.response_future
        is_answered = bool(self._request and awaited.done())  # and not yet counted
        self._replies_once = self._replies + is_answered == 1
        if self._request and not awaited.done():  # pymodbus would wait for its time-out
            # Bytes that are no reply say more than the hanging up does.
            fault = ModbusException if self._heard else ConnectionException
            awaited.set_exception(fault("closed"))
