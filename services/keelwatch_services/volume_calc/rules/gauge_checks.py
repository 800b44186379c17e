"""Gauges checked against the independent switch and against a hand dip."""

from collections.abc import Iterator

from keelwatch import limits
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.readings import SOURCES, ManualEntry, Sources
from keelwatch_runtime.rule import AlarmKind, Finding, Picture
from keelwatch_services.volume_calc.rules.base import TankRule

SWITCH_MISMATCH = AlarmKind(
    "gauge-switch-mismatch",
    Priority.ALARM,
    "A tank's gauge and its independent high-level switch disagree.",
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


class GaugeChecks(TankRule):
    kinds = (SWITCH_MISMATCH, DIP_MISMATCH)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self.on(SOURCES, self._check_dips)

    def each_second(self) -> Iterator[Finding]:
        for id, tank in self.ship.tanks.items():
            tripped = self.signals.value(f"tank.{id}.high_switch")
            if tripped is None or (fill_pct := self.tanks[id].fill_pct) is None:
                continue
            wrong_pct = (fill_pct - tank.high_switch_pct) * (-1 if tripped else 1)
            yield SWITCH_MISMATCH.judge(
                id,
                present=limits.SWITCH_MISMATCH.is_broken_by(wrong_pct),
                gone=wrong_pct <= 0,
                text=f"Tank {id}: the gauge shows {fill_pct:.1f} %, but the switch at "
                f"{tank.high_switch_pct:g} % is {'on' if tripped else 'off'}",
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
