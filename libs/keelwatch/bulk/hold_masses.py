"""The mass in each hold and pair now, against its local limits."""

import math
from collections.abc import Iterator
from itertools import compress
from typing import NamedTuple

from keelwatch.stability import Booklet, Loading, assess_many
from keelwatch.stability.hold_limits import HoldLimits


class MassCheck(NamedTuple):
    subject: str
    over_t: float
    text: str


def mass_checks(booklet: Booklet, limits: HoldLimits, now: Loading) -> Iterator[MassCheck]:
    """Each hold and pair that has limits, against the nearest of them at the present draft."""
    series, stowage = assess_many(booklet, now), booklet.stowage
    checks = list(mass_checks_at_any_draft(limits, now))
    for rows, sign in zip(limits.rows[now.mode], (1, 1, -1), strict=True):
        if not rows.names:
            continue
        [masses_t] = series.contents.masses_t @ rows.counted
        [limits_t] = rows.limits_t(series.draft_mid_m, series.trim_m)
        for name, counted, mass_t, limit_t in zip(
            rows.names, rows.counted[stowage.holds].T, masses_t, limits_t, strict=True
        ):
            subject = "+".join(compress(stowage.hold_ids, counted))
            text = f"{name}: {mass_t:,.0f} t, at {'most' if sign > 0 else 'least'} {limit_t:,.0f} t"
            if sign > 0 or limit_t > 0:
                checks.append(MassCheck(subject, sign * float(mass_t - limit_t), text))
    for subject in dict.fromkeys(check.subject for check in checks):
        yield max((c for c in checks if c.subject == subject), key=lambda check: check.over_t)


def mass_checks_at_any_draft(limits: HoldLimits, now: Loading) -> Iterator[MassCheck]:
    """These need no more of the loading than each hold's own cargo."""
    for id, (mass_t, factor_m3_t) in now.holds.items():
        if math.isfinite(most_t := limits.strength_t(id, factor_m3_t)):
            text = f"Mass in hold {id}: {mass_t:,.0f} t, at most {most_t:,.0f} t"
            yield MassCheck(id, mass_t - most_t, text)
