"""Writes the table of domain metrics in docs/metrics.md."""

from pathlib import Path

from keelwatch_runtime.metrics import installed_metrics

PAGE = Path(__file__).parents[2] / "docs/metrics.md"
_MARK = "<!-- Written by ./task docs from the code. -->\n"


def page():
    lines = ["", "| Topic | Gauge | Labels | Meaning |", "|---|---|---|---|"]
    for _, metrics in installed_metrics().plugins:
        for name, (meaning, *labels) in metrics.gauges.items():
            lines.append(f"| {metrics.topic.name} | `{name}` | {', '.join(labels)} | {meaning} |")
    return PAGE.read_text().partition(_MARK)[0] + _MARK + "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page())
