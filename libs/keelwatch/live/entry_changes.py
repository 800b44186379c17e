"""What an entry by hand changes, in words and in volumes."""

from statistics import fmean

from keelwatch import wording
from keelwatch.live.entry_doubts import Proposal
from keelwatch.live.known_readings import KnownReadings, as_sounding_m
from keelwatch.live.tanks.contents import Contents, plain_contents, planned_contents
from keelwatch_contracts.readings import ManualEntry

_STANDARD_C = 15.0


def change_in_words(proposal: Proposal, entry: ManualEntry | None) -> str:
    """With no entry, the one that stands is withdrawn."""
    if entry and entry.superseded:
        return _as_check(proposal, entry)
    if entry:
        was = proposal.before.value(entry.signal)
        words = f"{proposal.title} is now {proposal.figure(entry.value)}"
        words += "" if was is None else f" (was {proposal.figure(was)})"
    else:
        words = f"{proposal.title} is no longer entered by hand"
    return ". ".join(filter(None, [words, _effect(proposal)]))


def _as_check(proposal: Proposal, entry: ManualEntry) -> str:
    def said(value: float) -> str:
        if not (proposal.tank_id and proposal.is_level):
            return proposal.figure(value)
        sounding_m = as_sounding_m(proposal.ship, entry.signal, value)
        volume_m3 = proposal.after.volume_m3(proposal.tank_id, sounding_m)
        return f"{proposal.figure(value)} ({_amount(volume_m3, 'm³')})"

    return (
        f"{proposal.title} is {said(entry.value)} by hand, and {said(proposal.by_gauge(entry))} "
        "by its gauge, which stays in use"
    )


def _effect(proposal: Proposal) -> str | None:
    quantity, tank_id = proposal.signal.quantity, proposal.tank_id
    both = proposal.before, proposal.after
    if quantity in ("draft_fore", "draft_aft"):
        trim_m = proposal.after.trim_by_drafts_m()
        return None if trim_m is None else f"The trim by the drafts is {wording.trim(trim_m)}"
    if tank_id is None:
        return None
    if proposal.is_level:
        return _from_to("The volume is", "m³", *(_liquid_m3(each, tank_id) for each in both))
    if quantity == "water":
        water = _from_to("Water is", "m³", *(_water_m3(each, tank_id) for each in both))
        cargo = _from_to("cargo is", "m³", *(_cargo_m3(each, tank_id) for each in both))
        return f"{water}, and {cargo}"
    if quantity == "density" or quantity.startswith("temperature"):
        was, now = (_contents(proposal, each, tank_id) for each in both)
        if quantity != "density" and now.standard_volume_m3 is not None:
            volumes_m3 = was.standard_volume_m3, now.standard_volume_m3
            return _from_to("The volume at 15 °C is", "m³", *volumes_m3)
        if quantity == "density" and now.mass_t is not None:
            return _from_to("The mass is", "t", was.mass_t, now.mass_t)
    return None


def _liquid_m3(known: KnownReadings, tank_id: str) -> float | None:
    return known.volume_m3(tank_id, known.sounding_m(tank_id))


def _water_m3(known: KnownReadings, tank_id: str) -> float | None:
    water_m = known.value(f"tank.{tank_id}.water")
    return known.volume_m3(tank_id, water_m) if water_m else 0.0


def _cargo_m3(known: KnownReadings, tank_id: str) -> float | None:
    liquid_m3, water_m3 = _liquid_m3(known, tank_id), _water_m3(known, tank_id)
    return None if liquid_m3 is None or water_m3 is None else max(liquid_m3 - water_m3, 0.0)


def _contents(proposal: Proposal, known: KnownReadings, tank_id: str) -> Contents:
    liquid_m3, cargo_m3 = _liquid_m3(known, tank_id), _cargo_m3(known, tank_id)
    if liquid_m3 is None or cargo_m3 is None:
        return Contents()
    density_kg_m3, water_m3 = known.value(f"tank.{tank_id}.density"), liquid_m3 - cargo_m3
    if (plan := proposal.plan) is None:
        return plain_contents(proposal.ship.tanks[tank_id], density_kg_m3, liquid_m3, water_m3)
    planned_c = _STANDARD_C if plan.loading_temperature_c is None else plan.loading_temperature_c
    temperature_c = fmean(known.temperatures_c(tank_id) or [planned_c])
    density_kg_m3 = density_kg_m3 or plan.density_kg_m3
    return planned_contents(plan, density_kg_m3, temperature_c, liquid_m3, water_m3)


def _from_to(words: str, unit: str, was: float | None, now: float | None) -> str:
    if now is None and was is None:
        return f"{words} {_amount(now, unit)}"
    return f"{words} {_amount(now, unit)} (was {_amount(was, unit)})"


def _amount(figure: float | None, unit: str) -> str:
    if figure is None:
        return "unknown"
    return f"{figure:z.{1 if 0 < figure < 10 else 0}f} {unit}"
