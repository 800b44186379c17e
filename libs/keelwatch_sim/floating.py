"""How a simulated ship floats, from what is truly in it."""

from collections.abc import Mapping
from random import Random

from keelwatch.live.stability.messages import entry_of
from keelwatch.ship import Ship
from keelwatch.stability import Bulk, Liquid, Loading, Mode, Weight, assess_many, load_booklet
from keelwatch.stability.loading import usual_density_t_m3
from keelwatch_contracts.stability import ENTER_LOADING
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_sim.crew import OPERATOR, ask

_DRAFT_NOISE_M = 0.003
_WORTH_SETTLING = 2e-5  # of the ship's displacement, moved: less changes no draft by a millimetre


class Floating:
    """Call `settle` whenever the ship's contents change. `loading` is then the truth."""

    def __init__(
        self,
        ship: Ship,
        random: Random,
        *,
        mode: Mode = "harbour",
        weights: tuple[Weight, ...] = (),
        cargo_density_t_m3: float = 0.85,
    ) -> None:
        self.booklet, self._random = load_booklet(ship), random
        self._densities_t_m3 = {
            id: cargo_density_t_m3 if tank.carries_cargo else usual_density_t_m3(tank) or 1.0
            for id, tank in ship.tanks.items()
        }
        self.loading = self._settled = Loading(weights=weights, mode=mode)
        self._float()

    def settle(
        self, volumes_m3: Mapping[str, float], holds: Mapping[str, Bulk] | None = None
    ) -> None:
        densities = self._densities_t_m3
        tanks = {id: Liquid(m3 * densities[id], densities[id]) for id, m3 in volumes_m3.items()}
        self.loading = Loading(tanks, dict(holds or {}), self.loading.weights, self.loading.mode)
        now_t, then_t = _masses_t(self.loading), _masses_t(self._settled)
        moved_t = sum(abs(now_t.get(key, 0.0) - then_t.get(key, 0.0)) for key in now_t | then_t)
        if moved_t > _WORTH_SETTLING * self.displacement_t:
            self._float()

    def gauges(self) -> dict[str, float]:
        """What the ship's draft gauges read."""
        ship = self.booklet.ship.particulars
        at = ship.draft_gauges
        aft_m, fore_m = (at.x_aft_m, at.x_fore_m) if at else (0.0, ship.lpp_m)
        return {
            f"hull.draft_{name}": self.draft_aft_m
            + self.trim_m * x_m / ship.lpp_m
            + self._random.gauss(0, _DRAFT_NOISE_M)
            for name, x_m in (("aft", aft_m), ("fore", fore_m))
        }

    async def enter(self, bus: Bus, clock: Clock) -> None:
        """The crew enters the mode, the weights and all contents, as they truly are."""
        await ask(bus, ENTER_LOADING, entry_of(self.loading, OPERATOR, clock.now()))

    def _float(self) -> None:
        series, self._settled = assess_many(self.booklet, self.loading), self.loading
        self.displacement_t = float(series.displacement_t[0])
        self.draft_aft_m = float(series.draft_aft_m[0])
        self.draft_fore_m = float(series.draft_fore_m[0])
        self.trim_m, self.heel_deg = float(series.trim_m[0]), float(series.heel_deg[0])
        self.gm_m = float(series.gm_m[0])


def _masses_t(loading: Loading) -> dict[tuple[str, str], float]:
    return {("tank", id): liquid.mass_t for id, liquid in loading.tanks.items()} | {
        ("hold", id): bulk.mass_t for id, bulk in loading.holds.items()
    }
