"""From the damage library's results to the parts of a message."""

from datetime import datetime
from functools import lru_cache

from keelwatch.damage import outlines
from keelwatch.damage.model import DamageModel
from keelwatch.damage.results import CaseResult, DamageResult
from keelwatch.damage.spaces import Subdivision
from keelwatch.hull.mesh import Mesh
from keelwatch.live.stability.messages import criterion_part, strength_part
from keelwatch_contracts import damage as wire
from keelwatch_contracts.stability import GzCurve


def assessment_part(
    model: DamageModel, result: DamageResult, time: datetime, most_cases: int | None = 10
) -> wire.Assessment:
    """A result with its worst cases, and the first of them in detail."""
    return wire.Assessment(
        verdict=result.verdict,
        criterion=criterion_part(result.criterion, trusted=True),
        worked_out=time,
        faults=() if result.exemption else result.doubts,
        exemption=result.exemption,
        case_count=len(result.cases),
        failing_count=len(result.failures),
        cases=tuple(
            _case(case, _detail(model, case) if case is result.worst else None)
            for case in result.cases[:most_cases]
        ),
    )


def _case(case: CaseResult, detail: wire.CaseDetail | None) -> wire.DamageCase:
    rest = case.final.rest
    figures = rest and {name: round(getattr(rest, name), 4) for name in wire.Rest.model_fields}
    return wire.DamageCase(
        spaces=case.spaces,
        name=case.name,
        fate=case.final.fate,
        keeps_criteria=case.survives is not False,
        margin_pct=case.margin_pct,
        text=case.text,
        outflow_t=round(case.outflow_t, 1),
        rest=wire.Rest(**figures) if figures else None,
        detail=detail,
    )


def _detail(model: DamageModel, case: CaseResult) -> wire.CaseDetail:
    gz, rest, strength = case.final.gz, case.final.rest, case.strength
    openings = {each.id: each for each in model.booklet.ship.particulars.openings}
    return wire.CaseDetail(
        gz=GzCurve(side=gz.side, heel_deg=gz.heel_deg.tolist(), gz_m=gz.gz_m.round(4).tolist()),
        criteria=tuple(criterion_part(each, trusted=True) for each in case.criteria),
        openings=tuple(
            wire.OpeningHeight(
                **openings[id].model_dump(exclude={"leads_to"}), height_m=round(height_m, 3)
            )
            for id, height_m in (rest.openings_m if rest else {}).items()
        ),
        strength=strength_part(strength.curves) if strength else None,
        strength_limits=strength.limits if strength else None,
        shear_pct=strength.criteria[0].value if strength else None,
        bending_pct=strength.criteria[1].value if strength else None,
        drawing=_drawing(model.subdivision, case.spaces),
    )


@lru_cache(maxsize=4)
def _drawing(subdivision: Subdivision, flooded: tuple[str, ...]) -> wire.Drawing:
    x_m = outlines.telling_station_m(subdivision, flooded)

    def drawn(id: str, solid: Mesh, is_hull: bool = False) -> wire.DrawnSpace:
        is_cut = solid.low_m[0] < x_m < solid.high_m[0]
        is_cargo = not is_hull and subdivision.spaces[id].use in ("cargo", "slop", "hold")
        is_seen = is_hull or is_cargo or id in flooded
        return wire.DrawnSpace(
            id=id,
            is_flooded=not is_hull and id in flooded,
            side_view=outlines.side_view(solid) if is_seen else (),
            top_view=outlines.top_view(solid) if is_seen else (),
            section=outlines.section(solid, x_m) if is_cut else (),
        )

    # A tank is drawn over the space that it stands in.
    ids = sorted(subdivision.spaces, key=subdivision.is_compartment)
    spaces = (drawn(id, subdivision.spaces[id].solid) for id in ids)
    return wire.Drawing(
        section_x_m=round(x_m, 1),
        lpp_m=subdivision.ship.particulars.lpp_m,
        hull=drawn("hull", subdivision.hull, is_hull=True),
        spaces=tuple(space for space in spaces if space.section or space.side_view),
    )
