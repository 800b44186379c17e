"""The tiers of list, from the first 2° to half the critical angle."""

from collections.abc import Iterator

from keelwatch.limits import LIQUID_CARGO_RESERVE
from keelwatch.liquefaction.tiers import Tiers, reached
from keelwatch.ship import Ship
from keelwatch.wording import duration, heel
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.liquefaction import LIQUEFACTION, Liquefaction, Listing, Reserve
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Rule

_NO_BALLAST = "Never ballast against the list: the cargo may flow back."

UNEXPLAINED = AlarmKind(
    "list-unexplained",
    Priority.WARNING,
    "The ship has 2° of mean list that tanks and wind do not explain. The cargo may be moving.",
    "Call the master. Sound the bilges and tanks, and look at the cargo without entering the hold. "
    f"Alter course to reduce rolling, and reduce speed. {_NO_BALLAST}",
    off_delay_s=30,
    latching=True,
)
GROWING = AlarmKind(
    "list-growing",
    Priority.ALARM,
    "An unexplained list of 2° or more keeps increasing.",
    "Call the master and the office, and proceed to shelter. Reduce rolling and speed. "
    f"Pump the bilges. Level, ventilate and drain the cargo if that is safe. {_NO_BALLAST}",
    off_delay_s=300,
    latching=True,
)
HIGH = AlarmKind(
    "list-high",
    Priority.ALARM,
    "The mean list is 5°, whatever its cause.",
    GROWING.advice,
    off_delay_s=30,
    latching=True,
)
MUSTER = AlarmKind(
    "list-muster",
    Priority.ALARM,
    "The mean list is 10°. Ships have capsized within minutes of this.",
    "Muster all crew with lifejackets, prepare the boats and call for assistance. "
    f"Reduce rolling and speed, and keep pumping. {_NO_BALLAST}",
    off_delay_s=30,
    latching=True,
    urgent=True,
)
CRITICAL = AlarmKind(
    "list-critical",
    Priority.EMERGENCY,
    "The mean list has reached the emergency angle: half the critical angle, and at least 2°.",
    f"Send a distress call. The master must decide now whether to abandon ship. {_NO_BALLAST}",
    off_delay_s=30,
    latching=True,
)
ROLL = AlarmKind(
    "roll-past-limit",
    Priority.WARNING,
    "The ship rolls past the emergency angle.",
    "Alter course to reduce rolling. Reduce speed until the weather improves.",
    off_delay_s=300,
)
LOW_RESERVE = AlarmKind(
    "liquefaction-reserve-low",
    Priority.ALARM,
    "If the worst hold or the wet holds liquefy, the emergency angle is less than 10°. The list "
    "alarms then come at smaller angles.",
    "Do not abandon ship for this alarm alone. In port: do not sail with cargo that can liquefy. "
    "At sea: reduce rolling and speed, pump the holds, and proceed to shelter.",
    on_delay_s=10,
    off_delay_s=30,
)
LIMIT_UNKNOWN = AlarmKind(
    "critical-angle-unknown",
    Priority.CAUTION,
    "The critical angle cannot be calculated. "
    "The list is still watched, with the emergency at 15° at most.",
    "Enter the loading condition, or repair the fault shown.",
    on_delay_s=30,
)
BLIND = AlarmKind(
    "inclinometer-lost",
    Priority.ALARM,
    "No instrument measures the list. List alarms stay as they are.",
    "Read the clinometer every 15 minutes, and enter the middle of its swings. "
    "Check the inclinometer and its wiring.",
    on_delay_s=2,
    off_delay_s=10,
)

_SHIP = "ship"
_EASED = 0.75  # of a tier: a list that merely eases has not gone
_HIDDEN_DEG = 0.5
_RESERVE_DEADBAND_DEG = 0.5


class Lists(Rule):
    """The tiers have no on-delay: the window that finds the mean list is their delay."""

    kinds = (UNEXPLAINED, GROWING, HIGH, MUSTER, CRITICAL, ROLL, LOW_RESERVE, LIMIT_UNKNOWN, BLIND)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._seen_heel = False
        self.on(LIQUEFACTION, self._on_state)

    def _on_state(self, state: Liquefaction) -> Iterator[Finding]:
        if state.listing:
            yield from _tiers(state, state.listing)
        else:  # so that no off-delay runs on while nothing is known
            yield from (
                kind.unsure(_SHIP) for kind in (UNEXPLAINED, GROWING, HIGH, MUSTER, CRITICAL)
            )
        yield _roll(state)
        if state.reserve:
            yield _reserve(state.reserve, trusted=not state.reserve_problem)
            yield LIMIT_UNKNOWN.gone(_SHIP)
        elif state.settled:
            text = f"The critical angle is unknown: {state.reserve_problem}"
            yield LIMIT_UNKNOWN.present(_SHIP, text)
        self._seen_heel |= not state.inclinometer_problem
        if not state.inclinometer_problem:
            yield BLIND.gone(_SHIP)
        elif state.settled or self._seen_heel:
            yield BLIND.present(_SHIP, f"The list is not measured: {state.inclinometer_problem}")


def _tiers(state: Liquefaction, listing: Listing) -> Iterator[Finding]:
    at = Tiers(**state.tiers.model_dump())
    now, text = reached(listing, at), _list_text(listing, at)

    def eased(list_deg: float, tier_deg: float) -> bool:
        return listing.current and abs(list_deg) + listing.doubt_deg < _EASED * tier_deg

    unexplained = f"List of {heel(listing.unexplained_deg)} has no known cause. {text}"
    caused_deg = (listing.from_tanks_deg or 0.0) + (listing.from_wind_deg or 0.0)
    if abs(caused_deg) > _HIDDEN_DEG and caused_deg * listing.unexplained_deg < 0:
        unexplained += ". Ballast or wind hides it, or a gauge is wrong"
    explained = eased(listing.unexplained_deg, at.warning_deg)
    yield UNEXPLAINED.judge(_SHIP, present=now.warning, gone=explained, text=unexplained)
    growing = now.warning and bool(listing.growing)
    steady = listing.current and listing.growing is False
    yield GROWING.judge(_SHIP, present=growing, gone=explained or steady, text=text)
    for kind, present, tier_deg, words in (
        (HIGH, now.alarm, at.alarm_deg, text),
        (MUSTER, now.muster, at.muster_deg, text),
        (CRITICAL, now.emergency, at.emergency_deg, f"{text}. {_limit_text(state)}"),
    ):
        yield kind.judge(_SHIP, present=present, gone=eased(listing.mean_deg, tier_deg), text=words)


def _list_text(listing: Listing, at: Tiers) -> str:
    text = f"{'Sudden list' if listing.lurched else 'Mean list'} {heel(listing.mean_deg)}"
    if (rate_deg_h := listing.trend_deg_h) and rate_deg_h * listing.mean_deg > 0:
        rate_deg_h = abs(rate_deg_h)
        text += ", increasing by " + (
            f"{rate_deg_h / 60:.1f}° a minute" if rate_deg_h >= 12 else f"{rate_deg_h:.1f}° an hour"
        )
    if listing.time_to_limit_s:
        left = duration(listing.time_to_limit_s)
        text += f". Emergency angle ({at.emergency_deg:.0f}°) in about {left}"
    return text


def _limit_text(state: Liquefaction) -> str:
    if state.reserve:
        return f"The emergency angle is {state.tiers.emergency_deg:.1f}°"
    return f"The emergency angle is unknown, and taken as {state.tiers.emergency_deg:.1f}°"


def _roll(state: Liquefaction) -> Finding:
    if state.rolling is None or state.listing is None:
        return ROLL.unsure(_SHIP)
    peak_deg, tier_deg = state.rolling.peak_deg, state.tiers.roll_deg
    return ROLL.judge(
        _SHIP,
        present=peak_deg > tier_deg,
        gone=state.listing.current and peak_deg < 0.9 * tier_deg,
        text=f"The ship has rolled to {peak_deg:.1f}° (limit {tier_deg:.1f}°)",
    )


def _reserve(reserve: Reserve, trusted: bool) -> Finding:
    limit_deg, holds = reserve.safe_limit_deg, reserve.holds
    if not LIQUID_CARGO_RESERVE.is_broken_by(limit_deg):
        ample = trusted and limit_deg > LIQUID_CARGO_RESERVE.value + _RESERVE_DEADBAND_DEG
        return LOW_RESERVE.judge(_SHIP, present=False, gone=ample, text="")
    when = f"If the cargo in hold {', '.join(holds)} liquefies" if holds else "As loaded"
    left = "the ship has no reserve of stability"
    if limit_deg:
        left = (
            f"the emergency angle is only {limit_deg:.1f}° (limit {LIQUID_CARGO_RESERVE.value:g}°)"
        )
    text = f"{when}, {left}, and GM is {reserve.gm_m:.2f} m"
    return LOW_RESERVE.present(_SHIP, text, extent=int(not limit_deg))
