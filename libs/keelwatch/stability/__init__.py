"""The loading computer: drafts, stability and strength from a ship's booklet tables.

booklet = load_booklet(ship)
condition = assess(booklet, Loading(tanks={"3P": Liquid(mass_t=900, density_t_m3=0.85)}))
series = assess_many(booklet, loading, holds_t={"4": [0, 3000, 6000]})
"""

from keelwatch.stability.booklet import Booklet, has_booklet, load_booklet
from keelwatch.stability.condition import Condition, assess
from keelwatch.stability.condition_file import read_condition
from keelwatch.stability.criteria import Criterion
from keelwatch.stability.loading import Bulk, Liquid, Loading, Mode, Port, Stow, Weight
from keelwatch.stability.series import Series, assess_many

__all__ = [
    "Booklet",
    "Bulk",
    "Condition",
    "Criterion",
    "Liquid",
    "Loading",
    "Mode",
    "Port",
    "Series",
    "Stow",
    "Weight",
    "assess",
    "assess_many",
    "has_booklet",
    "load_booklet",
    "read_condition",
]
