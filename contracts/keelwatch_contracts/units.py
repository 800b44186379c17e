"""The units and the local time in which the crew read and type. No message is in them."""

from typing import Literal

from pydantic import Field

from keelwatch_contracts.base import Document, Message, Reply, Request


class ChosenUnits(Message):
    operator: str
    pressure_unit: Literal["kPa", "bar"] = "kPa"
    force_unit: Literal["kN", "t"] = "kN"
    volume_unit: Literal["m3", "bbl"] = "m3"
    utc_offset_min: int = Field(default=0, ge=-720, le=840)  # local time less UTC


SET_UNITS = Request("set-units", ChosenUnits, Reply)
STORED_UNITS = Document("units", ChosenUnits)
