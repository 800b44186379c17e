"""Which entries by hand are impossible, and which are so unlikely that they ask first."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from keelwatch import wording
from keelwatch.errors import InputError
from keelwatch.instruments.signals import Signal, in_words, parse_signal
from keelwatch.live.known_readings import KnownReadings, as_sounding_m
from keelwatch.ship import Ship
from keelwatch.wording import capitalised
from keelwatch_contracts.readings import ManualEntry
from keelwatch_contracts.tanks import TankPlan

_TOLERANCES = 2  # an entry further than this from its instrument is more likely a slip than a check
# Shares of a tank's capacity: how far a level may be from the last, at once, each hour and ever.
_LEVEL_STEP, _LEVEL_STEP_AN_HOUR, _MOST_LEVEL_STEP = 0.1, 0.4, 0.3
_MOST_WATER, _WATER_STEP_M = 0.05, 0.3
_RECENT_DIP_S = 3600.0
_STERN_TRIM, _HEAD_TRIM, _MOST_SAG = 0.03, 0.01, 0.003  # shares of the ship's length
# By the first word of a quantity: how far it may be from the last entry.
_STEPS = {"temperature": 10.0, "density": 30.0, "draft": 2.0, "bilge": 1.0}
_USUAL = {"temperature": (-10.0, 70.0), "bilge": (0.0, 2.0)}
_WATER_KG_M3, _OIL_KG_M3 = (995.0, 1035.0), (650.0, 1050.0)


class LastLevel(NamedTuple):
    age_s: float
    sounding_m: float
    by: str


class Proposal(NamedTuple):
    """One signal of a form, with all that it is judged against."""

    ship: Ship
    name: str
    signal: Signal
    tank_id: str | None
    plan: TankPlan | None
    old: Mapping[str, ManualEntry]  # the entries until now, by signal
    new: Mapping[str, ManualEntry]  # the whole form
    before: KnownReadings
    after: KnownReadings
    last_gauged: LastLevel | None

    @property
    def is_level(self) -> bool:
        return self.signal.quantity in ("sounding", "ullage")

    @property
    def title(self) -> str:
        words = in_words(self.name)
        return capitalised(words)

    def figure(self, value: float) -> str:
        if self.name == "hull.heel":
            return wording.heel(value)
        unit = self.signal.kind.symbol
        number = f"{value:z.2f}" if unit == "m" else f"{value:zg}"
        return f"{number}{'' if unit == '°' else ' '}{unit}".strip()

    def dip(self, entries: Mapping[str, ManualEntry]) -> LastLevel | None:
        for name in (f"tank.{self.tank_id}.sounding", f"tank.{self.tank_id}.ullage"):
            if entry := entries.get(name):
                sounding_m = as_sounding_m(self.ship, name, entry.value)
                return LastLevel(entry.age_s, sounding_m, "the last dip")
        return None

    def by_gauge(self, entry: ManualEntry) -> float:
        """The instrument's figure that is nearest to the entry, and measured the same way."""
        figures = [
            # An ullage and a sounding are each the gauge's height less the other.
            self.ship.calibrations[self.tank_id].sounding_from_ullage(value)
            if self.tank_id and self.is_level and name != self.name
            else value
            for name, value in entry.gauged.items()
        ]
        return min(figures, key=lambda figure: abs(figure - entry.value))


def check_possible(proposal: Proposal, entry: ManualEntry) -> None:
    """Refuse what the ship, or the rest of the form, rules out."""
    depth_m, quantity = proposal.ship.particulars.depth_m, proposal.signal.quantity
    if quantity.startswith("draft_") and entry.value > depth_m:
        raise InputError(
            f"a draft of {entry.value:g} m is more than the ship's depth of {depth_m:g} m. "
            "Give it in metres."
        )
    level_m = _liquid_m(proposal) if quantity == "water" else None
    if level_m is not None and _exceeds(entry.value, level_m):
        raise InputError(
            f"free water of {entry.value:g} m is above the liquid, which is {level_m:.2f} m "
            f"deep. {_in_centimetres(entry.value)}"
        )


def questions(proposal: Proposal, entry: ManualEntry) -> list[str]:
    """Each is a whole sentence or two."""
    found = list(_against_gauge(proposal, entry))
    if proposal.tank_id and proposal.signal.quantity == "water":
        found += _of_water(proposal, proposal.tank_id, entry)
    elif proposal.tank_id and proposal.is_level and not entry.gauged:
        found += _of_level(proposal, proposal.tank_id, entry)
    elif not entry.gauged:
        found += _of_figure(proposal, entry)
    if proposal.signal.quantity.startswith("draft_"):
        found += _of_drafts(proposal)
    return found


def is_far(name: str, value: float, other: float) -> bool:
    """Whether two figures for this signal differ by more than honest measurements would."""
    signal = parse_signal(name)
    tolerance = signal.kind.tolerance
    most = _TOLERANCES * tolerance if tolerance else _STEPS[signal.quantity]
    return _exceeds(abs(value - other), most)


def is_unusual(quantity: str, value: float) -> bool:
    """Of a cargo's "temperature" or "density", where there is nothing to hold it against."""
    low, high = _OIL_KG_M3 if quantity == "density" else _USUAL[quantity]
    return not low <= value <= high


def is_unusual_trim(ship: Ship, trim_m: float) -> bool:
    """As when forward and aft are swapped."""
    length_m = ship.particulars.lpp_m
    return _exceeds(trim_m, _HEAD_TRIM * length_m) or _exceeds(-trim_m, _STERN_TRIM * length_m)


def is_much_water(share: float) -> bool:
    """Of a tank's capacity, as when centimetres are typed for metres."""
    return _exceeds(share, _MOST_WATER)


def _liquid_m(proposal: Proposal) -> float | None:
    """The deepest that the liquid may be. A recent dip counts, since the gauge may be wrong."""
    if dip := proposal.dip(proposal.new):
        return max(dip.sounding_m, 0.0)
    if proposal.tank_id is None or (level_m := proposal.after.sounding_m(proposal.tank_id)) is None:
        return None
    dip = proposal.dip(proposal.old)
    return max(level_m, dip.sounding_m if dip and dip.age_s < _RECENT_DIP_S else 0.0, 0.0)


def _against_gauge(proposal: Proposal, entry: ManualEntry) -> Iterator[str]:
    if entry.gauged and proposal.signal.kind.tolerance:
        gauged = proposal.by_gauge(entry)
        if is_far(proposal.name, entry.value, gauged):
            yield _far(proposal, entry, gauged, "its gauge")


def _of_level(proposal: Proposal, tank_id: str, entry: ManualEntry) -> Iterator[str]:
    tank, known = proposal.ship.calibrations[tank_id], proposal.after
    sounding_m = as_sounding_m(proposal.ship, entry.signal, entry.value)
    if _exceeds(sounding_m, tank.full_sounding_m):
        yield f"{proposal.title} of {proposal.figure(entry.value)} is above the top of the tank."
    if last := min(filter(None, (proposal.dip(proposal.old), proposal.last_gauged)), default=None):
        was_m3, now_m3 = (known.volume_m3(tank_id, m) for m in (last.sounding_m, sounding_m))
        share = min(_LEVEL_STEP + _LEVEL_STEP_AN_HOUR * last.age_s / 3600, _MOST_LEVEL_STEP)
        moved_m3 = 0.0 if was_m3 is None or now_m3 is None else abs(now_m3 - was_m3)
        if _exceeds(moved_m3, share * tank.capacity_m3):
            yield (
                f"Tank {tank_id} would hold {now_m3:.0f} m³, but {last.by} gave "
                f"{was_m3:.0f} m³, {wording.duration(last.age_s)} ago. "
                "Check the tank, and whether it is an ullage or a sounding."
            )
    water_m = known.value(name := f"tank.{tank_id}.water")
    if water_m and name not in proposal.new and _exceeds(water_m, sounding_m):
        yield (
            f"Tank {tank_id} has free water of {water_m:.2f} m, which is above this level. "
            "Enter the free water again too."
        )


def _of_water(proposal: Proposal, tank_id: str, entry: ManualEntry) -> Iterator[str]:
    water_m3 = proposal.after.volume_m3(tank_id, entry.value) if entry.value else 0.0
    share = (water_m3 or 0.0) / proposal.ship.calibrations[tank_id].capacity_m3
    last_m = proposal.before.value(entry.signal)
    if is_much_water(share):
        yield (
            f"Free water of {entry.value:g} m is {100 * share:.0f} % of tank {tank_id}. "
            + _in_centimetres(entry.value)
        )
    elif _exceeds(abs(entry.value - (last_m or 0.0)), _WATER_STEP_M):
        last = "none is known" if last_m is None else f"the last was {last_m:.2f} m"
        yield f"{proposal.title} would be {entry.value:.2f} m, but {last}. Check the figure."


def _of_figure(proposal: Proposal, entry: ManualEntry) -> Iterator[str]:
    kind = proposal.signal.quantity.partition("_")[0]
    usual = _usual_density(proposal) if kind == "density" else _USUAL.get(kind)
    if last := proposal.old.get(entry.signal):
        if kind in _STEPS and _exceeds(abs(entry.value - last.value), _STEPS[kind]):
            yield _far(proposal, entry, last.value, "the last entry")
    elif kind == "density" and proposal.plan:
        if _exceeds(abs(entry.value - proposal.plan.density_kg_m3), _STEPS[kind]):
            yield _far(proposal, entry, proposal.plan.density_kg_m3, "the cargo plan")
    elif usual and not usual[0] <= entry.value <= usual[1]:
        yield (
            f"{proposal.title} of {proposal.figure(entry.value)} is outside the usual "
            f"{usual[0]:g} to {usual[1]:g} {proposal.signal.kind.symbol}. Check its unit."
        )


def _usual_density(proposal: Proposal) -> tuple[float, float]:
    use = proposal.ship.tanks[proposal.tank_id].use if proposal.tank_id else "sea"
    return _WATER_KG_M3 if use in ("sea", "ballast", "fresh-water") else _OIL_KG_M3


def _of_drafts(proposal: Proposal) -> Iterator[str]:
    """Only those that were read together: an older draft may be from before the cargo."""
    fore, aft, *sides = (
        proposal.new.get(f"hull.draft_{place}") for place in ("fore", "aft", "port", "starboard")
    )
    if fore is None or aft is None:
        return
    length_m, trim_m = proposal.ship.particulars.lpp_m, fore.value - aft.value
    if is_unusual_trim(proposal.ship, trim_m):
        yield f"These drafts give a trim of {wording.trim(trim_m)}. Check forward and aft."
    if sides[0] and sides[1]:
        sag_m = (sides[0].value + sides[1].value - fore.value - aft.value) / 2
        if _exceeds(abs(sag_m), _MOST_SAG * length_m):
            bend = "sag" if sag_m > 0 else "hog"
            yield f"These drafts give a {bend} of {abs(sag_m):.2f} m. Check the drafts amidships."


def _far(proposal: Proposal, entry: ManualEntry, other: float, whose: str) -> str:
    return (
        f"{proposal.title} of {proposal.figure(entry.value)} is far from "
        f"{proposal.figure(other)} by {whose}. Check the figure and its unit."
    )


def _in_centimetres(typed_m: float) -> str:
    if typed_m < 1:
        return "Check the figure."
    return f"If you mean {typed_m:g} cm, enter {typed_m / 100:g}."


def _exceeds(figure: float, limit: float) -> bool:
    return round(figure - limit, 6) > 0
