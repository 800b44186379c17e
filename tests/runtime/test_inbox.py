import asyncio
from functools import partial

from keelwatch_contracts.readings import Readings
from keelwatch_runtime.bus import encode
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.inbox import Inbox, lane_of
from tests.support.system import until


async def test_a_full_inbox_sheds_its_oldest_messages_and_never_a_timer():
    inbox, done = Inbox(capacity=3), []

    async def note(what):
        done.append(what)

    timer = partial(note, "timer")
    for number in range(10):
        inbox.put_chore(timer)
        inbox.put_message(partial(note, number), "readings")
    worker = asyncio.create_task(inbox.work())
    await until(lambda: inbox.handled == 4)
    worker.cancel()
    assert (done, inbox.shed) == (["timer", 7, 8, 9], 7)


async def test_a_flood_on_one_topic_pushes_out_nothing_on_another():
    inbox, done = Inbox(capacity=4), []

    async def note(what):
        done.append(what)

    inbox.put_message(partial(note, "alarm"), "alarms")
    for number in range(10):
        inbox.put_message(partial(note, number), "readings")
    inbox.put_message(partial(note, "beat"), "heartbeat")
    worker = asyncio.create_task(inbox.work())
    await until(lambda: inbox.handled == 4)
    worker.cancel()
    assert (done, inbox.shed) == (["alarm", 8, 9, "beat"], 8)


def test_each_source_of_readings_has_a_lane_of_its_own():
    def lane(source, sampled_s):
        keys = {"source": source, "sampled_s": sampled_s, "valid_for_s": 5, "readings": ()}
        return lane_of("readings", encode(Readings(time=Clock().now(), **keys)))

    assert lane("gauging", 1) == lane("gauging", 2) != lane("motion", 1)
