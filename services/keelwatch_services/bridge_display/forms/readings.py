"""Readings taken by hand."""

from keelwatch.errors import InputError
from keelwatch.instruments.signals import check_signal
from keelwatch_contracts.readings import ENTER_READING, EnterReading
from keelwatch_runtime.entry_journal import Entry
from keelwatch_services.bridge_display.forms.fields import Fields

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
_DENSEST_T_M3 = 2.0


def dip(form: Fields) -> list[Entry]:
    tank = form.choice("tank", tuple(form.ship.tanks))
    level = form.choice("kind", ("ullage", "sounding"))
    quantities = {"level": level, "temperature": "temperature", "water": "water"}
    return _some(
        [
            reading(form, field, f"tank.{tank}.{quantity}", f"Tank {tank}, {quantity}")
            for field, quantity in quantities.items()
            if form.has(field)
        ]
    )


def drafts(form: Fields) -> list[Entry]:
    entries = [
        reading(form, name, name, words) for name, words in _DRAFTS.items() if form.has(name)
    ]
    if form.has("sea.density"):
        # Hydrometers are marked either way, and the two cannot be mistaken for each other.
        scale = 1000 if form.number("sea.density") < _DENSEST_T_M3 else 1
        entries.append(reading(form, "sea.density", "sea.density", "Water density", scale))
    return _some(entries)


def waves(form: Fields) -> list[Entry]:
    return _some(
        [reading(form, name, name, words) for name, words in _WAVES.items() if form.has(name)]
    )


def withdraw(form: Fields) -> list[Entry]:
    signal = form.raw("signal")
    check_signal(form.ship, signal)
    request = EnterReading(time=form.time, signal=signal, value=None, operator=form.operator)
    return [Entry(ENTER_READING, request, f"Entry for {signal} withdrawn")]


def reading(form: Fields, field: str, name: str, words: str, scale: float = 1) -> Entry:
    """Checked here as well as by sensor-ingest, so that one bad figure stops the whole form."""
    value = form.number(field) * scale
    with form.blaming(field):
        signal = check_signal(form.ship, name)
    if problem := signal.problem(value):
        raise form.error(field, f"{problem}. Check the figure and its unit.")
    request = EnterReading(time=form.time, signal=name, value=value, operator=form.operator)
    return Entry(ENTER_READING, request, f"{words}: {value:g} {signal.kind.unit}")


def _some(entries: list[Entry]) -> list[Entry]:
    if not entries:
        raise InputError("nothing is filled in.")
    return entries
