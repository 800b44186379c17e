"""How a service shows that it is alive."""

from keelwatch_contracts.base import Message, Topic

SILENCE_REAL_S = 4.0  # a service that is silent for longer is dead


class Heartbeat(Message):
    """Sent every real second from the service's work loop, so a stuck loop falls silent."""

    service: str
    instance: str  # new at each start
    pid: int
    handled: int
    shed: int
    malformed: int
    problems: tuple[str, ...] = ()
    metrics_url: str
    page_url: str | None = None
    title: str = ""  # the service's job, in the crew's words
    running_real_s: float = 0.0  # since this instance started


HEARTBEATS = Topic("heartbeat.*", Heartbeat)
