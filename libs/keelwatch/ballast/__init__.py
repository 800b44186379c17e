"""Ballast alone: the least for a wanted trim, draft or list, and its exchange at sea."""

from keelwatch.ballast.exchange import Exchange, plan_exchange
from keelwatch.ballast.least import Ballasting, Wanted, least_ballast

__all__ = ["Ballasting", "Exchange", "Wanted", "least_ballast", "plan_exchange"]
