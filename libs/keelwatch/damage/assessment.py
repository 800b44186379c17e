"""A loading against the damage of the ship's rule, or against one given flooding."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from keelwatch.damage.cases import Case
from keelwatch.damage.flooding import Flooding, liquid_in
from keelwatch.damage.model import DamageModel
from keelwatch.damage.results import CaseResult, DamageResult
from keelwatch.damage.rules import TITLES, exemption
from keelwatch.damage.strength import FloodedStrength, flooded_strength
from keelwatch.damage.survival import Stage
from keelwatch.errors import InputError, check_type
from keelwatch.stability import Loading
from keelwatch.stability.series import iced

_CASES_AT_ONCE = 120  # which bounds the memory
_NO_STAGES = "the intermediate stages of flooding were not worked out"
_NO_STRENGTH = "the strength when flooded cannot be worked out from the ship's data"


def assess_damage(
    model: DamageModel,
    loading: Loading,
    *,
    stages: bool = True,
    whole_curves: bool = False,
    cases: Sequence[Case] | None = None,
) -> DamageResult:
    """Flood each of the ship's damage cases, and judge it by the survival criteria.

    Args:
        model: From `load_damage_model`.
        loading: What is on board before the damage.
        stages: Whether to work out the five intermediate stages. Without them it is several times
            as fast, and a loading can fail, but its verdict is never "survives".
        whole_curves: Follow every final GZ curve to its end. Otherwise only the worst case's is
            whole, and the others stop 40° past rest, after which a range changes no margin.
        cases: Some of `model.cases`, such as those that were worst in a similar loading. The
            verdict is then never "survives" either.

    Raises:
        InputError: If the loading is impossible, or does not fit into the ship.
    """
    loading = _checked(model, loading)
    chosen = model.cases if cases is None else cases
    found = _ordered(_results(model, loading, chosen, stages, whole_curves, model.floods_holds))
    if found and not whole_curves:
        worst = found[0]
        flooding = Flooding(
            model.booklet, model.subdivision, model.standard, loading, [worst.spaces]
        )
        found[0] = replace(worst, final=flooding.final_stages(whole_curves=True)[0])
    doubts = [*model.doubts, *model.case_doubts, *(each for c in found for each in c.doubts)]
    if len(set(chosen)) < len(set(model.cases)):
        doubts.append("only some of the damage cases were worked out")
    title = TITLES[model.rule]
    title += ", by the approved cases" if model.booklet.ship.particulars.damage.cases else ""
    return DamageResult(
        title, tuple(found), tuple(dict.fromkeys(doubts)), exemption(model.booklet, loading)
    )


def flood(
    model: DamageModel, loading: Loading, spaces: Sequence[str], *, stages: bool = True
) -> DamageResult:
    """Open these tanks, holds or spaces to the sea: one case, with its whole curve and strength.

    Args:
        model: From `load_damage_model`.
        loading: What is on board. What it says of the flooded tanks matters only to the stages.
        spaces: Their ids.
        stages: False for a ship that has flooded already, so that only the final stage counts.

    Raises:
        InputError: For an id that the ship lacks, or a space that has no shape.
    """
    loading = _checked(model, loading)
    if isinstance(spaces, str) or not spaces:
        raise InputError("name the flooded spaces, as a list of one or more ids.")
    case = Case(tuple(model.subdivision.space(id).id for id in dict.fromkeys(spaces)), "given")
    (found,) = _results(model, loading, [case], stages, whole_curves=True, with_strength=True)
    found = replace(found, doubts=tuple(each for each in found.doubts if each != _NO_STAGES))
    return DamageResult(TITLES[model.rule], (found,), found.doubts)


def _checked(model: DamageModel, loading: Loading) -> Loading:
    """With any ice as weights."""
    check_type("the model", model, DamageModel, "Give what load_damage_model returns.")
    check_type("the loading", loading, Loading, "Give a Loading, as read_condition returns.")
    model.booklet.stowage.check(loading)
    return iced(model.booklet, loading)


def _ordered(results: Iterator[CaseResult]) -> list[CaseResult]:
    """Worst first. Of equals, the smallest damage comes first, and then starboard."""
    return sorted(
        results,
        key=lambda r: (
            round(r.margin_pct, 1),
            r.margin_pct >= 0,
            len(r.spaces),
            r.final.gz.side == "port",
        ),
    )


def _results(
    model: DamageModel,
    loading: Loading,
    cases: Sequence[Case],
    stages: bool,
    whole_curves: bool,
    with_strength: bool,
) -> Iterator[CaseResult]:
    booklet, subdivision = model.booklet, model.subdivision
    # Neighbours share their spaces, and each space of a batch has a cost of its own.
    cases = sorted(cases, key=lambda c: max(subdivision.space(id).part.x_aft_m for id in c.spaces))
    for start in range(0, len(cases), _CASES_AT_ONCE):
        batch = cases[start : start + _CASES_AT_ONCE]
        flooding = Flooding(
            booklet, subdivision, model.standard, loading, [c.spaces for c in batch]
        )
        finals = flooding.final_stages(whole_curves)
        earlier = flooding.intermediate_stages(finals) if stages else [[] for _ in batch]
        for case, final, before in zip(batch, finals, earlier, strict=True):
            strength = None
            if with_strength and final.rest:
                strength = flooded_strength(
                    booklet, subdivision, model.flooded_limits, loading, case.spaces, final.rest
                )
            doubts = (*_doubts(model, case, final, strength), *([] if stages else [_NO_STAGES]))
            outflow_t = sum(
                liquid.mass_t for id in case.spaces if (liquid := liquid_in(loading, id))
            )
            yield CaseResult(
                *case, outflow_t, final, tuple(before), strength, model.floods_holds, doubts
            )


def _doubts(
    model: DamageModel, case: Case, final: Stage, strength: FloodedStrength | None
) -> Iterator[str]:
    yield from model.doubts
    for first, second, _ in model.subdivision.overlaps:
        if first in case.spaces and second in case.spaces:
            yield f"{first} and {second} overlap in the ship's data"
    if strength and model.floods_holds:
        yield from (each.text for each in strength.criteria if each.status == "not assessed")
    elif model.floods_holds and model.rule != "none" and final.rest:
        yield _NO_STRENGTH
