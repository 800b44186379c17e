"""A copy of the project, laid out as mutmut needs it."""

import json
import shutil
from fnmatch import fnmatch
from pathlib import Path

import libcst as cst

ROOT = Path(__file__).parents[2]
# These would mostly crash or reword, and so pad the score. Those that are left change a result.
_LEFT_OUT = ["string", "argument", "lambda"]
_PYTEST = ["-p", "no:cacheprovider", "-p", "no:xdist", "-p", "no:anyio", "-p", "no:timeout"]


class _Undecorated(cst.CSTTransformer):
    """mutmut passes over what is decorated, such as a property. So decorate it afterwards."""

    def leave_FunctionDef(self, _, function):
        if len(function.decorators) != 1:
            return function
        decorator = cst.Module([]).code_for_node(function.decorators[0].decorator)
        if decorator in ("classmethod", "staticmethod"):
            return function
        name = function.name.value
        afterwards = cst.parse_statement(f"{name} = {decorator}({name})")
        return cst.FlattenSentinel([function.with_changes(decorators=()), afterwards])


def lay_out(folder, area):
    shutil.rmtree(folder, ignore_errors=True)
    no_caches = shutil.ignore_patterns("__pycache__")
    for place in ("contracts", "libs", "services"):
        shutil.copytree(ROOT / place, folder / "src", ignore=no_caches, dirs_exist_ok=True)
    shutil.copytree(ROOT / "tests", folder / "tests", ignore=no_caches)
    patterns = [f"src/{each}" for each in area.code]
    for path in (folder / "src").rglob("*.py"):
        if any(fnmatch(str(path.relative_to(folder)), pattern) for pattern in patterns):
            path.write_text(cst.parse_module(path.read_text()).visit(_Undecorated()).code)
    settings = {
        "source_paths": ["src"],
        "only_mutate": patterns,
        "disable_mutation_types": _LEFT_OUT,
        "pytest_add_cli_args_test_selection": area.tests,
        "pytest_add_cli_args": _PYTEST,
        "process_isolation": "forkserver",  # or a cache that is already full would hide a mutant
        "use_git_change_detection": False,
        "track_dependencies": False,
        "timeout_multiplier": 4,
        "timeout_constant": 3,
    }
    lines = "".join(f"{key} = {json.dumps(value)}\n" for key, value in settings.items())
    project = (ROOT / "pyproject.toml").read_text()
    (folder / "pyproject.toml").write_text(f"{project}\n[tool.mutmut]\n{lines}")
