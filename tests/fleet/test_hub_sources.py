"""When the fleet's stream is handed over. tests/long/test_fleet_cluster.py has real nodes."""

import json
from types import SimpleNamespace

import nats.errors

from keelwatch_fleet.hub.sources import SourceWatch


class Cluster:
    """Answers as NATS does: a stream with no leader says nothing."""

    is_connected = True

    def __init__(self, **silent_ns):
        self.silent_ns, self.electing, self.handovers = silent_ns, set(), 0

    async def request(self, subject, *_, **__):
        if subject.rpartition("_")[2] in self.electing:
            raise nats.errors.TimeoutError
        self.handovers += "STEPDOWN" in subject
        sources = [{"name": f"ship_{id}", "active": ns} for id, ns in self.silent_ns.items()]
        answer = {"cluster": {"leader": "node-1"}, "sources": sources}
        return SimpleNamespace(data=json.dumps(answer))


async def check(watch, times):
    for _ in range(times):
        await watch.check()


async def test_the_leader_hands_over_once_when_every_silent_ships_stream_can_answer():
    cluster = Cluster(ada=-1, bea=8e9, cyd=0.5e9)
    leader, follower = SourceWatch(cluster, "node-1"), SourceWatch(cluster, "node-2")
    cluster.electing = {"bea"}
    await check(leader, 3)
    cluster.electing = set()
    await check(follower, 3)
    assert cluster.handovers == 0
    await check(leader, 5)
    assert cluster.handovers == 1


async def test_a_source_that_is_only_being_set_up_is_left_alone():
    cluster = Cluster(ada=-1)
    await check(watch := SourceWatch(cluster, "node-1"), 1)
    cluster.silent_ns["ada"] = 0.2e9
    await check(watch, 3)
    assert cluster.handovers == 0
