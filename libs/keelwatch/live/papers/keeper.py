"""From an officer's entry and the live ship to the papers as they then stand. It does no I/O."""

from collections import deque
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, NamedTuple

from keelwatch.cargo_figures.amounts import Amounts, added
from keelwatch.cargo_figures.experience import GROSS_ERROR
from keelwatch.errors import InputError, suggest
from keelwatch.live.clock import ShipClock
from keelwatch.live.latest import Latest
from keelwatch.live.papers import cargo_stops, history, records, surveys, transfer
from keelwatch.live.papers.believed import BelievedTanks
from keelwatch.live.papers.gauging import amounts_of, by_grade, gauged_tanks
from keelwatch.live.papers.slips import gauging_slips
from keelwatch.live.papers.ullages import gauging_record, still_moving, unknown_in, volume_changes
from keelwatch.ship import Ship
from keelwatch.stability.booklet import Hydrostatics, load_hydrostatics
from keelwatch.wording import capitalised
from keelwatch_contracts import papers as wire
from keelwatch_contracts.holds import HoldPlans, Parcel
from keelwatch_contracts.papers import Papers
from keelwatch_contracts.readings import Preview
from keelwatch_contracts.stability import Stability
from keelwatch_contracts.tanks import CargoPlan

_REMEMBERED = timedelta(hours=4)  # how late a shore figure may be entered, and still be compared
_NEAR, _AHEAD = timedelta(seconds=45), timedelta(minutes=5)
_ON_THE_PAPER = "the paper says that these figures need a check"
_HOLDS = ""  # all the holds together, among the tanks


class Change(NamedTuple):
    papers: Papers
    warnings: Sequence[str] = ()


class PaperKeeper:
    """Each entry gives new papers, and leaves `papers` as they are until those are stored."""

    def __init__(self, ship: Ship, clock: ShipClock, tanks: BelievedTanks) -> None:
        self._ship, self._clock, self._tanks = ship, clock, tanks
        self.plan: CargoPlan | None = None
        self.parcels: tuple[Parcel, ...] = ()  # of the hold plan in hand
        self._has_more_to_load = False
        self._stability: Latest[Stability] = Latest(clock.monotonic_s)
        self._recent: deque[tuple[datetime, dict[str, Amounts]]] = deque(maxlen=3000)

    @property
    def stability(self) -> Stability | None:
        return self._stability.get()

    def hear_stability(self, message: Stability) -> None:
        self._stability.put(message, message.valid_for_s)

    def hear_hold_plans(self, message: HoldPlans) -> None:
        accepted = message.accepted
        self.parcels = accepted.plan.order.parcels if accepted and accepted.plan else ()
        self._has_more_to_load = bool(accepted and self.parcels and not accepted.completed)

    def remember(self) -> None:
        """Note what is on board, since the terminal gives its figure some time after the hour."""
        now = self._clock.now()
        self._recent.append((now, self._aboard()))
        while self._recent[0][0] < now - _REMEMBERED:
            self._recent.popleft()

    def _aboard(self) -> dict[str, Amounts]:
        tanks = gauged_tanks(self._ship, self._tanks.all(), self._tanks.last, self.plan)
        holds_t = surveys.cargo_in_holds_t(self.stability)
        found = {tank.id: amounts_of(self._ship, tank) for tank in tanks}
        return found | {_HOLDS: Amounts(mass_t=holds_t, air_t=holds_t)}

    @cached_property
    def _hull(self) -> Hydrostatics:
        return load_hydrostatics(self._ship)

    def name_call(self, papers: Papers, order: wire.NamePortCall) -> Change:
        heading = order.model_dump(include=set(wire.CallHeading.model_fields))
        if not order.is_new:
            return Change(
                papers.model_copy(update={"call": papers.call.model_copy(update=heading)})
            )
        call = wire.PortCall(id=papers.last_id + 1, opened=order.time, **heading)
        return self._turned_to(papers.model_copy(update={"last_id": call.id}), call, order)

    def reopen_call(self, papers: Papers, order: wire.ReopenPortCall) -> Change:
        call = records.earlier_call(papers, str(order.id))
        return self._turned_to(papers, call, order)

    def _turned_to(self, papers: Papers, call: wire.PortCall, order: wire.PaperEntry) -> Change:
        """The present call is put away, and its figures go into the history of voyages."""
        old = papers.call
        stops = cargo_stops.cargo_stops(old, self.parcels)
        is_stopped = any(self._has_more_to_load or not stop.is_over for stop in stops)
        may_load = call.work == "loading" and surveys.cargo_in_holds_t(self.stability) != 0
        if is_stopped and may_load:
            raise InputError(
                "a cargo of this call must not be loaded, and that would be forgotten. "
                "Enter its new declaration first. Or take the final draft survey, and end any plan."
            )
        if figures := transfer.voyage_of(self._ship, old):
            papers = history.with_own_voyage(papers, figures, order)
        is_blank = not (old.port or any(getattr(old, book) for book in records.BOOKS))
        kept = [each for each in papers.earlier if each.id != call.id] + [old] * (not is_blank)
        earlier = tuple(sorted(kept, key=lambda each: each.id))
        return Change(papers.model_copy(update={"call": call, "earlier": earlier}))

    def enter_ullages(self, papers: Papers, order: wire.EnterUllages) -> Change:
        earlier = records.at_stage(papers.call.gaugings, order.stage) if order.corrects else None
        if order.corrects and not earlier:
            raise InputError(f"the ullages {order.stage} have not been taken. Take them first.")
        ship, last = self._ship, self._tanks.last
        tanks = gauged_tanks(ship, self._tanks.all(), last, self.plan)
        record = gauging_record(
            ship, order, papers.last_id + 1, earlier, tanks, last, self.stability
        )
        papers = records.in_book(papers, "gaugings", record)
        unknown = unknown_in(ship, transfer.tanks_at(ship, papers.call, order.stage))
        return Change(papers, [*unknown, *still_moving(record)])

    def overtaken(self, papers: Papers) -> str | None:
        if not records.at_stage(papers.call.gaugings, "after"):
            return None
        tanks = gauged_tanks(self._ship, self._tanks.all(), self._tanks.last, self.plan)
        return transfer.overtaken(self._ship, papers.call, tanks)

    def preview_ullages(self, papers: Papers, order: wire.EnterUllages) -> Preview:
        """What to ask the officer first. What was confirmed before is not asked again."""
        ship, now = self._ship, self._clock.now()
        as_it_is = order.model_copy(
            update={"draft_fore_m": None, "draft_aft_m": None, "heel_deg": None, "tanks": ()}
        )
        old, new = (self._tried(papers, each) for each in (as_it_is, order))
        if new is None:
            return Preview(time=now)  # the entry itself is refused, and that is journalled
        known = gauging_slips(ship, old) if old else []
        slips = [each for each in gauging_slips(ship, new) if each not in known]
        return Preview(
            time=now,
            questions=tuple(f"{capitalised(each)}." for each in slips),
            changes=(*volume_changes(old, new), _ON_THE_PAPER) if slips else (),
        )

    def _tried(self, papers: Papers, order: wire.EnterUllages) -> wire.Gauging | None:
        try:
            return self.enter_ullages(papers, order).papers.call.gaugings[-1]
        except InputError:
            return None

    def enter_survey(self, papers: Papers, order: wire.EnterSurvey) -> Change:
        earlier = records.at_stage(papers.call.surveys, order.stage) if order.corrects else None
        if order.corrects and not earlier:
            raise InputError("that survey has not been taken. Take it first.")
        doubted = [tank.id for tank in self._tanks.all() if tank.level_doubt]
        record = surveys.survey_record(
            self._hull, order, papers.last_id + 1, earlier, self.stability, doubted
        )
        papers = records.in_book(papers, "surveys", record)
        return Change(papers, (surveys.surveyed(self._ship, papers.call) or record).queries)

    def enter_shore_figure(self, papers: Papers, order: wire.EnterShoreFigure) -> Change:
        at = _not_ahead(order.at or order.time, order.time)
        has_tanks = not transfer.is_by_survey(self._ship, papers.call)
        if not has_tanks and not order.basis.endswith("_t"):
            raise InputError("a bulk cargo is counted in tonnes. Give the figure in tonnes.")
        grade, ids = self._tanks_of(order) if has_tanks else (order.grade, [_HOLDS])
        said = order.model_dump(exclude={"at", "grade"})
        figure = wire.ShoreFigure(**said, id=papers.last_id + 1, at=at, grade=grade)
        if not order.is_final:
            same = [each for each in papers.call.shore_figures if each.key == figure.key]
            then = self._aboard_at(at) if order.at else self._aboard()
            aboard = then and ids and added(then[id] for id in ids)._asdict()
            kept = {"tanks": tuple(filter(None, ids)), "aboard": aboard or None}
            if same and same[-1].aboard:  # a correction, perhaps many hours later
                kept = {"tanks": same[-1].tanks, "aboard": same[-1].aboard}
            figure = figure.model_copy(update=kept)
        papers = records.in_book(papers, "shore_figures", figure)
        compared = transfer.comparisons(self._ship, papers.call)
        whys = (each.why_unknown for each in compared if each.figure.id == figure.id)
        return Change(papers, [f"it is not compared: {why}" for why in whys if why])

    def _tanks_of(self, order: wire.EnterShoreFigure) -> tuple[str | None, list[str]]:
        """The grade as the plan spells it, and its tanks."""
        planned = self.plan.tanks if self.plan else ()
        cargo = {t.tank: t.grade for t in planned if self._ship.tank(t.tank).carries_cargo}
        if order.grade is None:
            return None, [*cargo] or [id for id, t in self._ship.tanks.items() if t.carries_cargo]
        grades = by_grade(cargo)
        for grade, ids in grades.items():
            if grade.casefold() == order.grade.casefold():
                return grade, ids
        if not order.is_final:
            raise InputError(
                f"the cargo plan has no '{order.grade}'. {suggest(order.grade, grades)}"
            )
        return order.grade, []

    def _aboard_at(self, time: datetime) -> dict[str, Amounts] | None:
        known = [*self._recent, (self._clock.now(), self._aboard())]
        then, aboard = min(known, key=lambda each: abs(each[0] - time))
        return aboard if abs(then - time) <= _NEAR else None

    def declare(self, papers: Papers, order: wire.DeclareCargo) -> Change:
        given = cargo_stops.checked(order.declaration)
        sampled = order.sampled or cargo_stops.earliest_sample(order.declaration)
        said = order.model_dump() | {
            "declaration": given.model_dump() | {"loading": given.loading or order.time.date()},
            "sampled": sampled and _not_ahead(sampled, order.time),
        }
        record = wire.CargoDeclaration(**said, id=papers.last_id + 1)
        return self._with_stops(records.in_book(papers, "declarations", record))

    def observe(self, papers: Papers, order: wire.LogObservation) -> Change:
        for id in order.holds:
            if id not in self._ship.hold_ids:
                raise InputError(f"the ship has no hold '{id}'. {suggest(id, self._ship.hold_ids)}")
        if _not_ahead(order.until or order.at, order.time) < order.at:
            raise InputError("the rain ends before it begins. Give the day with the time.")
        aboard = self.stability.holds if self.stability else ()
        holds_t = {hold.id: hold.mass_t for hold in aboard}
        record = wire.Observation(**order.model_dump(), id=papers.last_id + 1, holds_t=holds_t)
        for same in (e for e in records.standing(papers.call.observations) if e.key == record.key):
            record = record.model_copy(update=same.model_dump(include={"holds_t", "marked_wet"}))
        change = self._with_stops(records.in_book(papers, "observations", record))
        if order.kind == "rain" and not cargo_stops.declared(papers.call, self.parcels):
            return change._replace(warnings=["no cargo is declared, so no test is checked"])
        return change

    def _with_stops(self, papers: Papers) -> Change:
        stops = cargo_stops.cargo_stops(papers.call, self.parcels)
        return Change(papers, [*dict.fromkeys(map(cargo_stops.stop_in_words, stops))])

    def enter_voyage(self, papers: Papers, order: wire.EnterVoyage) -> Change:
        papers = history.with_typed_voyage(papers, order)
        if order.shore and abs(order.ship / order.shore - 1) > GROSS_ERROR:
            return Change(papers, ["ship and shore differ by more than 2 %, so it will not count"])
        return Change(papers)

    def withdraw(self, papers: Papers, order: wire.WithdrawRecord) -> Change:
        record = records.find(papers, order.id)
        marked = record.marked_wet if isinstance(record, wire.Observation) else ()
        return Change(
            records.with_changed(papers, order.id, withdrawn_by=order.operator),
            [f"hold {id} still counts as wet. If it is not, mark it dry" for id in marked],
        )

    def state(self, papers: Papers) -> dict[str, Any]:
        """The fields of `PapersState`."""
        ship, call = self._ship, papers.call
        moved, surveyed = transfer.moved_in_all(ship, call), surveys.surveyed(ship, call)
        taken = {each.stage: each for each in records.standing(call.gaugings)}
        queries = [query for each in records.standing(call.surveys) for query in each.queries]
        return {
            "call": records.as_it_stands(call),
            "earlier": [*map(_listed, papers.earlier)],
            "voyages": transfer.newest_first(records.standing(papers.voyages)),
            "aboard": {
                stage: added(
                    amounts_of(ship, tank) for tank in transfer.tanks_at(ship, call, stage)
                )._asdict()
                for stage in taken
            },
            "slips": {
                stage: (*gauging_slips(ship, each), *still_moving(each))
                for stage, each in taken.items()
            },
            "moved": moved and moved._asdict(),
            "surveyed_t": surveyed and surveyed.cargo_t,
            "queries": surveyed.queries if surveyed else queries,
            "comparisons": transfer.comparisons(ship, call),
            "experience_factor": transfer.experience(papers)[1].factor,
            "stops": cargo_stops.cargo_stops(call, self.parcels),
        }


def _listed(call: wire.PortCall) -> wire.EarlierCall:
    has = [f"ullages-{each.stage}" for each in records.standing(call.gaugings)]
    has += ["draft-survey"] if records.standing(call.surveys) else []
    has += ["declaration"] if records.standing(call.declarations) or call.observations else []
    return wire.EarlierCall.model_validate(vars(call) | {"has": (*has, "call-log")})


def _not_ahead(time: datetime, now: datetime) -> datetime:
    if time > now + _AHEAD:
        raise InputError("that time is in the future. Check it, and the ship's time zone.")
    return time
