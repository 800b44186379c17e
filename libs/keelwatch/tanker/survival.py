"""Each departure and arrival of a stow against the ship's damage cases."""

from typing import TYPE_CHECKING, NamedTuple

from keelwatch.errors import InputError
from keelwatch.limits import DAMAGE, DAMAGE_STABILITY
from keelwatch.planning.bounds import Fault
from keelwatch.stability import Loading
from keelwatch.stability.damage_criterion import has_cases
from keelwatch.tanker.allotment import Stow
from keelwatch.tanker.itinerary import Itinerary

if TYPE_CHECKING:
    from keelwatch.damage import DamageModel
    from keelwatch.damage.cases import Case

_SCREENED = 8  # of the worst cases so far, which are tried first


class Failure(NamedTuple):
    leg: int
    gm_m: float
    fault: Fault


class Survival:
    """`margins_pct` and `not_assessed` are those of the last stow that was judged."""

    def __init__(self, itinerary: Itinerary, model: "DamageModel | bool") -> None:
        """`model` is the ship's; or True to load it when it is needed; or False to do without."""
        self._itinerary, self._model = itinerary, model
        self._worst: list[Case] = []
        self.margins_pct: dict[tuple[int, int], float] = {}  # by leg, and the port at either end
        self.not_assessed: list[str] = []

    def first_failure(self, stow: Stow) -> Failure | None:
        self.margins_pct, self.not_assessed = {}, []
        if (model := self._loaded()) is None:
            return None
        itinerary = self._itinerary
        ends = [(leg, port) for leg in range(itinerary.passages) for port in (leg + 1, leg)]
        for screening in (True, False) if self._worst else (False,):
            for leg, port in ends:
                at_sea = itinerary.at_sea(port)
                series = itinerary.layout.afloat(at_sea, stow.masses_t[leg], stow.cargoes_t_m3)
                if fault := self._judge(model, series.loading_at(0), leg, port, screening):
                    return Failure(leg, float(series.gm_m[0]), fault)
        return None

    def _judge(
        self, model: "DamageModel", loading: Loading, leg: int, port: int, screening: bool
    ) -> Fault | None:
        from keelwatch.damage import assess_damage  # slow to import
        from keelwatch.damage.rules import exemption

        if exemption(model.booklet, loading):
            return None
        result = assess_damage(model, loading, cases=self._worst if screening else None)
        name = self._itinerary.order.ports[port].name
        when = f"on leaving {name}" if port == leg else f"on arrival at {name}"
        if result.verdict == "fails" and (worst := result.worst):
            spaces = {each.spaces for each in result.failures[:_SCREENED]}
            self._worst += [c for c in model.cases if c.spaces in spaces and c not in self._worst]
            limit = f"{DAMAGE_STABILITY.name} {when}, with {worst.place} flooded"
            return Fault(DAMAGE.code, f"{limit}. {worst.text}", limit)
        if not screening and result.verdict == "survives" and result.worst:
            self.margins_pct[leg, port] = result.worst.margin_pct
        elif not screening:
            self._lacks(result.criterion.reason or "the ship has no damage case")
        return None

    def _loaded(self) -> "DamageModel | None":
        booklet = self._itinerary.layout.booklet
        if not has_cases(booklet.ship.particulars):
            if not booklet.limit_curve:  # which the verdict keeps
                self._lacks("the ship's data has no damage cases, and no limit curve")
            return None
        if self._model is True:
            from keelwatch.damage import load_damage_model

            try:
                self._model = load_damage_model(booklet)
            except InputError as error:
                self._lacks(str(error))
                return None
        if isinstance(self._model, bool):
            self._lacks("the damage cases were left out of this plan")
            return None
        return self._model

    def _lacks(self, reason: str) -> None:
        self.not_assessed.append(f"{DAMAGE_STABILITY.name}: {reason}")
