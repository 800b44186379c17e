"""Runs mutmut in the present folder, with our own changes added, and writes `results.json`."""

import json
import sys
from pathlib import Path

import libcst as cst
from mutmut.__main__ import _run
from mutmut.mutation import mutators
from mutmut.mutation.data import SourceFileMutationData
from mutmut.mutation.diff_apply import get_diff_for_mutant
from mutmut.utils.file_utils import walk_mutatable_files

_OPPOSITES = [("min", "max"), ("fmin", "fmax"), ("minimum", "maximum"), ("any", "all")]
_SWAPS = dict(_OPPOSITES) | {second: first for first, second in _OPPOSITES}
_SURVIVED, _UNTESTED = 0, (5, 33)


def swap_extreme(call):
    """The lesser of two limits becomes the greater."""
    name = call.func.attr if isinstance(call.func, cst.Attribute) else call.func
    if isinstance(name, cst.Name) and name.value in _SWAPS:
        yield call.with_deep_changes(name, value=_SWAPS[name.value])


def drop_abs(call):
    """One side is watched, and not the other."""
    name = call.func.attr if isinstance(call.func, cst.Attribute) else call.func
    if isinstance(name, cst.Name) and name.value == "abs":
        yield call.args[0].value.with_changes(lpar=[cst.LeftParen()], rpar=[cst.RightParen()])


def results():
    """For each mutant that was tried: None if it was caught, and else what it changed."""
    for path in walk_mutatable_files():
        data = SourceFileMutationData(path=path)
        data.load()
        for name, status in data.exit_code_by_key.items():
            if status == _SURVIVED or status in _UNTESTED:
                lines = get_diff_for_mutant(name, path=path).splitlines()[2:]
                yield name, "\n".join(line for line in lines if line.startswith(("-", "+")))
            elif status is not None:
                yield name, None


if __name__ == "__main__":
    kept = [each for each in mutators.mutation_operators if each[1] != "assignment"]  # x = None
    ours = [(cst.Call, "operator", swap_extreme), (cst.Call, "operator", drop_abs)]
    mutators.mutation_operators[:] = kept + ours
    _run(sys.argv[1:], None)
    Path("results.json").write_text(json.dumps(dict(results())))
