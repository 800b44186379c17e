"""Figures as a mate would say them."""

from collections.abc import Iterable, Sequence


def duration(seconds: float) -> str:
    """Such as '45 s', '12 min' or '3 h 05 min'."""
    if seconds < 90:
        return f"{seconds:.0f} s"
    minutes = round(seconds / 60)
    if minutes < 90:
        return f"{minutes} min"
    if minutes < 48 * 60:
        return f"{minutes // 60} h {minutes % 60:02d} min"
    return f"{minutes / 1440:.0f} days"


def trim(trim_m: float) -> str:
    """Such as '1.20 m by the stern'."""
    if abs(trim_m) < 0.005:
        return "even keel"
    return f"{abs(trim_m):.2f} m by the {'stern' if trim_m < 0 else 'head'}"


def heel(heel_deg: float) -> str:
    """Such as '2.5° to port'."""
    if abs(heel_deg) < 0.05:
        return "upright"
    return f"{abs(heel_deg):.1f}° to {'port' if heel_deg < 0 else 'starboard'}"


def each_once(notes: Iterable[tuple[str, str]]) -> list[str]:
    """From pairs of an id and a note: each note once, after the ids that have it."""
    ids_by_note: dict[str, list[str]] = {}
    for id, note in notes:
        ids_by_note.setdefault(note, []).append(id)
    return [f"{', '.join(ids)}: {note}" for note, ids in ids_by_note.items()]


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the rest alone, so that "tank 3P" keeps its id."""
    return text[:1].upper() + text[1:]


def verdict(word: str, not_assessed: Sequence[str]) -> str:
    """Never a bare 'within limits' while a limit could not be checked."""
    return f"{word}; not assessed: {', '.join(not_assessed)}" if not_assessed else word


def also(names: Sequence[str]) -> str:
    """The other holds or tanks that fail a criterion, or nothing."""
    return f"also {'; '.join(name[0].lower() + name[1:] for name in names)}" if names else ""


def zone(name: str) -> str:
    """A load-line zone, such as "winter North Atlantic"."""
    return name.replace("-north-atlantic", " North Atlantic")
