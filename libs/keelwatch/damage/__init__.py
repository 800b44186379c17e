"""Damage stability: whether a ship survives the damage of its rule, or a given flooding.

    model = load_damage_model(ship)
    result = assess_damage(model, loading)
    result.verdict, result.worst, result.criterion
    flood(model, loading, ["3S", "W3S"]).worst.final.rest.heel_deg

Each name is imported when it is first used, so that a service can ask for a ship's rule cheaply.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from keelwatch.damage.assessment import assess_damage, flood
    from keelwatch.damage.model import DamageModel, load_damage_model
    from keelwatch.damage.results import CaseResult, DamageResult
    from keelwatch.damage.survival import Rest, Stage
    from keelwatch.damage.verdict import with_damage_cases

__all__ = [
    "CaseResult",
    "DamageModel",
    "DamageResult",
    "Rest",
    "Stage",
    "assess_damage",
    "flood",
    "load_damage_model",
    "with_damage_cases",
]

_HOMES = {
    **dict.fromkeys(("assess_damage", "flood"), "assessment"),
    **dict.fromkeys(("DamageModel", "load_damage_model"), "model"),
    **dict.fromkeys(("CaseResult", "DamageResult"), "results"),
    **dict.fromkeys(("Rest", "Stage"), "survival"),
    "with_damage_cases": "verdict",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
