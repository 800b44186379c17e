"""Which signal a vendor's description means, such as "No.1 COT (P) ullage"."""

import re

from keelwatch.instruments.signals import KINDS
from keelwatch.ship import Ship

# What is set, or said about a reading, is not the reading.
_NO_READING = re.compile(
    r"\b(set ?point|sp|limit|threshold|status|quality|fault|error|spare|reserved|offset|raw|rate"
    r"|volume|mass|weight|percent|hysteresis|delay|corrected|max|min)\b"
)
_OF_PARTS = {
    "high_switch": r"\bhigh (level )?(switch|alarm)|\bhla\b|\blsh\b",
    "water": r"free water|water (level|interface|bottom)|interface",
    "bilge": r"bilge",
    "ullage": r"\bull(age)?\b",
    "sounding": r"sounding|innage|level",
    "temperature": r"\btemp",
    "pressure": r"\bpress",
    "density": r"\bdens",
    "flow": r"\bflow",
}
_OF_HULL = {
    "hull.draft_fore": r"(?=.*dra(f|ugh)t).*\b(fore|fwd|forward|bow)\b",
    "hull.draft_aft": r"(?=.*dra(f|ugh)t).*\b(aft|stern)\b",
    "hull.draft_port": r"(?=.*dra(f|ugh)t).*\b(port|p)\b",
    "hull.draft_starboard": r"(?=.*dra(f|ugh)t).*\b(starboard|stbd|s)\b",
    "hull.trim": r"\btrim\b",
    "hull.heel": r"\b(heel|list)\b",
}
_SIDES = {"port": "p", "starboard": "s", "stbd": "s", "centre": "c", "center": "c"}
_PADDING = {"no", "tank", "tk", "cot", "cargo", "oil"}
_OTHER_USES = {
    "ballast": {"wb", "wbt", "ballast"},
    "fuel": {"fo", "hfo", "mgo", "mdo", "fuel"},
    "fresh-water": {"fw", "fwt", "fresh"},
    "slop": {"slop"},
}


def signal_for(ship: Ship, stated: str, description: str) -> str | None:
    """None if it is nothing that Keelwatch reads. Raises ValueError if it could be two things."""
    groups = {kind.partition(".")[0] for kind in KINDS} | {"custom"}
    if "." in stated and stated.partition(".")[0] in groups:
        return stated
    text = " ".join(_words(description))
    if _NO_READING.search(text.replace("flow rate", "flow")) or stated == "-":
        return None
    quantity = next((name for name, pattern in _OF_PARTS.items() if re.search(pattern, text)), None)
    if re.search(r"alarm|switch|overfill|\b(high|low)\b", text) and (
        quantity != "high_switch" or re.search(r"high high|overfill|press|temp", text)
    ):
        return None
    owners = _owners(ship, _words(description)) if quantity else []
    signals = [f"{g}.{id}.{quantity}" for g, id in owners if f"{g}.*.{quantity}" in KINDS]
    if not signals and not quantity:
        signals = [name for name, pattern in _OF_HULL.items() if re.search(pattern, text)]
    if len(signals) > 1:
        raise ValueError(f"it could be {' or '.join(signals[:3])}. Say which in a column 'Signal'")
    return signals[0] if signals else None


def _words(text: str) -> list[str]:
    words = re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold())
    return [word.lstrip("0") or "0" for word in words]


def _owners(ship: Ship, words: list[str]) -> list[tuple[str, str]]:
    """The parts whose id or name stands in the words. The longest name wins."""

    def bare(spelt: list[str]) -> str:
        return f" {' '.join(_SIDES.get(w, w) for w in spelt if w not in _PADDING)} "

    said = {use for use, marks in _OTHER_USES.items() if marks & set(words)}
    said |= {"cargo"} if {"cot", "cargo"} & set(words) else set()
    wanted = {group for group in ("manifold", "hold") if group in words}
    found: dict[tuple[str, str], int] = {}
    for group in wanted or ("tank", "manifold", "hold"):
        for part in getattr(ship.particulars, f"{group}s"):
            if group == "tank" and said and part.use not in said:
                continue  # ballast tank 1P is not cargo tank 1P
            for name in filter(None, (part.id, getattr(part, "name", None))):
                if (spelt := bare(_words(name))).strip() and spelt in bare(words):
                    found[group, part.id] = max(len(spelt), found.get((group, part.id), 0))
    return [owner for owner, length in found.items() if length == max(found.values())]
