"""The smallest change of cargo and ballast work that keeps a limit which is broken or forecast.

`work` is what is going on, `orders` what a crew could change, `trial` what would come of that, and
`search` picks the cure.
"""

from keelwatch.cure.orders import Flow, Order
from keelwatch.cure.search import Cure, find_cure
from keelwatch.cure.work import Work

__all__ = ["Cure", "Flow", "Order", "Work", "find_cure"]
