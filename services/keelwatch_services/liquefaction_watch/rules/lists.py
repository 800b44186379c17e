"""The tiers of list: 5° and 10° on any ship, and with holds from 2° to half the critical angle."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from pydantic import Field

from keelwatch.limits import LIQUID_CARGO_RESERVE
from keelwatch.liquefaction.period import pendulum_gain
from keelwatch.liquefaction.tiers import Tiers, has_eased, reached, tiers
from keelwatch.live.latest import Latest
from keelwatch.live.liquefaction.calculated import Calculated
from keelwatch.live.liquefaction.plain_list import PlainList
from keelwatch.settings import Settings
from keelwatch.ship import Ship
from keelwatch.wording import duration, heel
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.base import M
from keelwatch_contracts.liquefaction import LIQUEFACTION, Liquefaction, Listing, Reserve
from keelwatch_contracts.readings import READINGS, SOURCES
from keelwatch_contracts.stability import STABILITY
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Presence, Rule
from keelwatch_services.liquefaction_watch.rules import advice

_OTHER_ADVICE = "A ship without holds, or with a low GM, gets its own advice."

UNEXPLAINED = AlarmKind(
    "list-unexplained",
    Priority.WARNING,
    "The ship has 2° of mean list that tanks and wind do not explain. The cargo may be moving.",
    "Call the master. Sound the bilges and tanks, and look at the cargo without entering the hold. "
    f"Alter course to reduce rolling, and reduce speed. {advice.NO_BALLAST}",
    off_delay_s=30,
    latching=True,
)
GROWING = AlarmKind(
    "list-growing",
    Priority.ALARM,
    "An unexplained list of 2° or more keeps increasing.",
    "Call the master and the office, and proceed to shelter. Reduce rolling and speed. "
    f"Pump the bilges. Level and drain the cargo if that is safe. {advice.NO_BALLAST}",
    off_delay_s=300,
    latching=True,
)
HIGH = AlarmKind(
    "list-high",
    Priority.ALARM,
    f"The mean list is 5°, whatever its cause. {_OTHER_ADVICE}",
    GROWING.advice,
    off_delay_s=30,
    latching=True,
)
MUSTER = AlarmKind(
    "list-muster",
    Priority.ALARM,
    f"The mean list is 10°. Ships have capsized within minutes of this. {_OTHER_ADVICE}",
    "Muster all crew with lifejackets, prepare the boats and call for assistance. "
    f"Reduce rolling and speed, and keep pumping. {advice.NO_BALLAST}",
    off_delay_s=30,
    latching=True,
    urgent=True,
)
CRITICAL = AlarmKind(
    "list-critical",
    Priority.EMERGENCY,
    "The mean list has reached the emergency angle: half the critical angle, from 2° to 15°.",
    "Send a distress call. The master must decide now whether to abandon ship. "
    f"{advice.NO_BALLAST}",
    off_delay_s=30,
    latching=True,
)
ROLL = AlarmKind(
    "roll-past-limit",
    Priority.WARNING,
    "The ship rolls past half the critical angle, or past 25°.",
    "Alter course to reduce rolling. Reduce speed until the weather improves.",
    off_delay_s=300,
)
LOW_RESERVE = AlarmKind(
    "liquefaction-reserve-low",
    Priority.ALARM,
    "If the worst hold, the wet holds or those that have moved liquefy, the emergency angle is "
    "less than 10°. The list alarms then come at smaller angles.",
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
    "No instrument measures the list, or one is stuck or gives impossible readings. Without one, "
    "list alarms stay as they are.",
    "Read the clinometer every 15 minutes, and enter the middle of its swings. "
    "Check the inclinometer and its wiring.",
    on_delay_s=2,
    off_delay_s=10,
)
SELDOM = AlarmKind(
    "inclinometer-slow",
    Priority.CAUTION,
    "On a ship without holds, the heel is read less often than every 6 s. List alarms come later.",
    "Ask the engineer to read the inclinometer every second.",
    off_delay_s=60,
)

_SHIP = "ship"
_HIDDEN_DEG = 0.5
_RESERVE_DEADBAND_DEG = 0.5
_PLAIN_TIERS = tiers(None)
_SOUND_AGAIN_DEG = 5.0  # without holds there is no tier above the muster
_ROLL_AXIS_SHARE = 0.65  # of the depth: a loaded ship rolls between G and the waterline


class ListSettings(Settings):
    pendulum_z_m: float = Field(
        default=0,
        ge=0,
        le=80,
        description="Height above the keel of inclinometers that are pendulums, with no gyro. "
        "They overstate a roll. Leave it at 0 if any has a gyro",
    )


class Lists(Rule):
    """The tiers have no on-delay: the window that finds the mean list is their delay.

    It also follows the heel itself. That serves a ship without holds, which has no
    liquefaction-watch, and stands in for that service while it is silent.
    """

    kinds = (
        UNEXPLAINED,
        GROWING,
        HIGH,
        MUSTER,
        CRITICAL,
        ROLL,
        LOW_RESERVE,
        LIMIT_UNKNOWN,
        BLIND,
        SELDOM,
    )
    settings_model = ListSettings
    settings: ListSettings

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._seen_heel = False
        self._was_blind = False
        self._has_holds = bool(ship.particulars.holds)
        axis_z_m = _ROLL_AXIS_SHARE * ship.particulars.depth_m
        self._pendulum_m = max(self.settings.pendulum_z_m - axis_z_m, 0.0)
        self._state: Latest[Liquefaction] = Latest(self.clock.monotonic_s)
        self._plain = PlainList(ship, self.signals, self.clock)
        self._calculated = picture.follow(STABILITY, Calculated)
        self.on(LIQUEFACTION, self._on_state)
        self.on(READINGS, _quietly(self._plain.hear_readings))
        self.on(SOURCES, _quietly(self._plain.hear_sources))
        self.on(STABILITY, _quietly(self._plain.hear_stability))

    def each_second(self) -> Iterator[Finding]:
        if not self._has_holds:
            yield from map(self._advised, _plain_tiers(self._plain.listing()))
            yield from self._plain_inclinometer()
        elif self._state.get() is None:  # it clears nothing, as the service's tiers may be lower
            for finding in _plain_tiers(self._plain.listing()):
                if finding.verdict is Presence.PRESENT:
                    yield self._advised(finding._replace(extent=0))

    def _plain_inclinometer(self) -> Iterator[Finding]:
        if not self._plain.has_inclinometer:
            return
        inclinometers = self._plain.inclinometers
        is_seldom = bool(inclinometers.seldom())
        text = "The heel is read too seldom to follow a roll, so a list alarm may come minutes late"
        yield SELDOM.judge(_SHIP, present=is_seldom, gone=not inclinometers.problem(), text=text)
        finding = _blind(None if is_seldom else inclinometers.problem(), inclinometers.stuck())
        self._was_blind |= finding.verdict is Presence.PRESENT
        # An alarm from before a restart may be for one that is still stuck.
        if self._was_blind or inclinometers.have_moved:
            yield finding

    def _advised(self, finding: Finding, ballast_tanks: Sequence[str] = ()) -> Finding:
        """With the advice that fits this ship, its GM, and the cause of the list."""
        if finding.verdict is not Presence.PRESENT:
            return finding
        words = next(kind.advice for kind in self.kinds if kind.code == finding.code)
        if not self._has_holds:
            words = advice.WITHOUT_HOLDS.get(finding.code, words)
        if (gm_m := self._calculated.low_gm_m) is not None:
            words = f"{words} GM is only {gm_m:z.2f} m. {advice.LOLL}"
        elif not (self._has_holds or self._calculated.is_gm_ample):
            words = f"{words} GM is not known. {advice.LOLL}"
        elif ballast_tanks:
            words = advice.moving_back(finding.code, words, ballast_tanks)
        return finding.advising(words)

    def _on_state(self, state: Liquefaction) -> Iterator[Finding]:
        self._state.put(state, state.valid_for_s)
        if listing := state.listing:
            for finding in _tiers(state, listing):
                yield self._advised(finding, listing.ballast_tanks)
        else:  # so that no off-delay runs on while nothing is known
            yield from (
                kind.unsure(_SHIP) for kind in (UNEXPLAINED, GROWING, HIGH, MUSTER, CRITICAL)
            )
        yield _roll(state, self._pendulum_m)
        if state.reserve:
            yield _reserve(state.reserve, trusted=not state.reserve_problem)
            yield LIMIT_UNKNOWN.gone(_SHIP)
        elif state.settled:
            text = f"The critical angle is unknown: {state.reserve_problem}"
            yield LIMIT_UNKNOWN.present(_SHIP, text)
        self._seen_heel |= not state.inclinometer_problem
        if state.settled or self._seen_heel:
            yield _blind(state.inclinometer_problem, state.stuck_inclinometer)


def _quietly(hear: Callable[[M], None]) -> Callable[[M], Iterable[Finding]]:
    def handler(message: M) -> Iterable[Finding]:
        hear(message)
        return ()

    return handler


def _blind(problem: str | None, stuck: str | None) -> Finding:
    """It sounds again when the last inclinometer goes."""
    if problem:
        return BLIND.present(_SHIP, f"The list is not measured: {problem}", extent=1)
    if stuck:
        return BLIND.present(_SHIP, f"One inclinometer is lost: {stuck}").advising(advice.ONE_STUCK)
    return BLIND.gone(_SHIP)


def _plain_tiers(listing: Listing | None) -> Iterator[Finding]:
    if listing is None:
        yield from (HIGH.unsure(_SHIP), MUSTER.unsure(_SHIP))
        return
    at, list_deg = _PLAIN_TIERS, abs(listing.mean_deg)
    now, text = reached(listing, at), _list_text(listing, at)
    further = int(max(list_deg - listing.doubt_deg - at.muster_deg, 0.0) // _SOUND_AGAIN_DEG)
    for kind, present, tier_deg, extent in (
        (HIGH, now.alarm, at.alarm_deg, 0),
        (MUSTER, now.muster, at.muster_deg, further),
    ):
        if present:
            yield kind.present(_SHIP, f"{text}. The limit is {tier_deg:g}°", extent)
        else:
            yield (
                kind.gone(_SHIP) if has_eased(listing, list_deg, tier_deg) else kind.unsure(_SHIP)
            )


def _tiers(state: Liquefaction, listing: Listing) -> Iterator[Finding]:
    at = Tiers(**state.tiers.model_dump())
    now, text = reached(listing, at), _list_text(listing, at)
    unexplained = f"List of {heel(listing.unexplained_deg)} has no known cause. {text}"
    caused_deg = (listing.from_tanks_deg or 0.0) + (listing.from_wind_deg or 0.0)
    if abs(caused_deg) > _HIDDEN_DEG and caused_deg * listing.unexplained_deg < 0:
        unexplained += ". Ballast or wind hides it, or a gauge is wrong"
    explained = has_eased(listing, listing.unexplained_deg, at.warning_deg)
    yield UNEXPLAINED.judge(_SHIP, present=now.warning, gone=explained, text=unexplained)
    growing = now.warning and bool(listing.growing)
    steady = listing.current and not listing.jumped and listing.growing is False
    yield GROWING.judge(_SHIP, present=growing, gone=explained or steady, text=text)
    for kind, present, tier_deg, words in (
        (HIGH, now.alarm, at.alarm_deg, text),
        (MUSTER, now.muster, at.muster_deg, text),
        (CRITICAL, now.emergency, at.emergency_deg, f"{text}. {_limit_text(state)}"),
    ):
        eased = has_eased(listing, listing.mean_deg, tier_deg)
        yield kind.judge(_SHIP, present=present, gone=eased, text=words)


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
        text = f"The emergency angle is {state.tiers.emergency_deg:.1f}°"
        if moved := state.reserve.moved_holds:
            text += f". The list shows that cargo has moved in about {moved} holds"
        return text
    return f"The emergency angle is unknown, and taken as {state.tiers.emergency_deg:.1f}°"


def _roll(state: Liquefaction, pendulum_m: float) -> Finding:
    if state.rolling is None or state.listing is None:
        return ROLL.unsure(_SHIP)
    if state.inclinometer_problem and state.listing.jumped:  # its peaks are no rolls
        return ROLL.unsure(_SHIP)
    peak_deg, tier_deg = state.rolling.peak_deg, state.tiers.roll_deg
    if (period_s := state.rolling.quick_period_s) and not state.listing.lurched:
        list_deg = min(abs(state.listing.mean_deg), peak_deg)
        peak_deg -= (peak_deg - list_deg) * (1 - 1 / pendulum_gain(pendulum_m, period_s))
    return ROLL.judge(
        _SHIP,
        present=peak_deg > tier_deg,
        gone=state.listing.current and not state.listing.jumped and peak_deg < 0.9 * tier_deg,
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
