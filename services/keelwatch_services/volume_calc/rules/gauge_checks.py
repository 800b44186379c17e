"""Gauges checked against the independent switches, a hand dip, and what is possible."""

from collections.abc import Iterator

from keelwatch import limits
from keelwatch.live.tanks.switches import Switch, switches_of
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.readings import SOURCES, ManualEntry, Sources
from keelwatch_contracts.tanks import TankState
from keelwatch_runtime.rule import AlarmKind, Finding, Picture
from keelwatch_services.volume_calc.rules.base import TankRule

SWITCH_MISMATCH = AlarmKind(
    "gauge-switch-mismatch",
    Priority.ALARM,
    "A tank's gauge and its independent high-level or overfill switch disagree.",
    "Assume that the higher level is true. Measure the tank by hand.",
    on_delay_s=10,
)
DIP_MISMATCH = AlarmKind(
    "gauge-dip-mismatch",
    Priority.ALARM,
    "A dip by hand differs from what the gauge showed when the dip was entered.",
    "Measure the tank again, and enter the new dip. If the first dip was wrong, withdraw it.",
    off_delay_s=0,
)
JUMPED = AlarmKind(
    "gauge-jumped",
    Priority.ALARM,
    "A gauge has changed faster than any pump can move the level. It clears no alarm until it "
    "comes back, or a dip agrees with it.",
    "Do not trust this gauge. Measure the tank by hand, and enter the dip. "
    "If the level is true, the tank is open to the sea or to another space.",
    on_delay_s=5,
)


class GaugeChecks(TankRule):
    kinds = (SWITCH_MISMATCH, DIP_MISMATCH, JUMPED)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._switches = {id: switches_of(tank) for id, tank in ship.tanks.items()}
        self.on(SOURCES, self._check_dips)

    def each_second(self) -> Iterator[Finding]:
        for id, switches in self._switches.items():
            tank = self.tanks[id]
            if tank.level_doubt:
                text = f"Tank {id} reads {tank.fill_pct:.1f} %, but {tank.level_doubt}"
                yield JUMPED.present(id, text)
            elif tank.fill_pct is not None:
                yield JUMPED.gone(id)
            if fitted := [each for each in switches if self.signals.heard_of(each.signal)]:
                yield from self._check_switches(tank, fitted)

    def _check_switches(self, tank: TankState, switches: list[Switch]) -> Iterator[Finding]:
        if (fill_pct := tank.fill_pct) is None:
            return
        wrongs = [
            ((fill_pct - switch.level_pct) * (-1 if is_on else 1), switch.level_pct, is_on)
            for switch in switches
            if (is_on := self.signals.value(switch.signal)) is not None
            and not switch.is_washed(tank)
        ]
        if wrongs:
            wrong_pct, level_pct, is_on = max(wrongs)
            yield SWITCH_MISMATCH.judge(
                tank.id,
                present=limits.SWITCH_MISMATCH.is_broken_by(wrong_pct),
                gone=wrong_pct <= 0 and len(wrongs) == len(switches) and not tank.level_doubt,
                text=f"Tank {tank.id}: the gauge shows {fill_pct:.1f} %, but the switch at "
                f"{level_pct:g} % is {'on' if is_on else 'off'}",
            )

    def _check_dips(self, message: Sources) -> Iterator[Finding]:
        if message.entries is None:
            return
        entries = {entry.signal: entry for entry in message.entries}
        tolerance_m = self.ship.particulars.loading.dip_tolerance_m
        for id in self.ship.tanks:
            dip = entries.get(f"tank.{id}.sounding") or entries.get(f"tank.{id}.ullage")
            if dip is None:
                yield DIP_MISMATCH.gone(id)
            elif errors_m := self._errors_m(id, dip):
                error_m = max(errors_m, key=abs)
                text = (
                    f"Tank {id}: the dip shows {abs(error_m):.2f} m "
                    f"{'more' if error_m > 0 else 'less'} liquid than the gauge "
                    f"(limit {tolerance_m:g} m)"
                )
                present = round(abs(error_m), 6) > tolerance_m
                yield DIP_MISMATCH.judge(id, present=present, gone=True, text=text)

    def _errors_m(self, tank_id: str, dip: ManualEntry) -> list[float]:
        tank = self.ship.calibrations[tank_id]

        def sounding_m(signal: str, value_m: float) -> float:
            return tank.sounding_from_ullage(value_m) if signal.endswith("ullage") else value_m

        dipped_m = sounding_m(dip.signal, dip.value)
        return [dipped_m - sounding_m(*gauged) for gauged in dip.gauged.items()]
