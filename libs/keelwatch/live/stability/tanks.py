"""What is in the tanks, from their gauges and from what the crew has entered."""

from collections.abc import Mapping

from keelwatch.doubts import Doubt, Severity
from keelwatch.live.clock import ShipClock
from keelwatch.live.tanks.states import TankStates
from keelwatch.stability import Booklet
from keelwatch.stability.loading import usual_density_t_m3
from keelwatch_contracts.base import Quality
from keelwatch_contracts.stability import Source, StoredTank, TankContents
from keelwatch_contracts.tanks import CargoPlan, TankPlan, Tanks, TankState, TankTarget

_TRACE, _TRACE_T_M3 = 0.005, 1.0  # less than this share of a tank needs no density of its own
_WEDGE = 0.01  # of capacity
_UNENTERED = StoredTank()


class TankContentsTracker:
    """A gauge goes before an entry. A stale gauge keeps its last reading, and is named."""

    def __init__(self, booklet: Booklet, clock: ShipClock) -> None:
        self.heel_deg: float | None = None  # as measured, with the rolling taken out
        self.final_m3: Mapping[str, float] = {}  # where a plan ends, past the stage in hand
        self._booklet, self._states = booklet, TankStates(booklet.ship, clock)
        self._last: dict[str, TankState] = {}
        self._plan: dict[str, TankPlan | TankTarget] = {}

    def hear(self, message: Tanks) -> None:
        self.heel_deg = message.heel_deg
        self._states.add(message)
        for tank in message.tanks:
            if tank.volume_m3 is not None and tank.id in self._booklet.tanks:
                self._last[tank.id] = tank

    def hear_plan(self, plan: CargoPlan) -> None:
        self._plan = plan.by_tank()

    def entered(self, id: str) -> bool:
        """An entry is newer than any stale reading. Returns whether it will be used."""
        if is_used := self._states[id].volume_m3 is None:
            self._last.pop(id, None)
        return is_used

    def densities_t_m3(self) -> dict[str, float]:
        return {id: tank.density_t_m3 for id, tank in self._last.items() if tank.density_t_m3}

    def up_to_date(self, entries: dict[str, StoredTank]) -> dict[str, StoredTank]:
        """An old entry must not come back as the truth when a gauge fails after a restart."""
        return entries | {
            id: entry.model_copy(update={"volume_m3": None})
            for id, entry in entries.items()
            if entry.volume_m3 is not None and id in self._last
        }

    def contents(
        self,
        id: str,
        entry: StoredTank | None,
        doubts: list[Doubt],
        *,
        supposed: bool,
        rate_m3_h: float | None,
    ) -> TankContents:
        """In a what-if, a `supposed` entry and a rate go before the gauge."""
        entry = entry or _UNENTERED
        space, state, last = self._booklet.tanks[id], self._states[id], self._last.get(id)

        def doubt(reason: str, severity: Severity = Severity.UNRELIABLE) -> None:
            doubts.append(Doubt(reason, severity=severity, about=("tank", id)))

        def unknown(why: str, unweighed_m3: float | None = None) -> TankContents:
            doubt(why)
            return TankContents(
                id=id, source="none", mass_t=None, density_t_m3=None, unweighed_m3=unweighed_m3
            )

        source: Source
        if supposed or (last is None and entry.volume_m3 is not None):
            source, volume_m3 = "entered", entry.volume_m3 or 0.0
        elif last is None:
            return unknown(f"contents unknown ({_why(state)})")
        elif state.volume_m3 is None:
            doubt(f"its last reading is used ({_why(state)})")
            source, volume_m3 = "stale", _volume_m3(last)
        else:
            source, volume_m3 = "measured", _volume_m3(state)
            rate_m3_h = state.rate_m3_h if rate_m3_h is None else rate_m3_h
            if state.level_doubt:
                doubt(state.level_doubt)
            elif state.quality is not Quality.GOOD:
                doubt(_why(state), Severity.INEXACT)
            elif not volume_m3 and state.volume_m3 > _WEDGE * space.capacity_m3:
                doubt("dry at the gauge and taken as empty, but may hold a wedge", Severity.INEXACT)
        if space.fault and (volume_m3 or rate_m3_h or entry.free_surface == "max"):
            return unknown("its table has no centres or no inertia")
        density_t_m3 = self._density_t_m3(id, entry, source)
        if density_t_m3 is None and (volume_m3 > _TRACE * space.capacity_m3 or rate_m3_h):
            is_good = source != "stale" and not state.level_doubt
            unweighed_m3 = min(max(volume_m3, 0.0), space.capacity_m3) if is_good else None
            return unknown("no density. Give it in the cargo plan", unweighed_m3)
        density_t_m3, target_m3 = density_t_m3 or _TRACE_T_M3, self._target_m3(id)
        return TankContents(
            id=id,
            source=source,
            mass_t=min(max(volume_m3, 0.0), space.capacity_m3) * density_t_m3,
            density_t_m3=density_t_m3,
            free_surface=entry.free_surface,
            shift=entry.shift,
            free_surface_tm=entry.free_surface_tm,
            rate_t_h=(rate_m3_h or 0.0) * density_t_m3,
            target_t=None if target_m3 is None or space.fault else target_m3 * density_t_m3,
        )

    def _density_t_m3(self, id: str, entry: StoredTank, source: Source) -> float | None:
        last, planned = self._last.get(id), self._plan.get(id)
        return (
            (entry.density_t_m3 if source == "entered" else None)
            or (last.density_t_m3 if last else None)
            or (planned.density_kg_m3 / 1000 if isinstance(planned, TankPlan) else None)
            or entry.density_t_m3
            or usual_density_t_m3(self._booklet.ship.tanks[id])
        )

    def _target_m3(self, id: str) -> float | None:
        if id in self.final_m3:
            return self.final_m3[id]
        planned = self._plan.get(id)
        if planned is None or planned.operation == "idle":
            return None
        return planned.target_m3 or 0.0


def _volume_m3(state: TankState) -> float:
    """At a dry gauge the volume is only a bound, which would give every empty tank a surface."""
    if state.sounding_m is not None and state.sounding_m <= 0:
        return 0.0
    return state.steady_volume_m3 or state.volume_m3 or 0.0


def _why(state: TankState) -> str:
    return state.problems[0] if state.problems else "no reading"
