"""JetStream's API as plain JSON, for what nats-py leaves out or cannot send across a link."""

import json
from collections.abc import Mapping
from typing import Any

from nats.aio.client import Client

from keelwatch_runtime.bus import BusError, translated


class RefusedError(BusError):
    """JetStream answered, and said no."""

    def __init__(self, error: Mapping[str, Any]) -> None:
        super().__init__(str(error.get("description")))
        self.not_found = error.get("code") == 404
        self.number = error.get("err_code")


async def call(
    client: Client,
    subject: str,
    body: Mapping[str, Any] | bytes = b"",
    timeout_s: float = 5,
    headers: dict[str, str] | None = None,
) -> dict[str, Any]:
    if not client.is_connected:  # or it would be sent whenever the server is back
        raise BusError("NATS is out of reach")
    data = body if isinstance(body, bytes) else json.dumps(body).encode()
    with translated(subject):
        raw = await client.request(subject, data, timeout_s, headers=headers)
    try:
        answer = dict(json.loads(raw.data))
    except (ValueError, TypeError) as error:
        raise BusError(f"{subject}: the reply cannot be read") from error
    if "error" in answer:
        raise RefusedError(answer["error"])
    return answer
