"""keelwatch holds."""

from importlib import import_module
from typing import Any

import typer
from typer.core import TyperGroup

from keelwatch_cli.options import new_app

_MODULES = {"select": "selecting", "plan": "planning"} | dict.fromkeys(
    ("accept", "show", "loaded", "replan", "end"), "following"
)


class _OnDemand(TyperGroup):
    """Imports only the subcommand that is run, so that `select` waits for no solver or bus."""

    def list_commands(self, ctx: Any) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name not in _MODULES:
            return None
        one = new_app()
        one.command()(getattr(import_module(f"{__name__}.{_MODULES[cmd_name]}"), cmd_name))
        return typer.main.get_command(one)


app = new_app()


@app.callback(cls=_OnDemand)
def holds() -> None:
    """Choose holds, plan the loading or discharge, and follow it."""
