"""The demo ships and scenarios, by name."""

from pathlib import Path

SHIPS = Path(__file__).parent / "ships"
DEFAULT_SCENARIO = "topping-off"


def scenarios() -> dict[str, str]:
    """Where each scenario's class is: `topping-off` is `ToppingOff` in scenarios/topping_off.py."""
    modules = sorted(path.stem for path in Path(__file__).parent.glob("scenarios/[a-z]*.py"))
    return {
        name.replace("_", "-"): f"keelwatch_sim.scenarios.{name}:{name.title().replace('_', '')}"
        for name in modules
    }
