"""One Modbus connection that can only read. pymodbus's errors are translated here."""

import asyncio
import sys
import time
from typing import Self

from pymodbus.client import ModbusBaseClient
from pymodbus.exceptions import ConnectionException, ModbusException

from keelwatch.instruments.registers import Block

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
    """`numbered` says that replies carry their request's number, as on TCP."""

    def __init__(
        self, client: ModbusBaseClient, place: str, timeout_s: float, pause_s: float, numbered: bool
    ) -> None:
        self.place, self.timeout_s, self.numbered = place, timeout_s, numbered
        self._client, self._pause_s = client, pause_s
        self._free_s = 0.0

    async def __aenter__(self) -> Self:
        if not await self._client.connect():
            self._client.close()
            raise ConnectionError(f"cannot connect to {self.place}")
        self._client.set_max_no_responses(sys.maxsize)  # one dead unit must not close the line
        return self

    async def __aexit__(self, *_: object) -> None:
        self._client.close()

    async def read(self, block: Block) -> list[int]:
        """Exactly the block's words or bits."""
        ask = {
            "holding": self._client.read_holding_registers,
            "input": self._client.read_input_registers,
            "coil": self._client.read_coils,
            "discrete": self._client.read_discrete_inputs,
        }[block.area]
        unit = f"unit {block.unit_id}"
        if (wait_s := self._free_s - time.monotonic()) > 0:
            await asyncio.sleep(wait_s)
        try:
            reply = await ask(block.start, count=block.count, device_id=block.unit_id)
        except ConnectionException as error:
            raise ConnectionError(f"the connection to {self.place} was lost") from error
        except ModbusException as error:
            if (task := asyncio.current_task()) and task.cancelling():
                raise asyncio.CancelledError from error  # pymodbus disguises it
            raise NoReplyError(f"{unit} does not answer") from error
        finally:
            self._free_s = time.monotonic() + self._pause_s
        if reply.isError():
            code = reply.exception_code
            if code in _GATEWAY_GOT_NO_REPLY:
                raise NoReplyError(f"{unit} does not answer the gateway")
            raise RefusalError(
                f"{unit} refuses {block.start}: {_REFUSALS.get(code, f'code {code}')}"
            )
        is_bits = block.area in ("coil", "discrete")
        values = [int(bit) for bit in reply.bits] if is_bits else list(reply.registers)
        # Bits come in whole bytes. pymodbus checks neither length.
        if len(values) != (-(-block.count // 8) * 8 if is_bits else block.count):
            raise WrongReplyError(f"{unit} sent {len(values)} values for {block.count}")
        return values[: block.count]
