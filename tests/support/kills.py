"""SIGKILL at seeded moments, while a crew sets plans, makes entries and acknowledges alarms."""

import asyncio
import os
import signal
import time
from collections import Counter, defaultdict
from contextlib import asynccontextmanager, suppress
from itertools import count, cycle, islice, takewhile
from random import Random

from keelwatch.live.tanks.plan import read_cargo_plan
from keelwatch.ship import load_ship
from keelwatch_contracts.alarms import ALARM_COMMAND, ALARMS, AlarmCommand
from keelwatch_contracts.health import HEARTBEATS
from keelwatch_contracts.readings import ENTER_READING, MANUAL_ENTRIES, SOURCES, EnterReading
from keelwatch_contracts.tanks import PLAN, SET_PLAN, STORED_PLAN, TANKS
from keelwatch_runtime.alarm_journal import read_journal, read_stored_alarms
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.onlooker import wait_until

ALL = "all at once"
_SIGNAL = "sea.density"
_PATIENCE_S = 240  # on a busy computer a slow recovery is a figure, and not a failure


async def until(condition):
    assert await wait_until(condition, _PATIENCE_S), "it never came true"
    return condition()


class Crew:
    """Keeps what has been confirmed. Plans and entries are numbered, so that a loss shows."""

    def __init__(self, bus, ship_folder):
        self.bus, self._now = bus, Clock().now
        ship = load_ship(ship_folder)
        self._plan = read_cargo_plan(ship_folder / "cargo-plan.toml", ship, "crew", self._now())
        self.plans, self.entries, self.acknowledgements, self.events = [], [], [], {}
        self.on_duty = True  # and not cancelled: nats-py may swallow that
        self.heard = {}  # the last message of each topic, and when it came
        self._tries = defaultdict(set)  # at acknowledging an alarm, since the last confirmed one

    async def listen(self):
        for topic in (ALARMS, TANKS, PLAN, SOURCES):
            await self.bus.subscribe(topic, lambda message, t=topic: self._note(t, message))
        await self.bus.subscribe(HEARTBEATS, lambda beat: self._note(beat.service, beat))

    def _note(self, key, message):
        self.heard[key] = time.monotonic(), message

    def since(self, moment_s, key):
        heard_s, message = self.heard.get(key, (0, None))
        return message if heard_s > moment_s else None

    @asynccontextmanager
    async def shift(self):
        try:
            yield
        finally:
            self.on_duty = False

    async def work(self):
        async def repeat(job):
            for number in takewhile(lambda _: self.on_duty, count(1)):
                with suppress(BusError):
                    await job(number)
                await asyncio.sleep(0.1)

        jobs = self._set_plan, self._enter, self._acknowledge, self._read_journal
        async with asyncio.TaskGroup() as group:
            for job in jobs:
                group.create_task(repeat(job))

    async def _confirmed(self, request, message):
        reply = await self.bus.request(request, message, 3)
        return not reply.refusal and "done, but not yet stored" not in reply.warnings

    async def _set_plan(self, number):
        if self.plans:
            assert int((await self.bus.load(STORED_PLAN)).name) >= self.plans[-1]
        # Now and then the voyage is so hot that the plan alarms, which keeps the journal busy.
        hot = {"max_temperature_c": 150} if number // 4 % 2 else {}
        tanks = tuple(tank.model_copy(update=hot) for tank in self._plan.tanks)
        plan = self._plan.model_copy(update={"name": str(number), "tanks": tanks})
        if await self._confirmed(SET_PLAN, plan):
            self.plans.append(number)

    async def _enter(self, number):
        if self.entries:
            (entry,) = (await self.bus.load(MANUAL_ENTRIES)).entries
            assert int(entry.operator) >= self.entries[-1]
        entry = EnterReading(time=self._now(), signal=_SIGNAL, value=1025, operator=str(number))
        if await self._confirmed(ENTER_READING, entry):
            self.entries.append(number)

    async def _acknowledge(self, number):
        now_s = time.monotonic()
        alarms = (await until(lambda: self.since(now_s, ALARMS))).alarms
        if alarm := next((each for each in alarms if each.state != "acknowledged"), None):
            key, operator = (alarm.code, alarm.subject), f"mate {number}"
            self._tries[key].add(operator)
            command = AlarmCommand(
                time=self._now(),
                action="acknowledge",
                code=key[0],
                subject=key[1],
                operator=operator,
            )
            if await self._confirmed(ALARM_COMMAND, command):
                self.acknowledgements.append(self._tries.pop(key))

    async def _read_journal(self, _):
        for event in await read_journal(self.bus, 8):
            assert self.events.setdefault(event.sequence, event) == event

    def is_back(self, since_s, services, old_instances):
        """All are healthy, volumes flow again, and what was confirmed is in force."""
        beats = [self.since(since_s, name) for name in services]
        if not all(b and not b.problems and b.instance not in old_instances for b in beats):
            return False
        tanks, plan, sources = (self.since(since_s, topic) for topic in (TANKS, PLAN, SOURCES))
        return (
            self.since(since_s, ALARMS)
            and (tanks and any(tank.volume_m3 is not None for tank in tanks.tanks))
            and (sources and sources.entries and plan)
        )

    async def check_the_journal(self):
        journal = await read_journal(self.bus)
        assert [event.sequence for event in journal] == list(range(1, len(journal) + 1))
        assert len({event.id for event in journal}) == len(journal)
        assert all(journal[sequence - 1] == event for sequence, event in self.events.items())
        operators = Counter(event.operator for event in journal if event.operator)
        assert set(operators.values()) == {1}
        assert all(tries & operators.keys() for tries in self.acknowledgements)
        active = {}
        for event in journal:  # an alarm that was forgotten would be raised twice running
            key = event.alarm.code, event.alarm.subject
            assert not (event.change == "raised" and active.get(key)), event
            active[key] = event.alarm.active
        last, stored = await read_stored_alarms(self.bus)
        if last == len(journal):
            assert {(a.code, a.subject) for a in stored if a.active} == {
                key for key in active if active[key]
            }
        return len(journal)


def victims(services, usual=None):
    """Each service, then NATS, then all at once, round and round for KEELWATCH_KILLS."""
    kills = int(os.environ.get("KEELWATCH_KILLS", 0))
    one_round = [*services, "nats", ALL]
    return list(islice(cycle(one_round), kills)) if kills else usual or one_round


async def survive_kills(bus, running, find_pids, victims, seed=1):
    """Returns the crew, the journal's length, and the seconds that each recovery took."""
    crew, random, recoveries = Crew(bus, running.ship_folder), Random(seed), []
    await crew.listen()
    async with asyncio.TaskGroup() as group, crew.shift():
        group.create_task(crew.work())
        await until(lambda: crew.is_back(0, running.services, ()) and crew.acknowledgements)
        for victim in victims:
            names = [*running.services, "nats"] if victim == ALL else [victim]
            pids = await asyncio.to_thread(find_pids, names)
            await asyncio.sleep(random.uniform(0, 1))
            old = {crew.heard[name][1].instance for name in names if name != "nats"}
            plan, entry = crew.plans[-1], crew.entries[-1]
            reconnects, killed_s = bus.client.stats["reconnects"], time.monotonic()
            for pid in pids:
                os.kill(pid, signal.SIGKILL)
            if "nats" in names:
                await until(lambda before=reconnects: bus.client.stats["reconnects"] > before)
            since_s = time.monotonic()
            await until(lambda s=since_s, old=old: crew.is_back(s, running.services, old))
            recoveries.append((victim, time.monotonic() - killed_s))
            assert int(crew.heard[PLAN][1].name) >= plan
            assert int(crew.heard[SOURCES][1].entries[0].operator) >= entry
            await until(lambda p=plan, e=entry: crew.plans[-1] > p and crew.entries[-1] > e)
            print(f"{victim}: back in {recoveries[-1][1]:.1f} s")
    return crew, await crew.check_the_journal(), recoveries
