"""Options that several commands take, declared once."""

import functools
import inspect
from collections.abc import Callable
from typing import Any


def with_options_of(
    build: Callable[..., object], argument: str, command: Callable[..., None]
) -> Callable[..., None]:
    """Typer reads a command's options from its signature. This puts those of `build` in place
    of the command's `argument`, which then gets what `build` makes of them."""
    shared = inspect.signature(build).parameters
    own = [each for name, each in inspect.signature(command).parameters.items() if name != argument]

    @functools.wraps(command)
    def run(**given: Any) -> None:
        built = build(**{name: given.pop(name) for name in shared})
        command(**given, **{argument: built})

    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (*own, *shared.values())]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run
