"""One Modbus connection that can only read. pymodbus's errors are translated here."""

import asyncio
import logging
import math
import sys
import time
from typing import Self

from pymodbus.client import AsyncModbusSerialClient, ModbusBaseClient
from pymodbus.exceptions import ConnectionException, ModbusException
from pymodbus.pdu import ModbusPDU

from keelwatch.instruments.registers import Block
from keelwatch_runtime.cancellation import cancellable
from keelwatch_runtime.ports import check_serial

_REFUSALS = {
    1: "it has no such area",
    2: "it has no such register. Registers count from 0",
    3: "it wants a shorter request. Lower max_registers",
    4: "it has failed",
    6: "it is busy",
}
_GATEWAY_GOT_NO_REPLY = (10, 11)


class NoReplyError(Exception):
    """Nothing came in time. The reply may yet come."""


class WrongReplyError(Exception):
    """What came does not fit the request."""


class RefusalError(Exception):
    """The device answered with an exception code."""


class ModbusLine:
    def __init__(
        self, client: ModbusBaseClient, place: str, timeout_s: float, pause_s: float
    ) -> None:
        self.place, self.timeout_s = place, timeout_s
        self.is_serial = isinstance(client, AsyncModbusSerialClient)
        # Whether replies carry their request's number. Even on TCP some say 0, and pymodbus
        # takes such a reply for the answer to any request.
        self.numbers_replies = False
        self._client, self._pause_s = client, pause_s
        self._free_s = 0.0

    async def __aenter__(self) -> Self:
        logging.getLogger("pymodbus").setLevel(logging.CRITICAL)  # it logs every time-out
        # Dead units must not close the line. pymodbus reads this limit as it connects.
        self._client.set_max_no_responses(sys.maxsize)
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
        return self

    async def __aexit__(self, *_: object) -> None:
        self._client.close()

    async def read(self, block: Block) -> list[int]:
        """Exactly the block's words or bits."""
        unit = f"unit {block.unit_id}"
        reply = await self._ask(block)
        self.numbers_replies = reply.transaction_id != 0
        if reply.isError():
            code = reply.exception_code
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

    async def _ask(self, block: Block) -> ModbusPDU:
        ask = {
            "holding": self._client.read_holding_registers,
            "input": self._client.read_input_registers,
            "coil": self._client.read_coils,
            "discrete": self._client.read_discrete_inputs,
        }[block.area]
        if (wait_s := self._free_s - time.monotonic()) > 0:
            await asyncio.sleep(wait_s)
        try:
            with cancellable():
                return await ask(block.start, count=block.count, device_id=block.unit_id)
        except ConnectionException as error:
            raise ConnectionError(f"the connection to {self.place} was lost") from error
        except ModbusException as error:
            raise NoReplyError(f"unit {block.unit_id} does not answer") from error
        finally:
            self._free_s = time.monotonic() + self._pause_s
