"""The short way to each calculation: a ship in, figures out. `keelwatch` offers these."""

from collections import deque
from pathlib import Path

from keelwatch import stability
from keelwatch.errors import InputError, check_type
from keelwatch.liquefaction.assessment import worst_case
from keelwatch.liquefaction.critical import Reserve, Righting
from keelwatch.liquefaction.holds import Holds
from keelwatch.settings import validate
from keelwatch.ship import Ship
from keelwatch.stability import Booklet, Condition, Loading, survey
from keelwatch.stability.condition import GzCurve, Marks
from keelwatch.stability.loading import SEA_WATER_T_M3
from keelwatch.tanks import volume

_booklets: deque[Booklet] = deque(maxlen=8)  # reading one takes longer than 100 conditions
_LOAD_IT = "Give what keelwatch.load_ship returns."


class Weight(stability.Weight):
    """Anything that is in no tank and no hold.

    Args:
        name: To find it by.
        mass_t: Its mass.
        lcg_m: Its centre, forward of the aft perpendicular.
        vcg_m: Its centre, above the baseline.
        more: `tcg_m`, `free_surface_tm`, its ends `x_aft_m` and `x_fore_m`, and for deck cargo
            `side_area_m2`, `side_centre_z_m` and `top_z_m`.

    Raises:
        InputError: If a figure is impossible.
    """

    def __init__(self, name: str, mass_t: float, lcg_m: float, vcg_m: float, **more: float) -> None:
        keys = {"name": name, "mass_t": mass_t, "lcg_m": lcg_m, "vcg_m": vcg_m, **more}
        super().__init__(**validate(keys, stability.Weight, f"weight '{name}'").model_dump())


def tank_volume(
    ship: Ship,
    tank_id: str,
    *,
    sounding_m: float | None = None,
    ullage_m: float | None = None,
    trim_m: float = 0.0,
    heel_deg: float = 0.0,
) -> volume.TankVolume:
    """A tank's volume from its level, by the yard's table or else by the tank's shape.

    Args:
        ship: From `load_ship`.
        tank_id: As in `ship.toml`.
        sounding_m: As read at the gauge. Give this or `ullage_m`.
        ullage_m: As read at the gauge.
        trim_m: Negative by the stern.
        heel_deg: Positive to starboard.

    Returns:
        `volume_m3` and `fill_pct`, with `doubts` if they may be wrong.

    Raises:
        InputError: If there is no such tank, or a figure is impossible.
    """
    check_type("the ship", ship, Ship, _LOAD_IT)
    check_type("a tank's id", tank_id, str, "Give it as text.")
    tank = ship.calibration(tank_id)
    if sounding_m is None and ullage_m is not None:
        sounding_m = tank.sounding_from_dip(ullage_m)
    elif sounding_m is None or ullage_m is not None:
        raise InputError("give one of sounding_m and ullage_m.")
    return volume.tank_volume(tank, sounding_m, trim_m, heel_deg)


def read_loading(ship: Ship, name: str | Path) -> Loading:
    """What is on board, from a condition file.

    Args:
        ship: From `load_ship`.
        name: A path, or the name of a file in the ship's `conditions` folder.

    Raises:
        InputError: If there is no such file, or it has a fault.
    """
    check_type("a loading", name, str | Path, "Give a Loading, or a condition's name or path.")
    return stability.read_condition(_booklet(ship), name)


def condition(ship: Ship, loading: Loading | str | Path) -> Condition:
    """Drafts, stability and strength, judged by IS Code 2008 and the other rows of `LIMITS`.

    Args:
        ship: From `load_ship`.
        loading: What is on board, or a condition file as `read_loading` takes it.

    Returns:
        The figures, each with its unit in its name, and `criteria` and `verdict`.

    Raises:
        InputError: If the ship lacks its hydrostatics, or the loading does not fit into it.
    """
    return stability.assess(_booklet(ship), _loading(ship, loading))


def gz_curve(ship: Ship, loading: Loading | str | Path) -> GzCurve:
    """The righting lever from the cross curves, with free surfaces as in IS Code 2008, B 3.1.

    Args:
        ship: From `load_ship`.
        loading: What is on board, or a condition file as `read_loading` takes it.

    Returns:
        `gz_m` at each `heel_deg`, towards the side that the centre of gravity lies on.

    Raises:
        InputError: If the ship has no cross curves, or the loading lies outside its tables.
    """
    return _trusted_curve(ship, condition(ship, loading))


def critical_angle(ship: Ship, loading: Loading | str | Path) -> Reserve:
    """The list that the ship can bear with its worst hold liquid, after Nesterenko's paper.

    Args:
        ship: From `load_ship`.
        loading: What is on board, or a condition file as `read_loading` takes it.

    Returns:
        `critical_angle_deg`, and `safe_limit_deg`, which is half of it.

    Raises:
        InputError: If no hold is loaded, or `gz_curve` would refuse.
    """
    loading = _loading(ship, loading)
    result = condition(ship, loading)
    side, heel_deg, gz_m = _trusted_curve(ship, result)
    if not (cargoes := Holds(ship).cargoes(loading)):
        raise InputError("no hold has cargo in it, so none can liquefy. Add some to the loading.")
    flooding_deg = result.flooding_angle_deg
    righting = Righting(heel_deg, gz_m, result.displacement_t, flooding_deg, side == "port")
    return worst_case(righting, cargoes).reserve


def draft_survey(
    ship: Ship,
    *,
    aft_m: float,
    mid_m: float,
    fore_m: float,
    water_density_t_m3: float = SEA_WATER_T_M3,
) -> survey.Survey:
    """The displacement from the draft marks, with both trim corrections (UN ECE code, 1992).

    Args:
        ship: From `load_ship`.
        aft_m: The mean of the port and starboard marks aft.
        mid_m: The same amidships.
        fore_m: The same forward.
        water_density_t_m3: Of the water that the ship floats in.

    Returns:
        `displacement_t` and each step to it, with `doubts` if they may be wrong.

    Raises:
        InputError: If a figure is impossible, or the draft is outside the hydrostatics.
    """
    return survey.draft_survey(_booklet(ship), Marks(aft_m, mid_m, fore_m), water_density_t_m3)


def _booklet(ship: Ship) -> Booklet:
    check_type("the ship", ship, Ship, _LOAD_IT)
    if (booklet := next((each for each in list(_booklets) if each.ship is ship), None)) is None:
        _booklets.append(booklet := stability.load_booklet(ship))
    return booklet


def _loading(ship: Ship, loading: Loading | str | Path) -> Loading:
    return loading if isinstance(loading, Loading) else read_loading(ship, loading)


def _trusted_curve(ship: Ship, result: Condition) -> GzCurve:
    """A bare curve has no place for a doubt, so a doubted one is refused."""
    if result.gz is None:
        raise InputError(f"{ship.folder / 'ship.toml'}: no cross_curves. Name one under [tables].")
    if result.doubts:
        raise InputError(
            f"the curve may be wrong: {result.doubts[0]}. `condition` gives it anyway."
        )
    return result.gz
