"""Running the hub's nodes on this computer."""

import asyncio
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial

from keelwatch_fleet.hub.folder import HubFolder
from keelwatch_fleet.hub.node import HubNode
from keelwatch_fleet.hub.steward import run_steward
from keelwatch_runtime.logs import log_as
from keelwatch_runtime.server import become
from keelwatch_runtime.supervisor import Supervisor


def run_hub(hub: HubFolder, numbers: Iterable[int], started: Callable[[], None]) -> None:
    """Keep a server and its steward running for each node, until a signal says to stop."""
    nodes = [HubNode(hub, number) for number in numbers]
    with ExitStack() as stack:
        for node in nodes:
            stack.enter_context(node.claimed())
        commands = [node.prepare() for node in nodes]
        log_as("supervisor")
        supervisor = stack.enter_context(Supervisor())
        for node, command in zip(nodes, commands, strict=True):
            supervisor.start(node.name, partial(become, command), node.needs_restart)
            supervisor.start(f"steward of {node.name}", partial(_steward, node))
        started()
        supervisor.watch()


def _steward(node: HubNode) -> int:
    log_as(f"steward of {node.name}")
    asyncio.run(run_steward(node))
    return 0
