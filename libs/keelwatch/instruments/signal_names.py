"""Which signal a vendor's description means, such as "No.1 COT (P) ullage".

"1P pump pressure" names a tank and a pressure, and is not the tank's pressure. No list of such
words is complete, so a description counts only if each of its words is understood.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from keelwatch.instruments.signals import KINDS, TEMPERATURES
from keelwatch.ship import Ship
from keelwatch.tables.layout.names import without_dots

# What is set, or said about a reading, is not the reading.
_NO_READING = re.compile(
    r"\b(set|set ?point|sp|limit|threshold|spare|reserved|offset|raw|rate|volume|vol|mass|weight"
    r"|percent|pct|hysteresis|delay|corrected|max|min|ack|test)\b"
)
# A flag's word, and what the flag reads when the value is good. None: the word does not say.
_FLAGS = {
    r"\b(not (valid|ok)|invalid|fault|faulty|error|err|fail|failed|failure|bad)\b": 0,
    r"\b(valid|ok|healthy|good)\b": 1,
    r"\b(status|quality|validity)\b": None,
}
_SWITCH = r"(?=.*\b(alarm|switch|detector)\b)"
_INGRESS = r"(?=.*\b(water|ingress|wids|wias)\b)"
_OF_PARTS = {
    "overfill_switch": rf"\b(overfill|hhla|lshh|lahh)\b|^{_SWITCH}.*\b(high high|hi hi|hh)\b",
    "high_switch": r"\b(high|hi) (level )?(switch|alarm)|\b(hla|lsh|lah)\b",
    "water": r"free water|water (level|interface|bottom)|interface",
    "bilge": r"bilge",
    "ullage": r"\bull(age)?\b",
    "sounding": r"sounding|innage|level",
    "temperature": r"\btemp",
    "pressure": r"\bpress",
    "oxygen": r"\boxygen\b",
    "density": r"\bdens",
    "flow": r"\bflow",
}
_OF_HOLDS = {
    "water_low": rf"^{_SWITCH}{_INGRESS}(?!.*\b(high|upper|main)\b).*\b(pre|low|lower)\b",
    "water_high": rf"^{_SWITCH}{_INGRESS}(?!.*\b(pre|low|lower)\b).*\b(high|upper|main)\b",
}
_OF_SHIP = {
    "hull.draft_fore": r"(?=.*dra(f|ugh)t).*\b(fore|fwd|forward|bow)\b",
    "hull.draft_aft": r"(?=.*dra(f|ugh)t).*\b(aft|stern)\b",
    "hull.draft_port": r"(?=.*dra(f|ugh)t).*\b(port|p)\b",
    "hull.draft_starboard": r"(?=.*dra(f|ugh)t).*\b(starboard|stbd|s)\b",
    "hull.trim": r"\btrim\b",
    "hull.heel": r"\b(heel|list)\b",
}
_INERT_GAS = re.compile(r"^(?!.*\b(tank|tk|cot|slop|\d+ [psc])\b).*\b(inert|ig|igs)\b")
_HEIGHTS = {
    "bottom": 1,
    "bot": 1,
    "btm": 1,
    "lower": 2,
    "middle": 3,
    "mid": 3,
    "upper": 4,
    "top": 5,
}
_OWN_TEMPERATURE = re.compile(r"\b(?:sensor|gauge|transmitter) temp\w*")  # of its electronics?
_NUMBERED = re.compile(r"\b(temp\w*)(?: (?:sensor|element|point|spot|no|t))* (\d+)\b")

_LEVEL_WORDS = "level ullage sounding innage radar liquid product"
_SWITCH_WORDS = "alarm switch detector level high independent active"
_GAS_WORDS = "inert gas ig igs vapour vapor vap space"
_INGRESS_WORDS = f"{_SWITCH_WORDS} water ingress wids wias detection pre low lower upper main"
# The words that may stand with each quantity, besides those of any reading and the part's name.
_OWN_WORDS = {
    "overfill_switch": f"{_SWITCH_WORDS} overfill hhla lshh lahh",
    "high_switch": _SWITCH_WORDS,
    "water_low": _INGRESS_WORDS,
    "water_high": _INGRESS_WORDS,
    "water": "free water level interface bottom depth",
    "bilge": "bilge well level sounding water",
    "ullage": _LEVEL_WORDS,
    "sounding": _LEVEL_WORDS,
    "temperature": f"temp temperature liquid product element point spot {' '.join(_HEIGHTS)}",
    "pressure": f"press pressure {_GAS_WORDS}",
    "oxygen": f"oxygen content concentration analyser analyzer level {_GAS_WORDS}",
    "density": "dens density liquid product",
    "flow": "flow flowrate rate meter flowmeter",
    "inert_gas": "main deck line supply system",
    "hull": "draft draught fore forward stern midship midships amidships trim heel list angle "
    "ship vessel inclinometer",
}
_ANY_READING = (
    "tank cargo manifold hold port starboard stbd centre center side wing number value reading "
    "measured measurement actual current average mean gauge sensor transmitter indication "
    "mbar mbarg barg psig kpag degc degf degrees metres meters"
)
# Short words pass as parts of a tag, such as LT or PV, unless they are here.
_OTHER_THINGS = re.compile(
    r"\b(pumps?|pmp|cop|vapou?r|vap|gas|air|line|pipe|steam|coil|heat\w*|hyd\w*|valve|vlv|motor|fan"
    r"|in|out|inlet|outlet|suction|discharge|ambient|sea|ref|reference|height|hi|high|lo|low|hh|ll"
    r"|alarm|alm|switch|dp|diff\w*|raw|cal|adc|ma|pcb|cpu|box|top|bot|btm|press\w*|temp\w*)\b"
)
_SIDES = {"port": "p", "starboard": "s", "stbd": "s", "centre": "c", "center": "c"}
_PADDING = {"no", "tank", "tk", "cot", "cargo", "oil"}
_OTHER_USES = {
    "ballast": {"wb", "wbt", "ballast"},
    "fuel": {"fo", "hfo", "mgo", "mdo", "fuel"},
    "fresh-water": {"fw", "fwt", "fresh"},
    "slop": {"slop"},
}
_WATER_USES = ("ballast", "fresh-water")
_SHORTEST_WORD = 4


class Meaning(NamedTuple):
    signal: str | None = None
    question: str | None = None  # why it is left out, though it may be a signal
    height: int | None = None  # of a temperature sensor, from 1 at the bottom to 5 at the top
    flag_of: str | None = None  # it says whether this signal is valid,
    good_when: int | None = None  # and reads this when it is


def signal_for(ship: Ship, stated: str, description: str) -> str | None:
    """None if it is nothing that Keelwatch reads. Raises ValueError if it could be two things."""
    return meaning_of(ship, stated, description).signal


def meaning_of(ship: Ship, stated: str, description: str) -> Meaning:
    """Raises ValueError if it could be two things."""
    groups = {kind.partition(".")[0] for kind in KINDS} | {"custom"}
    if "." in stated and stated.partition(".")[0] in groups:
        return Meaning(stated)
    text = " ".join(_words(_without_figures(description)))
    if _NO_READING.search(text.replace("flow rate", "flow")) or stated == "-":
        return Meaning()
    for pattern, good_when in _FLAGS.items():
        if re.search(pattern, text):
            rest = re.sub("|".join([*_FLAGS, r"\b(bit|flag|data|signal|alarm)\b"]), "", text)
            if not _quantity(rest):
                rest = re.sub(r"\b(gauge|radar)\b", "level", rest)
            try:
                return Meaning(flag_of=_reading(ship, rest).signal, good_when=good_when)
            except ValueError:
                return Meaning()
    return _reading(ship, text)


def _without_figures(description: str) -> str:
    """So that "98 %" or "0.5 m" is not taken for a tank's number."""
    replacements = [
        (r"(?<![a-z])o[2₂](?!\d)", " oxygen "),
        (r"\b98 ?%(?=.*(alarm|switch))|(?<=alarm) \(?98 ?%", " overfill "),
        (r"\b9\d ?%|\b(at|@) ?15 ?°?c?\b", " "),
    ]
    if "hold" in description.casefold():  # the detectors' heights in SOLAS XII/12
        replacements += [
            (r"(?<![\d.,])0[.,]50? ?m\b|\bprealarm\b", " lower alarm "),
            (r"(?<![\d.,])2([.,]0+)? ?m\b", " upper alarm "),
        ]
    for pattern, words in replacements:
        description = re.sub(pattern, words, description, flags=re.IGNORECASE)
    return description


def _quantity(text: str) -> str | None:
    patterns = (_OF_HOLDS if "hold" in text.split() else {}) | _OF_PARTS
    if "oxygen" in text.split():  # "oxygen level" is no level
        return "oxygen"
    return next((name for name, pattern in patterns.items() if re.search(pattern, text)), None)


def _reading(ship: Ship, text: str) -> Meaning:
    quantity, number = _quantity(text), None
    if quantity == "temperature" and (numbered := _NUMBERED.search(text)):
        rest = _NUMBERED.sub(r"\1", text)
        if _owners(ship, rest.split()):  # or the number was the tank's
            text, number = rest, int(numbered[2])
    words, known = text.split(), f"{_ANY_READING} {_OWN_WORDS.get(quantity or 'hull')}"
    owners = _owners(ship, words) if quantity else {}
    if quantity == "water" and "water level" in text and _hold_only_water(ship, owners):
        quantity = "sounding"
    signals = [f"{g}.{id}.{quantity}" for g, id in owners if f"{g}.*.{quantity}" in KINDS]
    if not quantity:
        signals = [name for name, pattern in _OF_SHIP.items() if re.search(pattern, text)]
    elif not owners and quantity in ("pressure", "oxygen") and _INERT_GAS.search(text):
        signals, known = [f"inert_gas.{quantity}"], f"{known} {_OWN_WORDS['inert_gas']}"
    if not signals:
        return Meaning()
    understood = set(known.split()).union(*owners.values())
    if signals[0].startswith("manifold."):
        understood -= set(_GAS_WORDS.split()).difference(*owners.values())  # the vapour return
    strange = [word for word in words if word not in understood]
    if _OTHER_THINGS.search(" ".join(strange)):
        return Meaning()
    if len(signals) > 1:
        raise ValueError(f"it could be {' or '.join(signals[:3])}. Say which in a column 'Signal'")
    unknown = [word for word in strange if len(word) >= _SHORTEST_WORD and word.isalpha()]
    if unknown := unknown or _OWN_TEMPERATURE.findall(text):
        question = f"is it {signals[0]}, though it says '{unknown[0]}'?"
        return Meaning(question=f"{question} If so, write that in a column 'Signal'")
    if quantity == "temperature":
        return _temperature(signals[0], number, set(words).difference(*owners.values()))
    return Meaning(signals[0])


def _hold_only_water(ship: Ship, owners: Iterable[tuple[str, str]]) -> bool:
    return all(group == "tank" and ship.tanks[id].use in _WATER_USES for group, id in owners)


def _temperature(signal: str, number: int | None, words: set[str]) -> Meaning:
    if heights := [_HEIGHTS[word] for word in words if word in _HEIGHTS]:
        return Meaning(f"{signal}_{max(heights)}", height=max(heights))
    if number is None:
        return Meaning(signal)
    if 1 <= number <= len(TEMPERATURES):
        return Meaning(f"{signal}_{number}")
    return Meaning(question="a tank's sensors count from 1 to 5. Choose five, in a column 'Signal'")


def _words(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", without_dots(text))
    words = re.findall(r"\d+|[^\W\d_]+", text.casefold())
    return [word.lstrip("0") or "0" for word in words]


def _owners(ship: Ship, words: list[str]) -> dict[tuple[str, str], set[str]]:
    """The parts whose id or name stands in the words, each with the words that go with it.

    The longest name wins.
    """

    def bare(spelt: list[str]) -> str:
        return f" {' '.join(_SIDES.get(w, w) for w in spelt if w not in _PADDING)} "

    said = {use for use, marks in _OTHER_USES.items() if marks & set(words)}
    said |= {"cargo"} if {"cot", "cargo"} & set(words) else set()
    wanted = {group for group in ("manifold", "hold") if group in words}
    found: dict[tuple[str, str], int] = {}
    own_words: dict[tuple[str, str], set[str]] = {}
    for group in wanted or ("tank", "manifold", "hold"):
        for part in getattr(ship.particulars, f"{group}s"):
            if group == "tank" and said and part.use not in said:
                continue  # ballast tank 1P is not cargo tank 1P
            names = [_words(name) for name in (part.id, getattr(part, "name", None)) if name]
            for name in names:
                if (spelt := bare(name)).strip() and spelt in bare(words):
                    found[group, part.id] = max(len(spelt), found.get((group, part.id), 0))
            use = getattr(part, "use", "")
            water = ["water"] if use in _WATER_USES else []
            own_words[group, part.id] = set(water).union(_OTHER_USES.get(use, ()), *names)
    return {owner: own_words[owner] for owner, n in found.items() if n == max(found.values())}
