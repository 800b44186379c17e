"""What every contract is made of.

Within a version, fields may only be added, with defaults. Readers ignore fields that they do not
know, and refuse a version that they do not know.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import Generic, Literal, TypeVar

from pydantic import AwareDatetime, BaseModel, ConfigDict, ValidationError


class Part(BaseModel):
    """An immutable piece of a message. NaN and infinity never cross the bus: unknown is None."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)


class Message(Part):
    version: Literal[1] = 1
    time: AwareDatetime


class Quality(StrEnum):
    GOOD = "good"
    DEGRADED = "degraded"  # usable, but an input is missing or out of its table
    UNKNOWN = "unknown"


class Reply(Message):
    """The answer to a request. `refusal` says why nothing was done, and what would help.

    Fields that a subclass adds need defaults, since a refusal has none of them.
    """

    refusal: str | None = None
    warnings: tuple[str, ...] = ()


M = TypeVar("M", bound=Message)
R = TypeVar("R", bound=Reply)


@dataclass(frozen=True)
class Topic(Generic[M]):
    """State that one service publishes."""

    name: str
    message: type[M]

    def subject(self, ship_id: str) -> str:
        return f"keelwatch.{ship_id}.{self.name}"

    def of(self, publisher: str) -> "Topic[M]":
        """One publisher's share of a topic whose name ends in a wildcard."""
        return Topic(self.name.replace("*", publisher), self.message)


@dataclass(frozen=True)
class Request(Generic[M, R]):
    """A question or an order that one service answers."""

    name: str
    message: type[M]
    reply: type[R]

    def subject(self, ship_id: str) -> str:
        return f"keelwatch.{ship_id}.request.{self.name}"


@dataclass(frozen=True)
class Document(Generic[M]):
    """A message that one service keeps over restarts, in a key-value bucket of its own."""

    name: str
    message: type[M]

    def bucket(self, ship_id: str) -> str:
        return f"keelwatch_{ship_id}_{self.name}"


@dataclass(frozen=True)
class Stream(Generic[M]):
    """The latest messages of a topic, kept in order over restarts."""

    name: str
    topic: Topic[M]
    most_messages: int
    most_bytes: int = 200_000_000

    def full_name(self, ship_id: str) -> str:
        return f"keelwatch_{ship_id}_{self.name}"


def first_fault(error: ValidationError) -> str:
    detail = error.errors(include_input=False)[0]
    return f"{'.'.join(map(str, detail['loc']))}: {detail['msg']}".removeprefix(": ")
