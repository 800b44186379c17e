"""alert-panel.toml, and the port that it names."""

import asyncio
from typing import Self

from pydantic import Field, model_validator
from serial_asyncio_fast import open_serial_connection

from keelwatch.settings import Format, Settings

FILE_NAME = "alert-panel.toml"
_CONNECT_TIMEOUT_S = 3.0


class PanelSettings(Settings):
    format: Format
    device: str | None = None
    baud: int = Field(default=4800, gt=0)
    host: str | None = None
    port: int = Field(default=10110, ge=1, le=65535)
    talker: str = Field(default="II", pattern=r"^[A-OQ-Z][A-Z0-9]$")
    manufacturer: str = Field(default="KWT", pattern=r"^[A-Z0-9]{3}$")
    accept_commands: bool = True

    @model_validator(mode="after")
    def _names_one_port(self) -> Self:
        if (self.device is None) == (self.host is None):
            raise ValueError("give either the serial device, or the panel's host")
        return self

    @property
    def place(self) -> str:
        return self.device or f"{self.host}:{self.port}"

    async def open(self) -> tuple[asyncio.StreamReader, asyncio.StreamWriter]:
        if self.device:
            return await open_serial_connection(url=self.device, baudrate=self.baud)
        async with asyncio.timeout(_CONNECT_TIMEOUT_S):
            return await asyncio.open_connection(self.host, self.port)
