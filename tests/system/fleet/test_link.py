"""A real server at each end, and a bad link between them."""

import asyncio
import shutil
import time

from keelwatch_contracts.alarms import ALARM_JOURNAL
from keelwatch_contracts.fleet import (
    ALARM_BATCHES,
    BACKLOG,
    OUTBOX,
    SUMMARY,
    AlarmBatch,
    Summary,
    SummaryBatch,
)
from keelwatch_runtime.clock import Clock
from keelwatch_services.fleet_uplink.logs import Outbox
from tests.support.fleet import (
    an_alarm,
    eventually,
    linked,
    old_summaries,
)
from tests.support.system import until


async def gaps(hub, topic=ALARM_BATCHES):
    last = (await hub.messages("ada", topic))[-1]
    return last.gaps, last.missing


async def test_at_700_ms_and_128_kbit_a_new_alarm_goes_ahead_of_a_days_backlog(tmp_path):
    async with linked(tmp_path, 0.7, 128_000, tanks=20) as (hub, link, ada):
        await link.cut()
        await ada.make_journal()
        await old_summaries(ada, 1440)
        event = await ada.raise_alarm("1P")
        await link.restore()

        await hub.backlog("ada", at_least=1)
        kinds = [type(each) for each in await hub.messages("ada")]
        assert {Summary, AlarmBatch} == set(kinds[: kinds.index(SummaryBatch)])
        assert (await hub.summary("ada")).alarms.listed[0].text == event.alarm.text

        # With the backlog flowing, 3 MB of it still to go.
        await ada.raise_alarm("2P")
        assert await hub.items("ada", at_least=2) == ada.events
        assert len(await hub.backlog("ada")) < 200


async def test_every_alarm_arrives_once_and_in_order_through_cuts_and_kills(tmp_path):
    async with linked(tmp_path, 0.1) as (hub, link, ada):

        async def cut_with_the_answer_on_its_way():
            await hub.items("ada", at_least=len(ada.events))
            await link.cut()
            link.loses_answers = False
            await link.restore()

        async def cut():
            await link.cut()
            await link.restore()

        async def kill_both_servers():
            await asyncio.gather(hub.kill(), ada.kill_server())
            hub.start()

        async def restart_the_uplink():
            await ada.stop_uplink()
            await ada.start_uplink()

        await ada.make_journal()
        await ada.raise_alarm("first")
        for trouble in (cut_with_the_answer_on_its_way, restart_the_uplink, kill_both_servers, cut):
            await hub.items("ada", at_least=len(ada.events))
            await until(lambda: ada.waiting("alarms") == 0)
            link.loses_answers = trouble is cut_with_the_answer_on_its_way
            await ada.raise_alarm(f"before {trouble.__name__}")
            await trouble()
            for number in range(20):
                await ada.raise_alarm(f"{number} after {trouble.__name__}")
        assert await hub.items("ada", at_least=len(ada.events)) == ada.events
        assert await gaps(hub) == (0, 0)


async def test_summaries_missed_in_an_outage_follow_and_an_overflow_shows_as_a_gap(tmp_path):
    async with linked(tmp_path) as (hub, link, ada):
        await ada.make_journal(most=5)
        await ada.raise_alarm("heard")
        await hub.items("ada", at_least=1)
        await until(lambda: ada.waiting("alarms") == 0)
        await link.cut()
        await ada.stop_uplink()
        for number in range(12):
            await ada.raise_alarm(f"unheard {number}")
        ada.clock = Clock(600, time.time())  # only now, so that all but the first miss the link
        await ada.start_uplink()
        outbox = Outbox(ada.bus)

        async def ten_wait():
            return (await outbox.span()).last >= 10

        await eventually(ten_wait)
        await ada.stop_uplink()
        ada.clock = Clock()  # or new summaries would leave the old ones no room on the link
        await asyncio.sleep(0.5)  # a summary may still be on its way to the outbox
        stream = await ada.bus.jetstream.stream_info(OUTBOX.full_name("ada"))
        await ada.bus.jetstream.update_stream(stream.config, max_msgs=stream.state.last_seq - 4)
        await ada.bus.jetstream.update_stream(stream.config)  # it has overflowed by four
        kept = [await outbox.at(position) for position in range(5, 11)]
        await link.restore()
        await ada.start_uplink()

        assert await hub.items("ada", at_least=6) == [ada.events[0], *ada.events[-5:]]
        assert await gaps(hub) == (1, 7)
        sent = await hub.backlog("ada", at_least=6)
        early = sent.index(kept[0])  # the first, if it missed the link's coming up
        assert (await hub.backlog("ada", at_least=early + 6))[early : early + 6] == kept
        assert await gaps(hub, BACKLOG) == (1, 4 - early)


async def test_a_journal_that_is_restored_or_begun_anew_loses_and_doubles_nothing(tmp_path):
    async with linked(tmp_path) as (hub, _, ada):

        async def raise_and_see(*subjects, sequence=None):
            for subject in subjects:
                await ada.raise_alarm(subject, sequence)
                assert await hub.items("ada", at_least=len(ada.events)) == ada.events
                sequence = None

        await ada.make_journal()
        await raise_and_see("a", "b", "c")
        shutil.copytree(ada.data / "jetstream/SHIP", tmp_path / "backup")
        await raise_and_see("d", "e")

        def restore():
            shutil.rmtree(ada.data / "jetstream/SHIP")
            shutil.copytree(tmp_path / "backup", ada.data / "jetstream/SHIP")

        # Unseen by the uplink, the restored journal grows past the place that the hub has got to.
        await ada.stop_uplink()
        await ada.kill_server(meanwhile=restore)
        for sequence, subject in enumerate("fgh", 4):
            await ada.raise_alarm(subject, sequence)
        await ada.start_uplink()
        await raise_and_see("i")
        assert await gaps(hub) == (1, 0)

        await ada.bus.jetstream.delete_stream(ALARM_JOURNAL.full_name("ada"))
        await ada.make_journal()
        await raise_and_see("j", "k", sequence=1)
        assert await gaps(hub) == (2, 0)


async def test_alarms_reach_the_office_in_summaries_when_the_ship_cannot_store_them(tmp_path):
    async with linked(tmp_path) as (hub, _, ada):
        await hub.summary("ada")
        ada.alarms["store"] = an_alarm("alarm-logic", code="alarm-store-failed")
        summary = await hub.summary("ada", lambda summary: summary.alarms and summary.alarms.total)
        assert summary.alarms.listed[0].code == "alarm-store-failed"
        assert len(await hub.messages("ada", SUMMARY)) == 2
