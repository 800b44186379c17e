"""The hold planner's own measure, which the verdict lacks: the air draft of a hatch."""

import numpy as np

from keelwatch.bulk.layout import Layout
from keelwatch.stability import Series
from keelwatch.stability.arrays import Array
from keelwatch.stability.hold_limits import HoldLimits


def air_drafts_m(series: Series, layout: Layout, limits: HoldLimits) -> Array:
    """From the water to the top of each hatch. NaN where its height is not known."""
    return np.column_stack(
        [
            limits.hatch_tops_m.get(id, np.nan) - series.draft_at(x_m)
            for id, x_m in zip(layout.holds, layout.x_m[layout.cargo], strict=True)
        ]
    )
