"""Cargo tanks."""

from grafana_foundation_sdk.models.dashboard import Dashboard

from deploy.dashboards import looks
from deploy.dashboards.board import ship_board
from deploy.dashboards.looks import ALARM, PLAIN, WARNING, Look
from deploy.dashboards.panels import bars, history, stat, table
from deploy.dashboards.queries import coded, now, or_unknown

_CARGO, _OTHER = 'use=~"cargo|slop"', 'use!~"cargo|slop"'
_TIME_TO_GO = Look("dtdhms", steps={300: WARNING, 900: PLAIN}, below=ALARM)
_TEMPERATURE = Look("celsius", 1)
_ALL_KNOWN = "No data unless every cargo tank is known."


def _each(name: str, *matchers: str, use: str = _CARGO) -> str:
    return now(f"tank_{name}", use, *matchers, by="tank")


def _total(name: str) -> str:
    """A sum that lacks a tank would look like less cargo."""
    return f"sum({or_unknown(_each(name), _each('capacity_cubic_meters'))})"


def _fills(use: str) -> dict[str, str]:
    fills, everyone = _each("fill_ratio", use=use), _each("capacity_cubic_meters", use=use)
    return {"{{tank}}": or_unknown(fills, everyone)}


def build() -> Dashboard:
    rate = "rate_cubic_meters_per_second"
    rates, pressures = f"{_each(rate)} * 3600", f"{_each('pressure_pascals')} / 1000"
    to_98, to_target = (_each("time_to_go_seconds", f'level="{to}"') for to in ("98", "target"))
    quality = coded(lambda word: _each("quality", word), "quality", looks.QUALITIES)
    unknown = f"count({_each('capacity_cubic_meters')} unless {_each('fill_ratio')})"
    high = _each("pressure_limit_pascals", 'bound="high"')
    low = _each("pressure_limit_pascals", 'bound="low"')
    pressure = _each("pressure_pascals")
    manifold, limit = (
        now(f"manifold_pressure_{name}", by="manifold") for name in ("pascals", "limit_pascals")
    )
    flows = now("manifold_flow_cubic_meters_per_second", by="manifold")
    columns = {
        "Quality": (quality, Look.of_words(looks.QUALITIES)),
        "Fill": (_each("fill_ratio"), looks.FILL),
        "Ullage": (_each("ullage_meters"), looks.METRES),
        "Volume": (_each("volume_cubic_meters"), looks.CUBIC_METRES),
        "Mass": (_each("mass_tonnes"), looks.TONNES),
        "Rate": (rates, looks.FLOW),
        "To target": (to_target, _TIME_TO_GO),
        "To 98 %": (to_98, _TIME_TO_GO),
        "Temperature": (_each("temperature_celsius"), _TEMPERATURE),
        "Pressure": (pressures, looks.KILOPASCALS),
    }
    return ship_board(
        "tanks",
        "Cargo tanks",
        [
            stat("Cargo", _total("volume_cubic_meters"), looks.CUBIC_METRES, _ALL_KNOWN),
            stat("Rate in", f"{_total(rate)} * 3600", looks.FLOW, _ALL_KNOWN),
            stat("First to 98 % in", f"min({to_98})", _TIME_TO_GO, "Of those known to be rising."),
            stat(
                "Tanks with no level",
                f"{unknown} or count({_each('capacity_cubic_meters')}) * 0",
                looks.ALARMS,
            ),
            stat("Trim (− by the stern)", now("hull_trim_meters"), looks.METRES),
            stat("Heel (+ to starboard)", now("hull_heel_degrees"), looks.DEGREES),
        ],
        [bars("Fill", _fills(_CARGO), looks.FILL)],
        [
            table(
                "Each tank",
                {"tank": "Tank"},
                columns,
                "? is unknown, or a level that is not going that way.",
            ).height(14)
        ],
        [
            history("Fill over time", {"{{tank}}": _each("fill_ratio")}, looks.FILL),
            history("Rate over time", {"{{tank}}": rates}, looks.FLOW),
        ],
        [
            history(
                "Tank pressure or vacuum, of its limit",
                {"{{tank}}": f"{pressure} / {high} >= 0 or {pressure} / {low}"},
                looks.OF_LIMIT,
            ),
            history(
                "Manifold pressure, of its limit",
                {"{{manifold}}": f"{manifold} / {limit}"},
                looks.OF_LIMIT,
            ),
            history("Manifold flow", {"{{manifold}}": f"{flows} * 3600"}, looks.FLOW),
        ],
        [bars("Ballast and other tanks", _fills(_OTHER), looks.SHARE)],
    )
