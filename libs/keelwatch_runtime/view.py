"""What a view plugin is: a tab of the bridge page, and the live state that it is sent."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic

from keelwatch.ship import Ship
from keelwatch_contracts.base import M, Message, Request, Topic

Parts = dict[str, Any]  # by name. A part is the unit that changes, and that goes stale


@dataclass(frozen=True)
class Channel(Generic[M]):
    topic: Topic[M]
    split: Callable[[M], Parts]
    kept: int = 1  # how many messages it may take to tell all
    mark: bytes = b""  # messages without it are of no interest
    life_real_s: float = 10.0  # of messages that do not say how long they are valid
    is_busy: bool = False  # so it is heard only while a browser is open


@dataclass(frozen=True)
class View:
    """A plugin in the `keelwatch.views` group."""

    title: str | None  # of its tab. With none, it only brings forms
    folder: Path  # with view.js, and perhaps view.css and more modules
    service: str | None = None  # without which it is not shown
    channels: tuple[Channel[Any], ...] = ()
    describe: Callable[[Ship], Mapping[str, Any]] = lambda ship: {}  # added to `live.ship`
    place: Callable[[Ship], int] = lambda ship: 100  # tabs go from the lowest to the highest
    # What its module may ask with no sign-in and no journal. None of them may change anything.
    questions: tuple[Request[Any, Any], ...] = ()


def plain(message: Message, **leave_out: Any) -> dict[str, Any]:
    """Without the time stamp, which would make every message look like news."""
    return message.model_dump(mode="json", exclude={"time": True, "version": True} | leave_out)
