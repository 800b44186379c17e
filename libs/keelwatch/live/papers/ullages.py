"""Taking and correcting the ullages of a port call."""

from collections.abc import Sequence
from typing import Any

from keelwatch import wording
from keelwatch.errors import InputError
from keelwatch.live.papers.gauging import MOVING, amounts_of, remeasured
from keelwatch.ship import Ship
from keelwatch.tanks.attitude import trim_from_drafts_m
from keelwatch_contracts.papers import EnterUllages, GaugedTank, Gauging
from keelwatch_contracts.stability import Stability
from keelwatch_contracts.tanks import Tanks

_DRAFTS = "draft_fore_m", "draft_aft_m"
_MOST_CHANGES = 3
_MOST_TRIM, _MOST_HEEL_DEG = 0.05, 10.0  # of the length; nobody gauges a cargo with more


def gauging_record(
    ship: Ship,
    order: EnterUllages,
    id: int,
    earlier: Gauging | None,
    tanks: Sequence[GaugedTank],
    last: Tanks | None,
    live: Stability | None,
) -> Gauging:
    """The ullages as they are to be kept.

    Args:
        ship: The ship.
        order: What was typed. It goes before all else.
        id: For the record.
        earlier: The gauging that this corrects, if it does. The rest is then not used.
        tanks: As the gauges show them now.
        last: For the trim and the heel now.
        live: For the drafts now.
    """
    if earlier:
        fields = earlier.model_dump(
            include={"taken", "trim_m", "heel_deg", "drafts_from", "replaced", *_DRAFTS}
        )
        tanks = [tank for tank in earlier.tanks if tank.id in ship.tanks]
    else:
        fields = {"taken": order.time, "trim_m": last and last.trim_m} | _drafts_now(live)
        fields["heel_deg"] = last and last.heel_deg
    read = _drafts_read(ship, order) | order.model_dump(include={"heel_deg"}, exclude_none=True)
    # Calculated drafts are no check on the marks: they are wrong while a density is.
    checked = ("trim_m", "heel_deg", *_DRAFTS * (fields.get("drafts_from") == "instruments"))
    first = {name: fields[name] for name in checked if name in read}
    fields |= read | {"replaced": first | fields.get("replaced", {})}
    if not tanks:
        raise InputError("the ship has no cargo tanks. Use the draft survey.")
    if (trim_m := fields["trim_m"]) is None:
        raise InputError("the trim is not known. Read both drafts, and give them here.")
    if (heel_deg := fields["heel_deg"]) is None:
        raise InputError("the list is not known. Read the clinometer, and give the list here.")
    if abs(trim_m) > _MOST_TRIM * ship.particulars.lpp_m or abs(heel_deg) > _MOST_HEEL_DEG:
        attitude = f"{wording.trim(trim_m)} and {wording.heel(heel_deg)}"
        raise InputError(f"tanks cannot be gauged {attitude}. Check the drafts and the list.")
    by_hand = {each.tank: each for each in order.tanks}
    if strange := by_hand.keys() - {tank.id for tank in tanks}:
        raise InputError(f"'{min(strange)}' is not a cargo tank. Leave it out.")
    measured = []
    for tank in tanks:
        try:
            measured.append(remeasured(ship, tank, by_hand.get(tank.id), trim_m, heel_deg))
        except InputError as error:
            raise InputError(f"tank {tank.id}: {error}") from error
    stamp = order.model_dump(include={"operator", "time", "stage"})
    return Gauging.model_validate(fields | stamp | {"id": id, "tanks": measured})


def _drafts_now(live: Stability | None) -> dict[str, Any]:
    if live is None:
        return {}
    measured_m = [live.measured_drafts_m.get(f"hull.{name[:-2]}") for name in _DRAFTS]
    if None not in measured_m:
        return dict(zip(_DRAFTS, measured_m, strict=True)) | {"drafts_from": "instruments"}
    if live.now and not live.problems:
        return live.now.model_dump(include=set(_DRAFTS)) | {"drafts_from": "calculation"}
    return {}


def _drafts_read(ship: Ship, order: EnterUllages) -> dict[str, Any]:
    fore_m, aft_m = order.draft_fore_m, order.draft_aft_m
    if fore_m is None and aft_m is None:
        return {}
    if fore_m is None or aft_m is None:
        raise InputError("only one draft is given. Give both, or neither.")
    lpp_m, marks = ship.particulars.lpp_m, ship.particulars.draft_marks
    if max(fore_m, aft_m) > ship.particulars.depth_m:
        raise InputError("a draft is deeper than the ship. Give it in metres.")
    apart_m = marks.x_fore_m - marks.x_aft_m if marks else lpp_m
    trim_m = trim_from_drafts_m(fore_m, aft_m, apart_m, lpp_m)
    return {"draft_fore_m": fore_m, "draft_aft_m": aft_m, "trim_m": trim_m, "drafts_from": "marks"}


def volume_changes(old: Gauging | None, new: Gauging) -> list[str]:
    """The tanks that change most, in words."""
    was_m3 = {tank.id: tank.observed_m3 for tank in old.tanks} if old else {}
    changes = [
        (
            abs(tank.observed_m3 - before_m3),
            f"tank {tank.id} has {tank.observed_m3:.1f} m³ in place of {before_m3:.1f} m³",
        )
        for tank in new.tanks
        if tank.observed_m3 is not None and (before_m3 := was_m3.get(tank.id)) is not None
    ]
    return [words for by_m3, words in sorted(changes, reverse=True)[:_MOST_CHANGES] if by_m3 >= 0.1]


def still_moving(gauging: Gauging) -> list[str]:
    """The tanks that were being worked, and the cure."""
    cure = f"{MOVING}. Take the ullages again when the flow has stopped"
    return wording.each_once((tank.id, cure) for tank in gauging.tanks if MOVING in tank.notes)


def unknown_in(ship: Ship, tanks: Sequence[GaugedTank]) -> list[str]:
    """What keeps a tank's figures off the paper, and the cure."""
    found = []
    for tank in tanks:
        if tank.observed_m3 is None:
            found.append((tank.id, f"{tank.doubt or 'no level'}. Measure it by hand"))
        elif amounts_of(ship, tank).tcv_m3 is None:
            lacks = "no grade and density" if not tank.grade else "no usable temperature or density"
            found.append((tank.id, f"{lacks}, so the standard volume is unknown"))
    return wording.each_once(found)
