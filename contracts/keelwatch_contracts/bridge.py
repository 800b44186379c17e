"""What the bridge page keeps: who is signed in, and who entered what."""

from typing import Literal

from pydantic import AwareDatetime

from keelwatch_contracts.base import Document, Message, Part, Stream, Topic


class EntryEvent(Message):
    """Stored before an entry is passed on, as `sent`, and again with what came of it."""

    id: str  # the same in both
    operator: str
    request: str
    text: str
    outcome: Literal["sent", "done", "refused"]
    reason: str | None = None  # of a refusal


class SignIn(Part):
    """Only digests are kept, so reading the store signs nobody in."""

    token_digest: str
    operator: str
    password_digest: str  # of the operator's hash: a new password ends the sign-in
    expires: AwareDatetime


class BridgeMemory(Message):
    port: int | None = None  # where open pages will look for the service after a restart
    sign_ins: tuple[SignIn, ...] = ()


ENTRY_EVENTS = Topic("entry-events", EntryEvent)
BRIDGE_MEMORY = Document("bridge", BridgeMemory)
ENTRY_JOURNAL = Stream("entries", ENTRY_EVENTS, most_messages=100_000)  # two for each entry
