"""Prints, as JSON, all that an installed Keelwatch offers to programs.

It runs under the release as well as under today's code, so it imports nothing of the tests.
Given the release's own listing, it looks the same names up instead of walking the packages.
"""

import ast
import inspect
import json
import pkgutil
import re
import sys
from importlib import import_module, metadata
from pathlib import Path

PACKAGES = ("", "_contracts", "_runtime", "_services", "_sim", "_cli")


def defined_names():
    """Each public name that a module defines itself, or lists in `__all__`."""
    for package in (import_module(f"keelwatch{each}") for each in PACKAGES):
        walked = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
        for name in (package.__name__, *(each.name for each in walked)):
            if name.endswith("__main__"):
                continue
            module = import_module(name)
            yield name
            names = list(vars(module).get("__all__", ()))
            for node in ast.parse(Path(module.__file__).read_text()).body:
                if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
                    names.append(node.name)
                elif isinstance(node, ast.Assign | ast.AnnAssign):
                    targets = node.targets if isinstance(node, ast.Assign) else [node.target]
                    found = (each for target in targets for each in ast.walk(target))
                    names += [each.id for each in found if isinstance(each, ast.Name)]
            yield from (f"{name}:{each}" for each in names if not each.startswith("_"))


def parameters(function):
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[each.name, each.kind.name, each.default is each.empty] for each in found]


def members(cls):
    """Its public methods, properties and fields, and what its methods set on `self`."""
    found = {}
    for base in reversed(cls.__mro__):
        if not base.__module__.startswith("keelwatch"):
            continue
        try:
            source = inspect.getsource(base)
        except (OSError, TypeError):
            source = ""
        assigned = re.findall(r"^\s+((?:self\.\w+(?:, | = |: ))+)", source, re.MULTILINE)
        on_self = re.findall(r"self\.(\w+)", "".join(assigned))
        found |= dict.fromkeys([*on_self, *vars(base).get("__annotations__", ()), *vars(base)])
    fields = getattr(cls, "__dataclass_fields__", ())  # whose defaults may be functions
    methods = {name: getattr(cls, name, None) for name in found if name not in fields}
    return {
        name: parameters(methods[name]) if inspect.isroutine(methods.get(name)) else None
        for name in found
        if not name.startswith(("_", "model_"))
    }


def describe(path):
    module, _, name = path.partition(":")
    try:
        value = getattr(import_module(module), name) if name else import_module(module)
    except (ImportError, AttributeError):
        return None
    if inspect.isclass(value):
        return {"parameters": parameters(value), "members": members(value)}
    if inspect.isroutine(value) or hasattr(value, "__wrapped__"):
        return {"parameters": parameters(value)}
    return {"value": value} if isinstance(value, int | float) else {}


def commands():
    """Each command and subcommand, with its flags and its arguments in order."""
    from typer.main import get_command

    from keelwatch_cli.main import COMMANDS

    def walk(words, command):
        given = [(each.param_type_name == "option", each) for each in command.params]
        flags = [flag for is_flag, p in given if is_flag for flag in (*p.opts, *p.secondary_opts)]
        required = [p.opts[0] for is_flag, p in given if is_flag and p.required]
        arguments = [p.required for is_flag, p in given if not is_flag]
        yield words, {"flags": flags, "required": required, "arguments": arguments}
        for name, inner in getattr(command, "commands", {}).items():
            yield from walk(f"{words} {name}", inner)

    for name in (name for group in COMMANDS.values() for name in group):
        yield from walk(name, get_command(import_module(f"keelwatch_cli.commands.{name}").app))


def messages():
    """The JSON schema of all that each subject and bucket carries."""
    from keelwatch_contracts.catalogue import catalogue

    for contract in catalogue():
        place = getattr(contract, "subject", None) or contract.bucket
        yield place("ship"), contract.message.model_json_schema()
        if reply := getattr(contract, "reply", None):
            yield f"{place('ship')} reply", reply.model_json_schema()


def words_in_use():
    """Routes, forms, reports, plugins, alarm codes and metrics."""
    from keelwatch_runtime.reports import REPORTS
    from keelwatch_services.alarm_logic.judge import alarm_kinds, installed_rules
    from keelwatch_services.bridge_display.door import Door
    from keelwatch_services.bridge_display.layout import describe
    from keelwatch_services.bridge_display.web import Web

    from keelwatch.ship import load_ship
    from keelwatch_runtime.clock import Clock
    from keelwatch_runtime.metrics import FEEDS
    from keelwatch_services.bridge_display.forms import FORMS
    from keelwatch_sim.catalogue import SHIPS

    ship, clock = load_ship(SHIPS / "demo-tanker"), Clock()
    app = Web(ship, clock, None, (), None, Door(ship.folder, clock, False, None)).app()
    for route in app.routes:
        yield from (f"route {method} {route.path}" for method in getattr(route, "methods", ()))
    yield from (f"page's ship has {key}" for key in describe(ship, ()))
    yield from (f"form {name}" for name in FORMS)
    yield from (f"report {name}" for name in REPORTS)
    yield from (f"alarm {code}" for code in alarm_kinds(installed_rules().values()))
    for feed in FEEDS:
        yield from (f"metric {name} {labels}" for name, (_, *labels) in feed.gauges.items())
    for point in metadata.distribution("keelwatch").entry_points:
        yield f"entry point {point.group} {point.name}"


if __name__ == "__main__":
    paths = json.loads(Path(sys.argv[1]).read_text())["names"] if sys.argv[1:] else defined_names()
    surface = {
        "names": {path: describe(path) for path in paths},
        "commands": dict(commands()),
        "messages": dict(messages()),
        "words": sorted(words_in_use()),
    }
    print(json.dumps(surface))
