"""The crew's orders to the list watch, from the command line, on a real bus."""

from datetime import UTC, datetime

from pytest import approx

from keelwatch_contracts.liquefaction import LIQUEFACTION
from keelwatch_contracts.readings import ENTER_READING, EnterReading
from keelwatch_contracts.stability import ENTER_LOADING, EnterLoading
from tests.support import cli
from tests.support.booklets import write_box
from tests.support.system import TANK_WATCH, running, until

SERVICES = *TANK_WATCH, "stability-forecast", "liquefaction-watch"


async def test_tml_dry_and_datum(tmp_path):
    ship, states = write_box(tmp_path / "ship"), []
    async with running(ship, tmp_path / "data", services=SERVICES) as system:
        bus = system.bus
        await bus.subscribe(LIQUEFACTION, states.append)

        async def order(*arguments):
            result = await system.cli("liquefaction", *arguments, using=cli.keelwatch)
            assert result.returncode == 0, result.stderr
            return result.stdout

        async def enter(signal, value):
            entry = EnterReading(time=datetime.now(UTC), signal=signal, value=value, operator="m")
            assert (await bus.request(ENTER_READING, entry, 30)).refusal is None

        def seen(check):
            return until(lambda: states and check(states[-1]) and states[-1])

        assert "no tank is measured" in await system.cli("liquefaction", "datum", using=cli.refusal)
        ore = [{"hold": "1", "mass_t": 400, "stowage_factor_m3_t": 2}]
        entry = EnterLoading(time=datetime.now(UTC), operator="m", replace=True, holds=ore)
        assert (await bus.request(ENTER_LOADING, entry, 30)).refusal is None

        assert "per cent" in await system.cli("liquefaction", "tml", 0.35, using=cli.refusal)
        await order("tml", "35,1%")
        await enter("hold.1.moisture", 35.1)
        await system.alarm("hold-water-rising", "1")
        assert "still counts as wet" in await order("dry", "1")
        await enter("hold.1.moisture", 30)
        assert (await seen(lambda state: state.holds[0].moisture_pct == 30)).holds[0].wet
        await order("dry", "1")
        assert (await seen(lambda state: not state.holds[0].wet)).holds[0].tml_pct == 35.1

        await enter("hull.heel", 1.5)
        await enter("hull.trim", 0)
        await enter("tank.WING.sounding", 1)
        await seen(lambda state: state.listing and state.listing.from_tanks_deg is not None)
        await enter("tank.WING.sounding", 5)
        await seen(lambda state: state.listing.from_tanks_deg > 1)
        await order("datum")
        after = await seen(lambda state: abs(state.listing.from_tanks_deg) < 0.05)
        assert after.listing.unexplained_deg == approx(1.5, abs=0.05)
