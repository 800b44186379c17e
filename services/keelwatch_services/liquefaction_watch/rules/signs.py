"""What may come before a list: water in a hold, a slower roll, and seas in step with the roll."""

from collections.abc import Iterator

from keelwatch.limits import GM_LOSS
from keelwatch.liquefaction.water import sign_of_water
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.liquefaction import (
    LIQUEFACTION,
    HoldWater,
    Liquefaction,
    Resonance,
    Rolling,
)
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Rule

WATER = AlarmKind(
    "hold-water-rising",
    Priority.WARNING,
    "A loaded hold's bilge or moisture is rising or high. Its cargo now counts as liquid.",
    "Pump the bilge and log how much. Look at the cargo without entering the hold. If it is "
    "safe, level the cargo and drain it to the bilge wells.",
    off_delay_s=120,
)
SLOWER_ROLL = AlarmKind(
    "roll-period-longer",
    Priority.CAUTION,  # the waves set the period as much as GM does
    "The ship rolls more slowly than earlier on this passage. It may have lost GM, or the waves "
    "may meet it more slowly.",
    "A change of course, speed or waves can cause this. If there was none, sound the bilges and "
    "tanks, and look at the cargo.",
    on_delay_s=120,
    off_delay_s=300,
)
RESONANCE = AlarmKind(
    "roll-resonance",
    Priority.CAUTION,
    "The waves meet the ship at about its roll period (synchronous) or half of it (parametric).",
    "Alter course or speed before heavy rolling starts. Keep the wave entries up to date.",
    on_delay_s=30,
    off_delay_s=60,
)

_SHIP = "ship"
_NEARLY = 0.7


class Signs(Rule):
    kinds = (WATER, SLOWER_ROLL, RESONANCE)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self.on(LIQUEFACTION, self._on_state)

    def _on_state(self, state: Liquefaction) -> Iterator[Finding]:
        yield from map(_water, state.holds)
        if state.rolling:
            yield _slower(state.rolling)
        yield RESONANCE.gone(_SHIP) if state.in_port else _resonance(state.resonance)


def _water(hold: HoldWater) -> Finding:
    figures = hold.bilge_m, hold.bilge_rise_m, hold.moisture_pct, hold.moisture_rise_pct
    if sign := sign_of_water(*figures, hold.tml_pct):
        return WATER.present(hold.id, f"Hold {hold.id}: {sign}")
    dry = not hold.unread and not sign_of_water(*figures, hold.tml_pct, _NEARLY)
    return WATER.judge(hold.id, present=False, gone=dry, text="")


def _slower(rolling: Rolling) -> Finding:
    lost, gm = rolling.gm_lost_pct, rolling.gm_m
    if lost is None:  # with no usual period either, the passage is over
        return SLOWER_ROLL.judge(_SHIP, present=False, gone=not rolling.usual_period_s, text="")
    # A period that fits the calculated GM means that earlier it was the waves' own.
    fits = gm is not None and gm.high >= (rolling.condition_gm_m or 0.0)
    return SLOWER_ROLL.judge(
        _SHIP,
        present=GM_LOSS.is_broken_by(lost.low) and not fits,
        gone=lost.low < GM_LOSS.value / 4,
        text=f"Roll period is {rolling.period_s:.1f} s, and was {rolling.usual_period_s:.1f} s. "
        f"The ship may have lost {lost.low:.0f} to {lost.high:.0f} % of its GM",
    )


def _resonance(resonance: Resonance | None) -> Finding:
    if resonance is None:
        return RESONANCE.unsure(_SHIP)
    if resonance.kind is None:
        return RESONANCE.gone(_SHIP)
    clear_deg = resonance.clear_heading_deg
    cure = "Change speed" if clear_deg is None else f"Heading {clear_deg:03.0f}° would avoid it"
    return RESONANCE.present(
        _SHIP,
        f"Risk of {resonance.kind} rolling: a wave comes every "
        f"{resonance.encounter_period_s:.1f} s, and the roll period is "
        f"{resonance.roll_period_s:.1f} s. " + cure,
    )
