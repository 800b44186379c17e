"""What is wrong with the inputs, in few sentences."""

from collections import defaultdict

_MOST_NAMED = 8


class Notes:
    """Tanks or holds with the same fault share one sentence."""

    def __init__(self) -> None:
        self._ids: dict[tuple[str, str], list[str]] = defaultdict(list)

    def add(self, kind: str, id: str, fault: str) -> None:
        self._ids[kind, fault.replace(f"{kind}.{id}.", "")].append(id)

    def sentences(self) -> list[str]:
        sentences = []
        for (kind, fault), ids in self._ids.items():
            more = f" and {len(ids) - _MOST_NAMED} more" if len(ids) > _MOST_NAMED else ""
            names = ", ".join(ids[:_MOST_NAMED]) + more
            sentences.append(f"{kind}{'s' * (len(ids) > 1)} {names}: {fault}")
        return sentences
