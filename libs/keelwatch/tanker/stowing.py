"""The search for a stow; and, where there is none, for the limit that binds and the most cargo."""

import math

import numpy as np

from keelwatch.limits import CARGO_DENSITY, DAMAGE, FILL
from keelwatch.planning.bounds import Fault
from keelwatch.planning.optimiser import Optimiser
from keelwatch.stability.arrays import Array
from keelwatch.tanker.allotment import Allotment, Stow
from keelwatch.tanker.itinerary import Itinerary
from keelwatch.tanker.packing import Packing, Wanted
from keelwatch.tanker.plan import Refusal
from keelwatch.tanker.survival import Survival

CAPACITY = "capacity"
_WORTH_SINGLE_TANKS = 1.003  # so much more cargo is worth a stow that is not the same on both sides
_A_LITTLE_MORE = 1.004
_MORE_GM_M = (0.15, 0.3, 0.5, 0.8)


class Stower:
    def __init__(self, itinerary: Itinerary, survival: Survival) -> None:
        self._itinerary, self._survival, self._optimiser = itinerary, survival, Optimiser()
        self._layout, self._order = itinerary.layout, itinerary.order
        pairs, self._singles = (Packing(self._layout, self._order, p) for p in (True, False))
        self._packings = [pairs, self._singles] if pairs.has_pairs else [self._singles]
        least_t, most_t = np.array([parcel.range_t for parcel in self._order.parcels]).T
        self._to_load = np.array([not parcel.on_board for parcel in self._order.parcels])
        aboard_t = self._singles.fixed_t.sum(axis=1)
        self._wanted = Wanted(*np.where(self._to_load, [least_t, most_t], aboard_t))

    def stow(self) -> Stow | Refusal:
        if refusal := self._without_a_tank():
            return refusal
        if not self._itinerary.passages:  # all is discharged where the ship lies
            tonnes_t, masses_t = self._singles.fixed_t, np.empty((0, len(self._layout.ids)))
            cargoes_t_m3 = self._layout.cargoes_t_m3(self._order.parcels, tonnes_t)
            return Stow(masses_t, [], None, tonnes_t, cargoes_t_m3)
        found = self._surviving(self._wanted)
        return self._refusal(found) if isinstance(found, Fault) else found

    def binding(self, stow: Stow) -> str | None:
        """What stops the ship from taking more, if the order would allow more."""
        loaded_t, most_t = stow.tonnes_t.sum(axis=1), self._wanted.most_t
        if not (short := loaded_t < most_t - 1).any():
            return None
        more_t = short * loaded_t * (_A_LITTLE_MORE - 1) * loaded_t.sum() / loaded_t[short].sum()
        return self._limit_at(np.minimum(loaded_t + more_t, most_t), stow).limit or None

    def _limit_at(self, parcels_t: Array, near: Stow) -> Fault:
        """The limit that these tonnes break. It is blank if they break none."""
        wanted = Wanted(parcels_t, parcels_t)
        for packing in self._packings:
            if (guess_t := packing.fits(wanted)) is not None:
                return self._solve(packing, wanted, guess_t, near).fault or Fault("", "", "")
        return self._no_room()

    def _surviving(self, wanted: Wanted, near: Stow | None = None) -> Stow | Fault:
        """A departure that fails a damage case is asked for more GM, which moves its ballast."""
        first: Fault | None = None
        self._itinerary.least_gm_m.clear()
        for more_m in (*_MORE_GM_M, 0.0):
            if isinstance(found := self._intact(wanted, near), Fault):
                return first or found
            if not (failure := self._survival.first_failure(found)):
                return found
            first = first or failure.fault
            self._itinerary.least_gm_m[failure.leg] = failure.gm_m + more_m
        assert first
        return first

    def _intact(self, wanted: Wanted, near: Stow | None = None) -> Stow | Fault:
        """In pairs of tanks if that loses nothing, as a mate would stow it."""
        best: Stow | None = None
        fault = self._no_room()
        for packing in self._packings:
            if (guess_t := packing.fits(wanted)) is None:
                continue
            if best and not self._may_gain(best, wanted):
                break
            found = self._solve(packing, wanted, guess_t, best or near)
            if found.fault:
                fault = found.fault
            elif not best or found.tonnes_t.sum() > _WORTH_SINGLE_TANKS * best.tonnes_t.sum():
                best = found
            if best and not wanted.is_open:
                break
        return best or fault

    def _may_gain(self, best: Stow, wanted: Wanted) -> bool:
        """Whether single tanks could take more: not if all are full, or at the load line."""
        cargo_t = best.tonnes_t.sum()
        spare_t = (_WORTH_SINGLE_TANKS - 1) * cargo_t
        for stage, masses_t, leg_t in zip(
            best.stages, best.masses_t, best.masses_t.sum(1), strict=True
        ):
            series = stage.cases[0].afloat(masses_t)
            to_marks_cm = 100 * (series.load_line_m - series.draft_at_load_line_m)[0]
            ballast_t = masses_t[self._layout.ballast].sum()
            has_all = leg_t - ballast_t > cargo_t - 1
            if has_all and ballast_t + to_marks_cm * series.afloat.tpc_t_cm[0] < spare_t:
                return False
        return bool(
            min(wanted.most_t.sum(), self._singles.rooms_t.max(axis=0).sum()) > cargo_t + spare_t
        )

    def _solve(self, packing: Packing, wanted: Wanted, guess_t: Array, near: Stow | None) -> Stow:
        if wanted.is_open:  # the limits are first drawn at a full ship
            guess_t = (
                packing.rooms_t * np.minimum(wanted.most_t / packing.rooms_t.sum(1), 1)[:, None]
            )
        for hold in (True, False):
            problem = Allotment(self._itinerary, packing, wanted, guess_t, hold, near)
            found = self._optimiser.solve(problem)
            if not (found.fault and problem.was_held):
                break
        return found

    def _no_room(self) -> Fault:
        rules = ["one parcel in a tank"]
        if self._layout.booklet.ship.particulars.cargo_system.segregations:
            rules.append("one grade in a segregation")
        if any(parcel.not_beside for parcel in self._order.parcels):
            rules.append("cargoes kept apart")
        if any(
            self._layout.booklet.ship.tank(id).barred_fills_pct for id in self._layout.cargo_ids
        ):
            rules.append("no fill in a barred range")
        limit = f"Room in the tanks at their filling limits, with {', and '.join(rules)}"
        return Fault(CAPACITY, limit, limit)

    def _without_a_tank(self) -> Refusal | None:
        layout = self._layout
        for parcel, rooms_t in zip(self._order.parcels, self._singles.rooms_t, strict=True):
            room_t = dict(zip(layout.cargo_ids, rooms_t.tolist(), strict=True))
            for id, mass_t in parcel.fixed_t.items():
                if mass_t > (most_t := room_t.get(id, 0.0)):
                    reason = f"Tank {id} may take {most_t:,.0f} t of {parcel.name}"
                    return Refusal(FILL.code, f"{reason}, not {mass_t:,.0f} t.", None)
            if rooms_t.any():
                continue
            density_t_m3 = parcel.loaded_t_m3
            if not any(layout.room_t(id, density_t_m3, density_t_m3) for id in layout.cargo_ids):
                reason = f"Density of {parcel.name}: {density_t_m3:.3f} t/m³, more than any free "
                return Refusal(
                    CARGO_DENSITY.code, reason + "tank may take. None can be loaded.", 0.0
                )
            reason = f"No tank that may take {parcel.name} is free. None can be loaded."
            return Refusal(CAPACITY, reason, 0.0)
        return None

    def _refusal(self, fault: Fault) -> Stow | Refusal:
        """Or a stow after all, if the search for the most reaches what was ordered."""
        asked_t = np.maximum(self._wanted.least_t, self._singles.fixed_t.sum(axis=1))
        to_load = self._to_load
        if not to_load.any():
            reason = f"No ballast keeps the limits with the cargo that is on board. {fault.text}."
            return Refusal(fault.code, reason, None)
        or_less = Wanted(asked_t, asked_t, or_less=True)
        most = self._surviving(or_less) if asked_t[to_load].any() else fault
        if isinstance(most, Fault) or not most.tonnes_t[to_load].any():
            reason = f"No stow keeps the limits, whatever the quantity. {fault.text}."
            return Refusal(fault.code, reason, 0.0)
        parcels_t = most.tonnes_t.sum(axis=1)
        reaches = (parcels_t > asked_t - len(self._layout.cargo_ids)).all()
        if reaches and isinstance(found := self._surviving(self._wanted, most), Stow):
            return found
        if fault.code != DAMAGE.code:
            a_little_more_t = np.minimum(_A_LITTLE_MORE * parcels_t, asked_t)
            binding = self._limit_at(a_little_more_t, most)
            fault = binding if binding.code else fault
        asked_t, parcels_t = asked_t[to_load], parcels_t[to_load]
        most_t = math.floor(parcels_t.sum())
        can = f"At most {most_t:,} t can be loaded"
        if np.count_nonzero(asked_t) > 1:
            can += ", with the parcels in the same proportions"
        reason = f"{asked_t.sum():,.0f} t cannot be loaded. {can}. Binding limit: {fault.limit}."
        names = [parcel.name for parcel in self._order.parcels if not parcel.on_board]
        shares = dict(zip(names, np.floor(parcels_t).tolist(), strict=True))
        return Refusal(fault.code, reason, float(most_t), shares)
