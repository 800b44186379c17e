"""The ship at each berth, and what it must keep on each passage."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np

from keelwatch import limits
from keelwatch.doubts import Severity
from keelwatch.planning.sailing import comforts, voyage_cases
from keelwatch.planning.stages import Case, Stage
from keelwatch.planning.voyage import LEFT_ON_ARRIVAL, Voyage, left_on_arrival_t, on_arrival
from keelwatch.stability import Booklet, Loading, Port, Series
from keelwatch.stability.arrays import Array
from keelwatch.stability.criteria import Check
from keelwatch.stability.draft_rules import attitude_limits
from keelwatch.stability.loading import SEA_WATER_T_M3
from keelwatch.stability.reach import too_trimmed
from keelwatch.tanker.layout import Layout
from keelwatch.tanker.order import Order, PortCall

# Each tank's own limits are kept by its room, whatever cargo it is given.
KEPT_BY_ROOM = (limits.FILL.code, limits.CARGO_DENSITY.code, limits.SLOSHING.code)
TABLES = "tables"


class Itinerary:
    """Leg n leaves port n. The last leg has no port at its end, and is only a departure."""

    def __init__(self, layout: Layout, order: Order) -> None:
        self.layout, self.order = layout, order
        start, first = layout.start, order.ports[0]
        self.berths = [
            replace(
                start,
                mode="harbour",
                water_density_t_m3=first.water_density_t_m3 or start.water_density_t_m3,
                zone=first.zone or start.zone,
                port=first.limits(start.port),
                sag_m=None,  # as read from the marks, it holds for no other loading
            )
        ]
        self._voyages: list[Voyage] = []
        for port in order.ports[1:]:
            here, voyage = self.berths[-1], self._voyage_to(port)
            there = on_arrival(here, left_on_arrival_t(layout.booklet.ship, here, voyage), voyage)
            self.berths.append(replace(there, mode="harbour", port=port.limits(Port())))
            self._voyages.append(voyage)
        self.passages = len(self._voyages)
        self._voyages.append(Voyage(fuel_used_t=0, fresh_water_used_t=0))
        self._most_stern_m = min(attitude_limits(layout.booklet, m)[1] for m in ("sea", "harbour"))
        # With its ballast tanks out of use, a ship may have no way to sail upright.
        at_rest = layout.afloat(self.berths[0], layout.start_t, np.ones(len(layout.cargo_ids)))
        heeling_tm = float(at_rest.displacement_t[0] * at_rest.masses.tcg_m[0])
        is_upright = bool(abs(at_rest.heel_deg[0]) < limits.UPRIGHT.value)
        self.can_be_righted = is_upright or layout.water.can_cancel(heeling_tm)
        self.least_gm_m: dict[int, float] = {}  # by leg, where damage cases have asked for more

    def at_sea(self, port: int) -> Loading:
        """In that port, by the sea limits: as the ship arrives, and as it leaves."""
        return replace(self.berths[port], mode="sea")

    def leg(self, number: int, cargoes_t_m3: Array) -> Stage:
        """With the ballast of its departure all the way."""
        layout, order, ship = self.layout, self.order, self.layout.booklet.ship
        afloat = partial(layout.afloat, cargoes_t_m3=cargoes_t_m3)
        is_last = number == self.passages
        cases = voyage_cases(
            ship,
            afloat,
            self.at_sea(number),
            self._voyages[number],
            None if is_last else order.trim_m,
            self._most_stern_m,
            self.can_be_righted,
        )
        named = []
        for case in cases:
            if is_last and case.share:
                continue
            when = f"{case.when or 'on leaving'} {'after ' * bool(case.when)}"
            when += order.ports[number].name
            if case.when == "on arrival":  # the berth's depth and air draft hold too
                when = f"on arrival at {order.ports[number + 1].name}"
                case = case._replace(afloat=partial(afloat, self.at_sea(number + 1)))
            named.append(case._replace(when=when, ordered=partial(self._ordered, number, case)))
        return Stage(
            named,
            partial(layout.probes, cargoes_t_m3=cargoes_t_m3),
            order.stress_limit_pct,
            comforts(ship, layout.unit_t, self._most_stern_m),
            KEPT_BY_ROOM,
        )

    def _ordered(self, leg: int, case: Case, series: Series) -> Iterator[Check]:
        yield from case.ordered(series)
        yield from within_tables(series)
        if least_m := self.least_gm_m.get(leg):
            name = "GM that the damage cases need"
            yield Check.of(limits.GM, series.gm_m, least_m, code=limits.DAMAGE.code, name=name)

    def _voyage_to(self, port: PortCall) -> Voyage:
        """Where no consumption is given, the passages share all but a tenth evenly."""

        def usual_t(use: str) -> float:
            tanks = self.layout.booklet.ship.tanks
            start_t, now_t = (
                sum(liquid.mass_t for id, liquid in at.tanks.items() if tanks[id].use == use)
                for at in (self.berths[0], self.berths[-1])
            )
            return (1 - LEFT_ON_ARRIVAL) * min(start_t / (len(self.order.ports) - 1), now_t)

        fuel_t, water_t = port.fuel_used_t, port.fresh_water_used_t
        return Voyage(
            port=port.name,
            fuel_used_t=usual_t("fuel") if fuel_t is None else fuel_t,
            fresh_water_used_t=usual_t("fresh-water") if water_t is None else water_t,
            max_draft_m=port.max_draft_m,
            water_density_t_m3=port.water_density_t_m3 or SEA_WATER_T_M3,
            zone=port.zone,
        )


def within_tables(series: Series) -> Iterator[Check]:
    """The reach of the ship's tables as limits, since outside them nothing can be said to pass."""
    ends = _reach(series.booklet)
    for name, unit, values in (
        ("Trim", "m", series.trim_m),
        ("Draft", "m", series.draft_mid_m),
        ("Displacement", "t", series.afloat.table_displacement_t),
    ):
        for row, limit in zip((limits.GM, limits.TRIM), ends[name], strict=True):
            if np.isfinite(limit):
                words = f"{name} that the ship's tables cover"
                yield Check.of(row, values, limit, code=TABLES, name=words, unit=unit)


@cache
def _reach(booklet: Booklet) -> dict[str, tuple[float, float]]:
    lpp_m, curves = booklet.ship.particulars.lpp_m, booklet.cross_curves
    by_trim = [booklet.by_displacement, *([curves.table] if curves else [])]
    trims_m = np.linspace(-0.1, 0.1, 2001) * lpp_m
    for table in by_trim:
        doubts = too_trimmed(table, trims_m, lpp_m)
        for far in (doubt for doubt in doubts if doubt.severity is Severity.UNRELIABLE):
            trims_m = trims_m[~np.asarray(far.where)]
    ends = {"Trim": (trims_m.min(initial=np.inf), trims_m.max(initial=-np.inf))}
    tables = [*by_trim, booklet.flooding_angles, booklet.deck_edge_angles]
    for name, key in (("Draft", "draft_m"), ("Displacement", "displacement_t")):
        own = [table.curves for table in tables if table and table.key == key]
        ends[name] = (
            max((each.lowest.max() for each in own), default=-np.inf),
            min((each.highest.min() for each in own), default=np.inf),
        )
    return ends
