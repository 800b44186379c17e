"""Two measurements of one thing that cannot both be true."""

import math
from collections import defaultdict
from collections.abc import Iterator

from keelwatch.instruments.failures import doubted_for_s, is_let_off
from keelwatch.instruments.signals import in_words, parse_signal
from keelwatch.live.agreement import Agreement, Difference, hand_difference
from keelwatch.live.frozen import FrozenSources
from keelwatch.live.sensor_jumps import Jump, SensorJumps
from keelwatch.live.tanks.states import TankStates
from keelwatch.ship import Ship
from keelwatch.wording import capitalised, duration
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.readings import READINGS, SOURCES, Readings, Sources
from keelwatch_contracts.tanks import TANKS
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Rule

DISAGREE = AlarmKind(
    "sensors-disagree",
    Priority.ALARM,
    "Two instruments that measure the same thing differ by more than their errors explain.",
    "Assume that the worse figure is true. Measure it by hand, to find the faulty instrument.",
    on_delay_s=30,
    off_delay_s=10,
)
HAND_MISMATCH = AlarmKind(
    "hand-reading-mismatch",
    Priority.ALARM,
    "A draft, temperature, pressure or oxygen that was read by hand differs from its instrument.",
    "Read it again, and enter it. If the first reading was wrong, withdraw it. "
    "If it was right, do not trust the instrument.",
    off_delay_s=0,
)
JUMPED = AlarmKind(
    "sensor-jumped",
    Priority.WARNING,
    "A temperature, oxygen or pressure has changed as only a failing sensor does. "
    "It clears no alarm.",
    "Do not trust this figure. Measure it by hand, and call the engineer.",
    on_delay_s=10,
)
FROZEN = AlarmKind(
    "source-frozen",
    Priority.ALARM,
    "A source still answers, but its levels have stopped to the last digit.",
    "Do not trust its levels, pressures or temperatures. Stop cargo work, or measure by hand. "
    "Ask the engineer to restart the gauging computer.",
    urgent=True,
)

_DRAFTS = "drafts"


class CrossChecks(Rule):
    kinds = (DISAGREE, HAND_MISMATCH, JUMPED, FROZEN)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._agreement = Agreement(ship, self.signals)
        self._jumps = picture.follow(READINGS, SensorJumps)
        self._frozen = picture.follow(READINGS, FrozenSources)
        self._tanks = picture.follow(TANKS, TankStates)
        self._subjects = {*ship.tanks, _DRAFTS, "inert gas"}
        self.on(READINGS, self._on_readings)
        self.on(SOURCES, self._on_sources)

    def _on_readings(self, message: Readings) -> Iterator[Finding]:
        self._agreement.note(message)
        return iter(())

    def each_second(self) -> Iterator[Finding]:
        yield from self._jumped()
        for id, frozen_s in self._frozen.update(self._is_at_rest, self.signals.value("hull.heel")):
            if frozen_s:
                text = f"The levels from {id} have not changed for {duration(frozen_s)}"
                yield FROZEN.present(id, text)
            elif frozen_s is not None:
                yield FROZEN.gone(id)
        by_subject: dict[str, list[Difference | None]] = defaultdict(list)
        for signal, difference in self._agreement.update(self.clock.monotonic_s()):
            by_subject[_subject(signal)].append(difference)
        for subject, differences in by_subject.items():
            known = [each for each in differences if each]
            if apart := [each for each in known if each.share > 1]:
                yield DISAGREE.present(subject, "; ".join(map(_text, apart)), len(apart))
            else:
                agree = len(known) == len(differences) and all(each.share < 0.7 for each in known)
                yield DISAGREE.judge(subject, present=False, gone=agree, text="")

    def _is_at_rest(self, tank_id: str) -> bool:
        return tank_id in self.ship.tanks and not self._tanks[tank_id].rate_m3_h

    def _jumped(self) -> Iterator[Finding]:
        for signal, jump in self._jumps.jumps():
            if not (is_let_off(signal, jump.value) or self._may_be_new_cargo(signal, jump)):
                words, unit = capitalised(in_words(signal)), parse_signal(signal).kind.symbol
                text = f"{words} has jumped from {jump.before:.1f} to {jump.value:z.1f} {unit}"
                yield JUMPED.present(signal, text)
        yield from map(JUMPED.gone, self._jumps.sound())

    def _may_be_new_cargo(self, signal: str, jump: Jump) -> bool:
        """Cold cargo cools a sensor as fast as it reaches it."""
        owner = parse_signal(signal).owner
        is_filling = owner in self.ship.tanks and (self._tanks[owner].rate_m3_h or 0.0) > 0
        return is_filling and math.isfinite(doubted_for_s(signal, jump.before, jump.value))

    def _on_sources(self, message: Sources) -> Iterator[Finding]:
        if message.entries is None:
            return
        texts = defaultdict(list)
        for entry in message.entries:
            if (difference := hand_difference(entry)) and difference.share > 1:
                texts[_subject(entry.signal)].append(_text(difference))
        for subject in self._subjects | texts.keys():
            if apart := texts.get(subject):
                yield HAND_MISMATCH.present(subject, "; ".join(apart), len(apart))
            else:
                yield HAND_MISMATCH.gone(subject)


def _subject(name: str) -> str:
    signal = parse_signal(name)
    if signal.group == "hull":
        return "heel" if signal.quantity == "heel" else _DRAFTS
    return signal.owner or signal.group.replace("_", " ")


def _text(difference: Difference) -> str:
    words, unit = in_words(difference.signal), parse_signal(difference.signal).kind.symbol
    decimals, space = 2 if unit == "m" else 1, "" if unit == "°" else " "
    one, other = (f"{value:z.{decimals}f}{space}{unit} {by}" for value, by in difference.readings)
    limit = f"{difference.tolerance:g}{space}{unit}"
    return f"{capitalised(words)} is {one}, but {other} (more than {limit} apart)"
