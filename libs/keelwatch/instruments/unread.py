"""Counting sound input that is not read, such as sentences of an unknown kind."""

from collections.abc import Mapping

_MOST_NAMES, _LONGEST_NAME = 40, 24  # the counts of every source must fit in one message


def count_unread(counts: dict[str, int], name: str) -> None:
    name = name[:_LONGEST_NAME]
    if name not in counts and len(counts) >= _MOST_NAMES:
        name = "others"
    counts[name] = counts.get(name, 0) + 1


def unread_in_words(counts: Mapping[str, int]) -> str:
    """Such as "GSV (426), ZDA (142)", the commonest first."""
    return ", ".join(f"{name} ({n})" for name, n in sorted(counts.items(), key=lambda c: -c[1]))
