"""The mass in each hold and pair now, against its local limits."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from keelwatch.bulk.bounds import SCALES, Bounds, mass_bounds
from keelwatch.bulk.layout import Layout
from keelwatch.stability import Booklet, Loading
from keelwatch.stability.hold_limits import HoldLimits


class MassCheck(NamedTuple):
    subject: str
    over_t: float
    text: str


def mass_checks(booklet: Booklet, limits: HoldLimits, now: Loading) -> Iterator[MassCheck]:
    """Each hold and pair that has limits, against the nearest of them at the present draft."""
    layout = Layout(booklet, now)
    series = layout.series(layout.start_t, layout.factors_m3_t, now.mode)
    checks = list(mass_checks_at_any_draft(limits, layout.arrival))
    for curves in limits.curves[now.mode]:
        found = Bounds(series, mass_bounds(series, layout, curves, layout.start_t[None]))
        column = int(found.excess[0].argmax())
        over_t = float(found.excess[0, column]) * SCALES["t"]
        checks.append(MassCheck("+".join(curves.holds), over_t, found.fault(0, column).text))
    for subject in dict.fromkeys(check.subject for check in checks):
        yield max((c for c in checks if c.subject == subject), key=lambda check: check.over_t)


def mass_checks_at_any_draft(limits: HoldLimits, now: Loading) -> Iterator[MassCheck]:
    """These need no more of the loading than each hold's own cargo."""
    for id, (mass_t, factor_m3_t) in now.holds.items():
        if math.isfinite(most_t := limits.strength_t(id, factor_m3_t)):
            text = f"Mass in hold {id}: {mass_t:,.0f} t, at most {most_t:,.0f} t"
            yield MassCheck(id, mass_t - most_t, text)
