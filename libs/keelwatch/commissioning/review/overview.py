"""The whole review for the page: the particulars, each part of the book, and the tanks."""

from functools import reduce
from typing import Any, get_args

from keelwatch.commissioning.books.facts import Use
from keelwatch.commissioning.review import meanings
from keelwatch.commissioning.review.arrangement import arrangement
from keelwatch.commissioning.review.session import Review
from keelwatch.commissioning.review.settings_file import PARTICULARS, examples
from keelwatch.ship.particulars import Particulars

VOCABULARY = {
    "kinds": meanings.KINDS,
    "columns": meanings.COLUMNS,
    "questions": {key: each._asdict() for key, each in meanings.QUESTIONS.items()},
    "uses": get_args(Use),
    "types": get_args(Particulars.model_fields["type"].annotation),
}


def overview(review: Review) -> dict[str, Any]:
    ship, likes = review.ship.particulars, dict[tuple[str, ...], int]()
    unset = examples(review.ship)
    return {
        "ship": ship.model_dump(include={"name", "lpp_m", "breadth_m", "depth_m", "frames"}),
        "has_examples": bool(unset),
        "particulars": [
            {
                **each._asdict(),
                "value": None if each.key in unset else reduce(_part_of, each.key.split("."), ship),
            }
            for each in PARTICULARS
        ],
        "parts": [
            {
                "id": part.id,
                "name": part.name,
                "file": part.file,
                "known_as": part.known_as,
                "like": likes.setdefault(part.like, len(likes)),
                "outcome": part.outcome,
                "kind": part.kind,
                "tank": part.tank,
            }
            for part in review.book.parts
        ],
        "warnings": review.book.warnings,
        "tanks": arrangement(review),
        "is_written": review.is_written,
        "can_undo": review.can_undo,
    }


def _part_of(whole: Any, key: str) -> Any:
    return whole and getattr(whole, key)
