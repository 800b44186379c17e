"""The coaster's tanks as sums of flows. Each tank is 2,000 m³, so 20 m³/h is 1 % an hour."""

from random import Random

AT_SEA, IN_PORT = {"nav.speed": 6.0}, {"nav.speed": 0.0}
FILLS_PCT = {"A": 50, "B": 50, "C": 50, "S": 20, "W": 10, "X": 10, "F": 50, "G": 50, "V": 1}


class Flows:
    """Gives `Rig.run` its gauges, with 2 mm of noise unless a tank's gauge is stuck."""

    def __init__(self, rig, signals=IN_PORT, noise_pct=0.02, **fills_pct):
        self.fills_pct, self.signals = FILLS_PCT | fills_pct, dict(signals)
        self.stuck_pct = {}
        self._rig, self._noise_pct, self._random = rig, noise_pct, Random(1)

    def run(self, seconds, step_s=5, metered_m3_h=None, each_step=lambda time_s: {}, **rates_m3_h):
        def gauges(time_s):
            for id, rate_m3_h in rates_m3_h.items():
                self.fills_pct[id] = max(self.fills_pct[id] + rate_m3_h * step_s / 72_000, 0)
            read_pct = {
                id: fill_pct and fill_pct + self._random.gauss(0, self._noise_pct)
                for id, fill_pct in self.fills_pct.items()
            }
            meter = {} if metered_m3_h is None else {"manifold.M1.flow": metered_m3_h}
            return read_pct | self.stuck_pct | self.signals | meter | each_step(time_s)

        self._rig.run(seconds, gauges, step_s=step_s)
        return self

    def stick(self, *ids):
        self.stuck_pct |= {id: self.fills_pct[id] for id in ids}
        return self
