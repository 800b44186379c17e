"""Writes the table in docs/limits.md."""

import math
from pathlib import Path

from keelwatch.limits import LIMITS

PAGE = Path(__file__).parents[2] / "docs/limits.md"
_MARK = "<!-- Written by ./task docs from the code. -->\n"


def page():
    lines = ["", "| Code | What | Must be | Clause |", "|---|---|---|---|"]
    for code, name, bound, value, unit, clause in LIMITS:
        figure = f"{value:g}{'' if unit == '°' else ' '}{unit}"
        figure = "its given figure" if math.isnan(value) else figure
        lines.append(f"| `{code}` | {name} | {bound} {figure} | {clause} |")
    return PAGE.read_text().partition(_MARK)[0] + _MARK + "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page())
