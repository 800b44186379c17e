"""A result that takes a while: what is wanted, what was worked out, and if that still holds."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from keelwatch.live.stability.messages import criterion_part
from keelwatch.stability import Booklet, Loading
from keelwatch.stability.damage_criterion import unassessed
from keelwatch.stability.series import iced
from keelwatch_contracts.damage import Assessment, Survival

# A result is old once the loading has changed by any of these. At half, it is worked out again.
_MOVED = 0.0025  # of the displacement, in all tanks and holds together
_CENTRE_M = (0.10, 0.01, 0.02)  # LCG, TCG, and KG with free surfaces
_WATER_T_M3 = 0.003
_AGAIN = 0.5

_CHANGED = "the loading has changed since this was worked out"
_AWAITED = "the result is being worked out"


class Job(NamedTuple):
    """A loading to judge: by the ship's rule, or with these spaces flooded."""

    loading: Loading
    flooded: tuple[str, ...]
    displacement_t: float
    centre_m: tuple[float, float, float]

    @classmethod
    def of(cls, booklet: Booklet, loading: Loading, flooded: tuple[str, ...] = ()) -> "Job":
        """What a flooded tank holds is the sea's business, and is left out."""
        tanks = {id: liquid for id, liquid in loading.tanks.items() if id not in flooded}
        loading = replace(loading, tanks=tanks)
        masses = booklet.stowage.weigh(iced(booklet, loading), {}, {})
        fluid_m = masses.vcg_m + masses.free_surface_tm / masses.displacement_t
        centre_m = float(masses.lcg_m[0]), float(masses.tcg_m[0]), float(fluid_m[0])
        return cls(loading, flooded, float(masses.displacement_t[0]), centre_m)

    def change_from(self, other: "Job") -> float:
        """1 is as much as makes a result old."""
        mine, theirs = _masses_t(self.loading), _masses_t(other.loading)
        moved_t = sum(abs(mine.get(key, 0.0) - theirs.get(key, 0.0)) for key in mine | theirs)
        water_t_m3 = self.loading.water_density_t_m3 - other.loading.water_density_t_m3
        centres = zip(self.centre_m, other.centre_m, _CENTRE_M, strict=True)
        return max(
            moved_t / (_MOVED * self.displacement_t),
            abs(water_t_m3) / _WATER_T_M3,
            *(abs(a - b) / most_m for a, b, most_m in centres),
        )


class Result:
    def __init__(self) -> None:
        self.wanted: Job | None = None  # None while the loading is not known
        self._done: tuple[Job, Assessment] | None = None
        self._fault: str | None = None

    @property
    def due(self) -> Job | None:
        return self.wanted if self._change > _AGAIN or self._fault else None

    def finish(self, job: Job, outcome: Assessment | str) -> None:
        """`outcome` is the result, or why there is none."""
        self._fault = outcome if isinstance(outcome, str) else None
        if not isinstance(outcome, str):
            self._done = job, outcome

    def shown(self, doubts: Sequence[str]) -> Assessment:
        """In doubt, a result can say that the ship fails, and nothing better."""
        faults = (self._fault,) if self._fault else ()
        if not self._done:
            awaited = [_AWAITED] if self.wanted and not faults else []
            return in_doubt(bare("unknown", _AWAITED), faults, [*doubts, *awaited])
        is_old = self._change > 1
        changed = [_CHANGED] if is_old and self.wanted else []
        shown = in_doubt(self._done[1], faults, [*doubts, *changed])
        return shown.model_copy(update={"is_old": is_old})

    @property
    def _change(self) -> float:
        return (
            self.wanted.change_from(self._done[0]) if self.wanted and self._done else float("inf")
        )


def bare(verdict: Survival, reason: str) -> Assessment:
    """An assessment with no cases."""
    criterion = unassessed(reason)
    exemption = reason if verdict == "not required" else None
    return Assessment(
        verdict=verdict, criterion=criterion_part(criterion, True), exemption=exemption
    )


def in_doubt(found: Assessment, faults: Sequence[str], doubts: Sequence[str]) -> Assessment:
    """The same figures, which no longer show that the ship survives."""
    if not (faults or doubts):
        return found
    update: dict[str, object] = {"faults": (*faults, *found.faults), "doubts": tuple(doubts)}
    if found.verdict != "fails":
        criterion = bare("unknown", [*faults, *doubts][0]).criterion
        update |= {"verdict": "unknown", "criterion": criterion, "exemption": None}
    return found.model_copy(update=update)


def _masses_t(loading: Loading) -> dict[tuple[str, str], float]:
    masses_t = {("tank", id): liquid.mass_t for id, liquid in loading.tanks.items()}
    masses_t |= {("hold", id): bulk.mass_t for id, bulk in loading.holds.items()}
    return masses_t | {("weights", ""): sum(weight.mass_t for weight in loading.weights)}
