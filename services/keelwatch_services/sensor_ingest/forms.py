"""Readings taken by hand, and the officer's own alarms."""

from collections.abc import Collection
from typing import cast

from keelwatch import wording
from keelwatch.cargo_figures.hydrometer import in_t_m3
from keelwatch.instruments.signals import check_signal, in_words
from keelwatch.live.own_alarms import alarm_in_words, checked_limit, describe, watchable
from keelwatch_contracts.own_alarms import SET_OWN_ALARM, SetOwnAlarm, Side
from keelwatch_contracts.readings import ENTER_READING, EnterReading
from keelwatch_runtime.entry_journal import Entry
from keelwatch_runtime.form import Fields, Forms, at_least_one, reading
from keelwatch_services.sensor_ingest.by_hand import by_hand

_DRAFTS = {
    "hull.draft_fore": "Draft forward",
    "hull.draft_port": "Draft amidships, port",
    "hull.draft_starboard": "Draft amidships, starboard",
    "hull.draft_aft": "Draft aft",
}
_WAVES = {
    "sea.wave_height": "Wave height",
    "sea.wave_period": "Wave period",
    "sea.wave_from": "Waves from",
}
_SIDES: tuple[Side, ...] = ("high", "low")


def dip(form: Fields) -> list[Entry]:
    tank = form.choice("tank", tuple(form.ship.tanks))
    level = form.choice("kind", ("ullage", "sounding"))
    if level == "ullage" and form.has("level"):
        with form.blaming("level"):
            form.ship.calibration(tank).sounding_from_dip(form.number("level"))
    quantities = {"level": level} | {each: each for each in ("temperature", "water", "oxygen")}
    entries = [
        reading(form, field, f"tank.{tank}.{quantity}", f"Tank {tank}, {quantity}")
        for field, quantity in quantities.items()
        if form.has(field)
    ]
    if form.has("density"):
        entries.append(_density(form, "density", f"tank.{tank}.density", f"Tank {tank}, density"))
    return at_least_one(entries)


def _density(form: Fields, field: str, signal: str, words: str) -> Entry:
    is_in_t_m3 = in_t_m3(form.number(field)) == form.number(field)
    return reading(form, field, signal, words, 1000 if is_in_t_m3 else 1)


def any_reading(form: Fields) -> list[Entry]:
    """Whatever a person can read in place of an instrument, and that has no form of its own."""
    name = _chosen_signal(form, by_hand(form.ship))
    unit = form.units.unit_for(check_signal(form.ship, name).kind.symbol)
    if unit == form.units.rate:
        form.amount("value")  # refuses 1,500
    return [reading(form, "value", name, wording.capitalised(in_words(name)), unit.size)]


def _chosen_signal(form: Fields, choices: Collection[str]) -> str:
    if not form.has("place"):
        raise form.error("place", "choose one.")
    if (name := f"{form.raw('place')}.{form.text('quantity')}") not in choices:
        raise form.error("quantity", "this is not measured there. Choose another.")
    return name


def drafts(form: Fields) -> list[Entry]:
    entries = [
        reading(form, name, name, words) for name, words in _DRAFTS.items() if form.has(name)
    ]
    if form.has("sea.density"):
        entries.append(_density(form, "sea.density", "sea.density", "Water density"))
    return at_least_one(entries)


def waves(form: Fields) -> list[Entry]:
    return at_least_one(
        [reading(form, name, name, words) for name, words in _WAVES.items() if form.has(name)]
    )


def heel(form: Fields) -> list[Entry]:
    """The side is asked for in words, since a forgotten minus sign would turn the list round."""
    if form.number("list_deg") < 0:
        raise form.error("list_deg", "write the angle with no minus sign, and choose the side.")
    is_upright = form.number("list_deg") == 0
    to_port = not is_upright and form.choice("side", ("port", "starboard")) == "port"
    entry = reading(form, "list_deg", "hull.heel", "List", -1 if to_port else 1)
    angle_deg = form.number("list_deg") * (-1 if to_port else 1)
    return [entry._replace(text=f"List: {wording.heel(angle_deg)}")]


def withdraw(form: Fields) -> list[Entry]:
    signal = form.raw("signal")
    check_signal(form.ship, signal)
    request = EnterReading(time=form.time, signal=signal, value=None, operator=form.operator)
    return [Entry(ENTER_READING, request, f"Entry for {in_words(signal)} withdrawn")]


def own_alarm(form: Fields) -> list[Entry]:
    name = _chosen_signal(form, choices := watchable(form.ship))
    limits: dict[Side, float] = {}
    for side in filter(form.has, _SIDES):
        with form.blaming(side):
            is_pressure = name.endswith(".pressure")
            number = form.measure(side, form.units.pressure) if is_pressure else form.number(side)
            limits[side] = checked_limit(choices[name], side, number)
    if not limits:
        raise form.error("high", "fill in this limit, the other, or both.")
    high, low = limits.get("high"), limits.get("low")
    order = SetOwnAlarm(time=form.time, operator=form.operator, signal=name, high=high, low=low)
    words = "; ".join(alarm_in_words(name, side, limit) for side, limit in limits.items())
    return [Entry(SET_OWN_ALARM, order, f"Own alarm set: {words}")]


def remove_own_alarm(form: Fields) -> list[Entry]:
    name, side = form.raw("signal"), cast(Side, form.choice("side", _SIDES))
    try:
        words = describe(name).words
    except ValueError as error:
        raise form.error("signal", str(error)) from error
    order = SetOwnAlarm(time=form.time, operator=form.operator, signal=name, remove=(side,))
    return [Entry(SET_OWN_ALARM, order, f"Own alarm removed: {words}, {side}")]


FORMS = Forms(
    asks=(ENTER_READING, SET_OWN_ALARM),
    by_name={
        "dip": dip,
        "drafts": drafts,
        "waves": waves,
        "heel": heel,
        "reading": any_reading,
        "withdraw": withdraw,
        "own-alarm": own_alarm,
        "remove-own-alarm": remove_own_alarm,
    },
)
