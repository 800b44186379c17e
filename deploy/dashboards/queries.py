"""PromQL. Nothing that a user has named is ever put into a query."""

from collections.abc import Callable, Iterable

SHIP = 'ship="$ship"'
SERVICES = f'job="keelwatch",{SHIP}'
KNOTS = "* 3600 / 1852"  # from metres a second


def fresh(name: str, *matchers: str) -> str:
    """Prometheus drops a series that a scrape lacks. But after a restart of its own it would
    repeat the last value for five minutes, so a recent sample is asked for as well."""
    series = f"{name}{{{','.join(matchers)}}}" if matchers else name
    return f"({series} and last_over_time({series}[30s]))"


def now(name: str, *matchers: str, by: str = "") -> str:
    """One of the chosen ship's gauges, with only the labels in `by`."""
    return f"max by ({by}) {fresh(f'keelwatch_{name}', SHIP, *matchers)}"


def ashore(name: str, *matchers: str, by: str = "ship") -> str:
    """One of fleet-monitor's gauges, however many monitors run."""
    return f"max by ({by}) {fresh(f'keelwatch_fleet_{name}', *matchers)}"


def coded(gauge: Callable[[str], str], label: str, words: Iterable[str]) -> str:
    """For a gauge whose label holds a word: the word's place among `words`, counted from 1.

    Grafana colours numbers, and not labels. `gauge` makes the query for one matcher.
    """
    matchers = (f'{label}="{word}"' for word in words)
    choices = [f"{gauge(matcher)} * {number}" for number, matcher in enumerate(matchers, 1)]
    return " or ".join(reversed(choices))  # the last word wins


def or_unknown(figures: str, everyone: str) -> str:
    """Keeps a place, which reads "No data", for each of `everyone` that has no figure."""
    return f"{figures} or {everyone} * NaN"


def or_none(rows: str, working: str, label: str) -> str:
    """One row that says "none", if there are no `rows` and yet their source is `working`."""
    return f'{rows} or on () label_replace({working}, "{label}", "none", "", "")'
