"""From a request to an accepted plan, a crash, a deviation and a new plan, on a real bus."""

import asyncio
import shutil
from datetime import UTC, datetime
from pathlib import Path

import pytest

from keelwatch.live.stability.messages import entry_of
from keelwatch_contracts import holds as wire
from keelwatch_contracts.stability import ENTER_LOADING, STABILITY
from tests.support import cli
from tests.support.bulk import FOLDER, carrier
from tests.support.system import running, until

SERVICES = ("stability-forecast", "hold-planner", "alarm-logic")


@pytest.mark.timeout(600)  # it starts a dozen programs in turn, which is slow on a busy computer
async def test_a_plan_is_made_kept_followed_and_replanned(tmp_path):
    ship = shutil.copytree(FOLDER, tmp_path / "ship", ignore=shutil.ignore_patterns("sensors.toml"))
    heard, now = {}, datetime.now(UTC)
    async with running(ship, tmp_path / "data", services=SERVICES, speed=20) as system:
        bus = system.bus
        for topic in (STABILITY, wire.HOLD_PLANS, wire.HOLD_PROGRESS):
            await bus.subscribe(topic, lambda m, topic=topic: heard.update({topic.name: m}))

        def progress(state):
            return until(lambda: (p := heard.get("hold-progress")) and p.state == state and p)

        await bus.request(ENTER_LOADING, entry_of(carrier()[2], "mate", now), 30)
        await until(lambda: (p := heard.get("hold-progress")) and p.masses)
        cargo = "--cargo", 20_000, "--stowage-factor", 1.2, "--name", "Coal"
        saved = tmp_path / "plan.json"
        planning = asyncio.create_task(
            system.cli("holds", "plan", "--live", *cargo, "--save", saved)
        )
        await until(lambda: "hold-plans" in heard and heard["hold-plans"].planning)
        await system.heartbeats("hold-planner", 1)
        plan = (await planning)["plan"]
        pid = (await until(lambda: system.onlooker.heartbeats["hold-planner"])).pid
        assert "_highs" not in Path(f"/proc/{pid}/maps").read_text()

        stale = wire.AcceptHoldPlan(time=now, operator="mate", plan_id="0")
        assert plan["id"] in (await bus.request(wire.ACCEPT_HOLD_PLAN, stale, 30)).refusal
        accepted = await system.cli("holds", "accept", saved, using=cli.keelwatch)
        assert accepted.returncode == 0, accepted.stderr
        await system.kill("hold-planner")
        heard.clear()
        assert (await progress("waiting")).plan_id == plan["id"]

        # The first pour goes in, and no ballast comes out.
        pour = next(step for step in plan["steps"] if step["hold"] and step["ballast"])
        await system.cli("holds", "loaded", pour["hold"], pour["mass_t"], using=cli.keelwatch)
        hold = await until(lambda: [h for h in heard["stability"].holds if h.mass_t])
        assert [(h.id, h.cargo, h.stowage_factor_m3_t) for h in hold] == [
            (pour["hold"], "Coal", 1.2)
        ]
        assert "behind the plan" in (await system.alarm("hold-plan-deviation", "ballast")).text
        rest = await until(lambda: "hold-plans" in heard and heard["hold-plans"].proposal)
        assert sum(step.mass_t for step in rest.steps) == 20_000 - pour["mass_t"]
        shown = (await system.cli("holds", "show", using=cli.keelwatch)).stdout
        assert "behind the plan" in shown
        assert f"keelwatch holds accept {rest.id}" in shown

        replan = "holds", "replan"
        assert "no tank 'X'" in await system.cli(*replan, "--fixed-tank", "X", using=cli.refusal)
        assert "pump_rate" in await system.cli(*replan, "--pump-rate", 1e9, using=cli.refusal)
        slower = (await system.cli(*replan, "--pump-rate", 1500))["plan"]
        assert slower["order"]["pump_rate_m3_h"] == 1500
        assert sum(step["mass_t"] for step in slower["steps"]) == 20_000 - pour["mass_t"]
        accepted = await system.cli("holds", "accept", slower["id"], using=cli.keelwatch)
        assert accepted.returncode == 0, accepted.stderr
        key = "hold-plan-deviation", "ballast"
        await until(lambda: key in system.alarms() and not system.alarms()[key].active)
        assert (await system.cli("holds", "end", using=cli.keelwatch)).returncode == 0
        await progress("no plan")
        assert "no plan is in use" in await system.cli(*replan, using=cli.refusal)
