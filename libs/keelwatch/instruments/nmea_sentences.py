"""NMEA 0183 sentences, decoded into signals.

An empty field, or one that its sender marks invalid, gives no reading. A field that is garbled or
out of range is rejected by itself, so that its neighbours still count.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from keelwatch.instruments.nmea_framing import Sentence
from keelwatch.instruments.signals import parse_signal
from keelwatch.instruments.units import KNOT_M_S

_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)")
_DEGREES_MINUTES = re.compile(r"(\d{1,3})([0-5]\d(?:\.\d*)?)")
_MEASURED_FIX = ("1", "2", "3", "4", "5")  # not dead reckoning, manual input or a simulator
_MEASURED_MODE = ("", "A", "D", "F", "P", "R")
_SPEED_UNITS = {"N": KNOT_M_S, "M": 1.0, "K": 1 / 3.6, "S": 0.44704}
_XDR_UNITS = {
    ("A", "D"): "deg",
    ("C", "C"): "C",
    ("D", "M"): "m",
    ("H", "P"): "%",
    ("P", "B"): "bar",
    ("P", "P"): "Pa",
    ("S", ""): "",
    ("G", ""): None,  # generic: taken to be in the signal's standard unit
}
_USUAL_TRANSDUCERS = {
    "HEEL": "hull.heel",
    "ROLL": "hull.heel",
    "PTCH": "hull.pitch",
    "PITCH": "hull.pitch",
    "TRIM": "hull.pitch",
    "RUDDER": "nav.rudder",
}


@dataclass
class Decoded:
    values: dict[str, float] = field(default_factory=dict)
    rejected: list[str] = field(default_factory=list)
    unread: str | None = None  # the sentence's name, if it is of a kind that is not read


class _Fields(Decoded):
    """A sentence's fields, counted from 1 as in the standard, and what has been made of them."""

    def __init__(self, sentence: Sentence) -> None:
        super().__init__()
        self.kind, self.fields = sentence.kind, sentence.fields

    def __getitem__(self, number: int) -> str:
        return self.fields[number - 1].strip() if number <= len(self.fields) else ""

    def take(self, signal: str, number: int, size: float = 1.0, zero: float = 0.0) -> None:
        if not (text := self[number]):
            return
        if _DECIMAL.fullmatch(text):
            self._keep({signal: round((float(text) - zero) * size, 9)})
        else:
            self.reject(f"{signal}: '{text}' is not a number")

    def take_marked(self, signal: str, number: int, mark: str, size: float = 1.0) -> None:
        """Take a field that the next one marks with its unit or reference."""
        if self[number + 1] == mark:
            self.take(signal, number, size)
        elif self[number]:
            self.reject(f"{signal}: marked '{self[number + 1]}', not '{mark}'")

    def take_sided(self, signal: str, number: int, positive: str, negative: str) -> None:
        """Take a field whose sign is the letter in the next one."""
        side = self[number + 1]
        if side in (positive, negative) and not self[number].startswith("-"):
            self.take(signal, number, 1 if side == positive else -1)
        elif self[number]:
            self.reject(f"{signal}: '{self[number]},{side}' is not an angle with its side")

    def take_position(self, first: int) -> None:
        if not (self[first] or self[first + 2]):
            return
        position = {}
        for signal, number, signs in (
            ("nav.latitude", first, {"N": 1, "S": -1}),
            ("nav.longitude", first + 2, {"E": 1, "W": -1}),
        ):
            match = _DEGREES_MINUTES.fullmatch(self[number])
            if not match or self[number + 1] not in signs:
                self.reject(f"{signal}: '{self[number]},{self[number + 1]}' is not a position")
                return
            position[signal] = signs[self[number + 1]] * (int(match[1]) + float(match[2]) / 60)
        self._keep(position)

    def reject(self, reason: str) -> None:
        self.rejected.append(f"{self.kind} {reason}")

    def _keep(self, values: dict[str, float]) -> None:
        for signal, value in values.items():
            if problem := parse_signal(signal).problem(value):
                self.reject(f"{signal}: {problem}")
                return
        self.values.update(values)


def _gga(f: _Fields) -> None:
    if f[6] in _MEASURED_FIX:
        f.take_position(2)


def _gll(f: _Fields) -> None:
    if f[6] == "A" and f[7] in _MEASURED_MODE:
        f.take_position(1)


def _gns(f: _Fields) -> None:
    # The mode has a letter for each satellite system. Status V only says that none is given.
    modes = set(f[6]) - {"N"}
    if modes and modes.issubset(_MEASURED_MODE) and f[13] != "U":
        f.take_position(2)


def _rmc(f: _Fields) -> None:
    if f[2] == "A" and f[12] in _MEASURED_MODE:
        f.take_position(3)
        f.take("nav.speed", 7, KNOT_M_S)
        f.take("nav.course", 8)


def _vtg(f: _Fields) -> None:
    if f[9] in _MEASURED_MODE:
        f.take_marked("nav.course", 1, "T")
        _speed(f, "nav.speed")


def _vhw(f: _Fields) -> None:
    # Its heading only repeats a compass, and would hide that compass's loss.
    _speed(f, "nav.water_speed")


def _speed(f: _Fields, signal: str) -> None:
    number, mark = (5, "N") if f[5] else (7, "K")
    f.take_marked(signal, number, mark, _SPEED_UNITS[mark])


def _hdt(f: _Fields) -> None:
    f.take_marked("nav.heading", 1, "T")


def _if_valid(signal: str) -> Callable[[_Fields], None]:
    def decode(f: _Fields) -> None:
        if f[2] == "A":
            f.take(signal, 1)

    return decode


def _mwv(f: _Fields) -> None:
    if f[5] != "A":
        return
    reference = {"R": "apparent", "T": "true"}.get(f[2])
    if reference is None or (f[3] and f[4] not in _SPEED_UNITS):
        f.reject(f"has reference '{f[2]}' and unit '{f[4]}'")
        return
    f.take(f"wind.{reference}_angle", 1)
    f.take(f"wind.{reference}_speed", 3, _SPEED_UNITS.get(f[4], 1.0))


def _vbw(f: _Fields) -> None:
    if f[3] == "A":
        f.take("nav.water_speed", 1, KNOT_M_S)
        f.take("nav.water_speed_across", 2, KNOT_M_S)
    if f[6] == "A":
        f.take("nav.ground_speed_along", 4, KNOT_M_S)
        f.take("nav.ground_speed_across", 5, KNOT_M_S)


def _vdr(f: _Fields) -> None:
    f.take_marked("sea.current_set", 1, "T")
    f.take_marked("sea.current_speed", 5, "N", KNOT_M_S)


def _hrm(f: _Fields) -> None:
    if f[5] == "A":
        for number, name in enumerate(("heel", "roll_period", "roll_port", "roll_starboard"), 1):
            f.take(f"hull.{name}", number)


def _prdid(f: _Fields) -> None:
    """Pitch comes first, bow up. Roll is port side up, which is heel to starboard."""
    f.take("hull.pitch", 1)
    f.take("hull.heel", 2)
    f.take("nav.heading", 3)


def _phtro(f: _Fields) -> None:
    """M is bow up, and P bow down. T is port side up, and B port side down."""
    f.take_sided("hull.pitch", 1, "M", "P")
    f.take_sided("hull.heel", 3, "T", "B")


def _tss1(f: _Fields) -> None:
    """Hundredths of a degree, port side up and bow up. A small letter means not yet settled."""
    if f[2] in ("U", "G", "H", "F"):
        f.take("hull.heel", 3, 0.01)
        f.take("hull.pitch", 4, 0.01)


class Decoder:
    """Decodes one talker's sentences. `transducers` maps XDR names to signals."""

    def __init__(
        self, transducers: Mapping[str, str] | None = None, pashr_zero_is_good: bool = False
    ) -> None:
        self._pashr_zero_is_good = pashr_zero_is_good
        named = {name.upper(): signal for name, signal in (transducers or {}).items()}
        self._transducers = _USUAL_TRANSDUCERS | named
        self._psxn_quality = ("0",) * 4
        # For each kind: the fewest fields that it can have, and its decoder.
        self._kinds: dict[str, tuple[int, Callable[[_Fields], None]]] = {
            "GGA": (12, _gga),
            "GLL": (6, _gll),
            "GNS": (9, _gns),
            "RMC": (9, _rmc),
            "VTG": (8, _vtg),
            "HDT": (2, _hdt),
            "THS": (2, _if_valid("nav.heading")),
            "ROT": (2, _if_valid("nav.rate_of_turn")),
            "RSA": (2, _if_valid("nav.rudder")),
            "MWV": (5, _mwv),
            "VHW": (6, _vhw),
            "VBW": (6, _vbw),
            "VDR": (6, _vdr),
            "HRM": (5, _hrm),
            "XDR": (4, self._xdr),
            "PSXN": (1, self._psxn),
            "PASHR": (1, self._pashr),
            "PRDID": (3, _prdid),
            "PHTRO": (4, _phtro),
            "TSS1": (4, _tss1),
        }

    def decode(self, sentence: Sentence) -> Decoded:
        fields = _Fields(sentence)
        if sentence.kind in self._kinds:
            fewest, decode = self._kinds[sentence.kind]
            if len(sentence.fields) < fewest:
                fields.reject(f"has {len(sentence.fields)} fields, and needs {fewest}")
            else:
                decode(fields)
        else:
            fields.unread = sentence.kind or "no name"
        return fields

    def _xdr(self, f: _Fields) -> None:
        """Find each group of four by its name, so that one slipped field spoils one value only."""
        if len(f.fields) % 4:
            f.reject("fields are not in groups of four")
        for name_at in range(4, len(f.fields) + 1):
            if not (signal := self._transducers.get(f[name_at].upper())):
                continue
            marks = f[name_at - 3], f[name_at - 1]
            try:
                zero, size = parse_signal(signal).conversion(_XDR_UNITS[marks])
            except (KeyError, ValueError):
                f.reject(f"{signal}: type '{marks[0]}' with unit '{marks[1]}' does not fit it")
            else:
                f.take(signal, name_at - 2, size, zero)

    def _pashr(self, f: _Fields) -> None:
        """Roll is port side up, and pitch bow up. Makers differ on the sign of its heave."""
        if f[1].isalpha():  # Ashtech's other sentences share the name
            f.unread = f"PASHR,{f[1]}"
        elif len(f.fields) < 9:
            f.reject(f"has {len(f.fields)} fields, and needs 9")
        elif f[11] and (f[11] == "0") != self._pashr_zero_is_good:
            f.reject(f"has status {f[11]}: its motion sensor is faulty or not ready")
        else:
            f.take_marked("nav.heading", 2, "T")
            f.take("hull.heel", 4)
            f.take("hull.pitch", 5)

    def _psxn(self, f: _Fields) -> None:
        """Seapath's attitude. Sentence 20 grades what 23 gives, with 2 for invalid."""
        if f[1] == "20":
            self._psxn_quality = (f[2], f[3], f[4], f[5])
        elif f[1] == "23" and len(f.fields) < 5:
            f.reject(f"23 has {len(f.fields)} fields, and needs 5")
        elif f[1] == "23":
            _, height, heading, roll_pitch = self._psxn_quality
            for signal, number, quality in (
                ("hull.heel", 2, roll_pitch),
                ("hull.pitch", 3, roll_pitch),
                ("nav.heading", 4, heading),
                ("hull.heave", 5, height),
            ):
                if quality != "2":
                    f.take(signal, number)
        else:
            f.unread = f"PSXN,{f[1]}"
