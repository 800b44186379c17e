"""Writes the table of codes in docs/alarms.md from the rules."""

from pathlib import Path

from keelwatch_services.alarm_logic.runner import alarm_kinds, installed_rules

PAGE = Path(__file__).parents[2] / "docs/alarms.md"
_MARK = "<!-- Written by ./task docs from the rules. -->\n"


def page():
    lines = ["", "| Code | Priority | Delay | Meaning | What to do |", "|---|---|---|---|---|"]
    for code, kind in sorted(alarm_kinds(installed_rules().values()).items()):
        priority = f"{kind.priority}, latching" if kind.latching else kind.priority
        delay = f"{kind.on_delay_s:g} s" if kind.on_delay_s else ""
        lines.append(f"| `{code}` | {priority} | {delay} | {kind.meaning} | {kind.advice} |")
    return PAGE.read_text().partition(_MARK)[0] + _MARK + "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page())
