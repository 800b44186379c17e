"""keelwatch tank."""

from typing import Annotated

import typer

from keelwatch import wording
from keelwatch.errors import InputError
from keelwatch.instruments.signals import parse_signal
from keelwatch.tanks.volume import tank_volume
from keelwatch_cli.options import AsJson, ShipName, find_ship, new_app, number
from keelwatch_cli.output import print_json, say, warn

app = new_app()


@app.command()
def tank(
    ship: ShipName,
    tank: Annotated[str, typer.Argument(metavar="TANK", help="The tank's id.")],
    sounding: Annotated[float | None, number("M", "The depth of liquid at the gauge.")] = None,
    ullage: Annotated[float | None, number("M", "The space above the liquid.")] = None,
    trim: Annotated[float, number("M", "Negative by the stern.")] = 0.0,
    heel: Annotated[float, number("DEG", "Positive to starboard.")] = 0.0,
    as_json: AsJson = False,
) -> None:
    """A tank's volume from its level, under trim and heel."""
    calibration = find_ship(ship).calibration(tank)
    if ullage is not None and sounding is None:
        sounding = calibration.sounding_from_ullage(ullage)
    elif sounding is None or ullage is not None:
        raise InputError("give the level once: either --sounding or --ullage.")
    for name, value in (("trim", trim), ("heel", heel)):
        if problem := parse_signal(f"hull.{name}").problem(value):
            raise InputError(f"--{name}: {problem}. Check the unit.")
    volume = tank_volume(calibration, sounding, trim, heel)
    warnings = [*volume.doubts, *volume.warnings]
    if as_json:
        result = volume._asdict() | {"warnings": warnings, "capacity_m3": calibration.capacity_m3}
        del result["doubts"]
        print_json(result)
        return
    say(f"Tank {tank}: sounding {sounding:.3f} m, {wording.trim(trim)}, {wording.heel(heel)}")
    say(f"{volume.volume_m3:.2f} m³, {volume.fill_pct:.1f} % full", "bold")
    say(f"Even-keel sounding {volume.even_keel_sounding_m:.3f} m")
    warn(warnings)
