"""alert-panel.toml, and the port that it names."""

from typing import Self

from pydantic import Field, model_validator

from keelwatch.settings import Format, Settings
from keelwatch_runtime.ports import Streams, open_serial, open_tcp

FILE_NAME = "alert-panel.toml"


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
        if bool(self.device) == bool(self.host):
            raise ValueError("give either the serial device, or the panel's host")
        return self

    @property
    def place(self) -> str:
        return self.device or f"{self.host}:{self.port}"

    async def open(self) -> Streams:
        if self.host:
            return await open_tcp(self.host, self.port)
        return await open_serial(self.place, self.baud)
