"""How much list the cargo has been seen to cause."""

from keelwatch.limits import UNEXPLAINED_LIST
from keelwatch.liquefaction.tiers import has_eased, sure_list_deg
from keelwatch.live.clock import ShipClock
from keelwatch_contracts.liquefaction import Listing
from keelwatch_contracts.readings import MANUAL_SOURCE

_GONE_FOR_S = 600.0  # liquid cargo takes the ship through upright on its way to the other side


class Shift:
    """A list that eases, or that ballast hides, makes no cargo solid again."""

    def __init__(self, clock: ShipClock) -> None:
        self._clock = clock
        self.greatest_deg = 0.0  # by an instrument, since the unexplained list was last gone
        self._gone_since_s: float | None = None

    def follow(self, listing: Listing | None, explained_deg: float) -> float:
        """The list that counts as evidence now. One entered by hand counts while it stands."""
        now_s, limit_deg = self._clock.monotonic_s(), UNEXPLAINED_LIST.value
        if listing is None or not has_eased(listing, listing.unexplained_deg, limit_deg):
            self._gone_since_s = None
        elif self._gone_since_s is None:
            self._gone_since_s = now_s
        elif now_s - self._gone_since_s >= _GONE_FOR_S:
            self.greatest_deg = 0.0
        shift_deg = sure_list_deg(listing) - explained_deg if listing else 0.0
        if listing is None or shift_deg < limit_deg:
            return self.greatest_deg
        if listing.source != MANUAL_SOURCE:
            self.greatest_deg = max(self.greatest_deg, shift_deg)
        return max(self.greatest_deg, shift_deg)
