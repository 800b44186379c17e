"""What a simulated crew does, through the same requests as a real one."""

from keelwatch_contracts.base import M, R, Request
from keelwatch_runtime.bus import Bus, BusError

OPERATOR = "demo"


async def ask(bus: Bus, request: Request[M, R], message: M) -> R:
    reply = await bus.request(request, message)
    if reply.refusal:
        raise BusError(f"{request.name}: {reply.refusal}")
    return reply
