"""The reserve against liquid cargo, for people and for programs."""

from collections.abc import Mapping, Sequence
from typing import Any

from keelwatch.limits import LIQUID_CARGO_RESERVE, UNEXPLAINED_LIST
from keelwatch.liquefaction.assessment import Case, Worst
from keelwatch.liquefaction.critical import Reserve
from keelwatch.liquefaction.holds import Cargo
from keelwatch.stability import Condition
from keelwatch_cli.output import console, figure, plain, say, table

_NOTICEABLE_DEG = 0.5


def reserve_json(reserve: Reserve) -> dict[str, Any]:
    return {
        "critical_angle_deg": reserve.critical_angle_deg,
        "safe_limit_deg": reserve.safe_limit_deg,
        "uncapped_angle_deg": reserve.overtaken_deg,
        "loll_deg": reserve.rest_deg,
        "floods_first": reserve.floods_first if reserve.flooding_angle_deg is not None else None,
        "beyond_curve": reserve.beyond_curve,
    }


def case_json(case: Case, solid_gm_m: float) -> dict[str, Any]:
    return reserve_json(case.by_wedge) | {
        "holds": case.holds,
        "gm_loss_m": case.gm_loss_m,
        "gm_m": solid_gm_m - case.gm_loss_m,
        "by_section": reserve_json(case.by_section),
        "sliding_list_deg": case.slid.rest_deg,
    }


def liquid_holds(ids: Sequence[str]) -> str:
    if not ids:
        return "no cargo in any hold"
    return f"hold{'s' * (len(ids) > 1)} {', '.join(sorted(ids))} liquid"


def cautions(reserve: Reserve) -> list[str]:
    notes = []
    if reserve.beyond_curve and not reserve.floods_first:
        notes.append(f"GZ is still ahead where its table ends, at {reserve.overtaken_deg:g}°")
    if 0 < reserve.safe_limit_deg < LIQUID_CARGO_RESERVE.value:
        notes.append("there is little reserve, which at sea is an alarm")
    return notes


def assumptions(cargoes: Sequence[Cargo]) -> list[str]:
    kinds: dict[str, list[str]] = {}
    for cargo in cargoes:
        if cargo.assumption:
            kinds.setdefault(cargo.assumption, []).append(cargo.hold)
    return [
        f"hold {', '.join(sorted(ids))}: ship.toml gives no cross-section, so each is {assumption}"
        for assumption, ids in kinds.items()
    ] + ["the cargo is trimmed level"] * bool(cargoes)


def assessment_warnings(
    solid: Condition, chosen: Case, worst: Worst, cases: Sequence[Case]
) -> list[str]:
    notes = [*solid.doubts, *cautions(chosen.by_wedge)]
    notes += [f"even with the cargo solid: {failure.text}" for failure in solid.failures]
    if not chosen.holds:
        notes.append("no hold has cargo in it. Cargo that is entered as a weight is taken as solid")
    least_deg = worst.reserve.critical_angle_deg
    if least_deg < chosen.by_wedge.critical_angle_deg - _NOTICEABLE_DEG:
        notes.append(
            f"on the real section, with {liquid_holds(worst.holds)}, θcr is only "
            f"{least_deg:.1f}°. Go by that, as the watch at sea does"
        )
    if solid.flooding_angle_deg is None:
        notes.append("there is no flooding_angles table: the ship may flood before θcr")
    if lost := next((case for case in cases if not case.by_wedge.critical_angle_deg), None):
        notes.append(f"by the wedge the ship has no reserve with {liquid_holds(lost.holds)}")
    return notes


def print_levers(rows: Sequence[Sequence[float]]) -> None:
    levers = table(">Heel °", ">GZ m", ">Heeling lever m")
    for heel_deg, gz_m, lever_m in rows:
        levers.add_row(f"{heel_deg:g}", figure(gz_m, 3), figure(lever_m, 3))
    console.print(levers, "")


def print_reserve(liquid: str, reserve: Reserve, gm_loss_m: float) -> None:
    if reserve.critical_angle_deg:
        why = ", where the ship floods" if reserve.floods_first else ""
        say(
            f"With {liquid}: θcr = {reserve.critical_angle_deg:.1f}°{why}. "
            f"The safe limit, θcr/2, is {reserve.safe_limit_deg:.1f}°.",
            "bold",
        )
    else:
        say(f"With {liquid}: NO RESERVE, θcr = 0°. The ship would capsize or flood.", "bold red")
    rest_deg = reserve.rest_deg or 0.0
    rest = f" The ship would lie at {rest_deg:.1f}°." if rest_deg >= _NOTICEABLE_DEG else ""
    say(f"The free surface costs {gm_loss_m:.2f} m of GM.{rest}")
    say(f"Act long before the limit: at {UNEXPLAINED_LIST.value:g}° of list that nothing explains.")


def print_assessment(
    solid: Condition,
    cargoes: Sequence[Cargo],
    chosen: Case,
    cases: Sequence[Case],
    slide_deg: float,
) -> None:
    say(
        f"With the cargo solid: {solid.displacement_t:.0f} t, GM {solid.gm_m:.2f} m, "
        f"flooding angle {figure(solid.flooding_angle_deg, 1)}°"
    )
    if cargoes:
        holds = table("Hold", ">Length m", ">Surface breadth m", ">Cargo depth m", ">GM lost m")
        for id, section, wedge, _ in sorted(cargoes, key=lambda cargo: cargo.hold):
            sizes_m = (figure(m, 1) for m in (wedge.length_m, wedge.breadth_m, section.depth_m))
            holds.add_row(
                plain(id), *sizes_m, figure(wedge.free_surface_tm / solid.displacement_t, 2)
            )
        rows = table(
            *("Liquid holds", ">GM m", ">Loll °", ">θcr °", ">θcr/2 °", "Floods\nfirst"),
            *(">Section\nloll °", ">Section\nθcr °", f">List if\nslid {slide_deg:g}°"),
        )
        for case in cases:
            rows.add_row(
                *_row(case, solid.gm_m, case is cases[-1]),
                style="" if case.by_wedge.critical_angle_deg else "red",
            )
        console.print("", holds, "", rows)
        say("Loll and θcr are by the paper's wedge, and then by the hold's real section.", "dim")
        console.print()
    print_reserve(liquid_holds(chosen.holds), chosen.by_wedge, chosen.gm_loss_m)
    for assumption in assumptions(cargoes):
        say(f"Assumed: {assumption}.")


def _row(case: Case, solid_gm_m: float, every: bool) -> list[Any]:
    def rest(reserve: Reserve) -> str:
        return "capsizes" if reserve.rest_deg is None else figure(reserve.rest_deg, 1)

    wedge, section = case.by_wedge, case.by_section
    floods = "?" if wedge.flooding_angle_deg is None else "yes" if wedge.floods_first else "no"
    return [
        plain("all" if every else " ".join(sorted(case.holds))),
        figure(solid_gm_m - case.gm_loss_m, 2),
        rest(wedge),
        figure(wedge.critical_angle_deg, 1),
        figure(wedge.safe_limit_deg, 1),
        floods,
        rest(section),
        figure(section.critical_angle_deg, 1),
        rest(case.slid),
    ]


def print_declaration(checked: Mapping[str, Any]) -> None:
    cargo = f"{checked['cargo']}, Group {checked['group']}, to load on {checked['loading']}"
    if not checked["accepted"]:
        say(f"REFUSED: {cargo}", "bold red")
        for reason in checked["refusals"]:
            say(f"  {reason[0].upper()}{reason[1:]}.")
        return
    say(f"The declaration is in order: {cargo}", "bold")
    if checked["tml_pct"]:
        say(f"Moisture is {checked['moisture_pct']:g} %, and the TML {checked['tml_pct']:g} %.")
    say("Papers can be wrong. Make a can test, and stop loading if the cargo splatters.")
