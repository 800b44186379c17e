import asyncio
from datetime import UTC, datetime

from keelwatch_contracts.conditions import WorkedOut
from keelwatch_services.condition_editor.slow_work import SlowWork
from tests.support.system import until


async def test_work_begins_when_asked_for_twice_and_gives_way_once_it_is_forgotten():
    now_s, begun, cancelled, may_end = [0.0], [], [], asyncio.Event()
    slow = SlowWork(lambda: now_s[0])

    def ask(key):
        async def work():
            begun.append(key)
            try:
                await may_end.wait()
            except asyncio.CancelledError:
                cancelled.append(key)
                raise
            return WorkedOut(time=datetime.now(UTC), no_proposal=key)

        return slow.ask(key, work)

    working = asyncio.create_task(slow.keep_working())
    try:
        for key in ("half typed", "old", "old", "new", "new"):
            assert ask(key) is None
        await asyncio.sleep(0.25)
        assert (begun, cancelled) == (["old"], [])
        now_s[0] = 3.0
        ask("new")
        await until(lambda: "new" in begun)
        may_end.set()
        assert (await until(lambda: ask("new"))).no_proposal == "new"
        assert (begun, cancelled, slow.done("old")) == (["old", "new"], ["old"], None)
    finally:
        working.cancel()
