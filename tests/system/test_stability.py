"""The loading computer as the crew meets it, on a real bus."""

from pytest import approx

from keelwatch_contracts.stability import STABILITY
from tests.support import cli
from tests.support.booklets import write_box
from tests.support.system import TANK_WATCH, running, until


async def test_entries_raise_an_alarm_survive_a_kill_and_can_be_tried_first(tmp_path):
    ship = write_box(tmp_path / "ship", bending_knm=240_000)
    (ship / "berth.toml").write_text(
        'mode = "harbour"\ntanks.MID = { mass_t = 2000, density_t_m3 = 1 }'
    )
    services, heard = (*TANK_WATCH, "stability-forecast"), []
    async with running(ship, tmp_path / "data", services=services) as system:

        async def run(*arguments):
            return await system.cli("stability", *arguments, using=cli.keelwatch)

        await system.bus.subscribe(STABILITY, heard.append)
        assert (await until(lambda: heard))[-1].verdict == "unknown"
        assert (await run("load", "berth.toml")).returncode == 0
        tried = await run("what-if", "--rate", "MID=2000", "--hold", "1=10@0.5")
        assert tried.returncode == 1
        assert "Bending moment will exceed its limit at frame 78 in 3" in tried.stdout
        stores = "weight", "[bold]Stores", "--mass", 900, "--lcg", 50, "--vcg", 3
        assert "Warning: Bending moment" in (await run(*stores)).stdout
        await system.alarm("loading-limit", "bending")
        await system.kill("stability-forecast")
        heard.clear()
        message = (await until(lambda: heard))[-1]
        assert (message.mode, message.now.displacement_t) == ("harbour", approx(7000))
        assert "[bold]Stores" in (await run("contents")).stdout
        await run("save", tmp_path / "saved.toml")
    saved = cli.answer("condition", ship, tmp_path / "saved.toml", status=1)
    assert saved["gm_m"] == approx(message.now.gm_m)


async def test_the_officer_enters_the_port_the_zone_and_the_cargo_and_surveys_by_the_gauges(
    tmp_path,
):
    ship = write_box(tmp_path / "ship")
    (ship / "berth.toml").write_text('mode = "harbour"\ntanks.AFT = { mass_t = 300 }')
    services = (*TANK_WATCH, "stability-forecast")
    async with running(ship, tmp_path / "data", services=services) as system:

        async def run(*arguments):
            done = await system.cli("stability", *arguments, using=cli.keelwatch)
            assert done.returncode == 0, done.stderr
            return done.stdout

        await run("load", "berth.toml")
        await run("zone", "winter")
        await run("hold", "1", "--mass", 200, "--density", 1.0)
        assert "Under-keel clearance" in await run("port", "--depth", 2.5)
        await system.alarm("loading-limit", "port")
        await run("save", tmp_path / "saved.toml")
        marks = "--aft", 3.02, "--mid", 3.02, "--fore", 3.02, "--density", 1.025
        survey = await system.cli("survey", ship, *marks, "--gauges")
    assert survey["net_displacement_t"] == approx(6150 - 300 - 200)
    saved = cli.answer("condition", ship, tmp_path / "saved.toml", status=1)
    assert saved["zone"] == "winter"
    assert saved["free_surface_m"] * 4600 == approx(2.025 * 20**4 / 12)
