"""Nomoto's constants, from a recorded zig-zag."""

import math
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from keelwatch.errors import InputError
from keelwatch.instruments.nmea_framing import parse_sentence, read_recording
from keelwatch.instruments.nmea_sentences import Decoder
from keelwatch.instruments.units import KNOT_M_S
from keelwatch.manoeuvring.motion import Array
from keelwatch.tables.reader import read_table

_FEWEST_SAMPLES, _MOST_SAMPLES = 20, 3000
_LEAST_RUDDER_DEG, _LEAST_SWING_DEG = 3.0, 2.0
_SLOWED_SHARE = 0.8  # of the speed, below which the loss counts
_LAGS = (0.05, 100.0)  # the T′ that are tried
# Trial reports often give the change of heading, which may be negative.
_COLUMNS = {"heading_deg": (-180, 360), "rudder_deg": (-90, 90), "speed_kn": (0.1, 50)}


class Zigzag(NamedTuple):
    time_s: Array
    heading_deg: Array
    rudder_deg: Array
    speed_m_s: Array


class NomotoFit(NamedTuple):
    k: float  # K′
    t: float  # T′
    neutral_rudder_deg: float  # that keeps the ship straight
    rms_error_deg: float
    explained: float  # share of the heading's variance


def read_zigzag(path: Path) -> Zigzag:
    """From a table, or from a recording of NMEA 0183 with a time on each line."""
    first_lines = (line for (_, line), _ in zip(read_recording(path), range(20), strict=False))
    return _from_nmea(path) if any(b"$" in line for line in first_lines) else _from_table(path)


def fit_nomoto(zigzag: Zigzag, length_m: float) -> NomotoFit:
    """The constants whose heading, under the recorded rudder, is nearest to the recorded one.

    The heading is never differentiated, so its noise does not bias the result. A hard zig-zag,
    such as 20/20, takes off much speed while the propeller's race stays. So the rudder's effect may
    grow as the ship slows, and K′ is its mean.
    """
    _check(zigzag)
    every = math.ceil(len(zigzag.time_s) / _MOST_SAMPLES)
    zigzag = zigzag._replace(heading_deg=np.unwrap(zigzag.heading_deg, period=360))
    time_s, heading_deg, rudder_deg, speed_m_s = (each[::every] for each in zigzag)
    steps = np.diff(time_s) * (speed_m_s[1:] + speed_m_s[:-1]) / 2 / length_m  # in lengths
    race = speed_m_s**-2 / np.mean(speed_m_s**-2) - 1
    slows = speed_m_s.min() < _SLOWED_SHARE * speed_m_s.max()
    rudders_deg = [rudder_deg, rudder_deg * race] if slows else [rudder_deg]
    lag, error_deg, (offset, _, _, gain, *_) = _best_lag(steps, rudders_deg, heading_deg)
    if gain <= 0:
        raise InputError("the ship turns against its rudder. Record starboard rudder as positive.")
    explained = 1 - error_deg**2 / np.var(heading_deg)
    return NomotoFit(float(gain), lag, float(offset / gain), error_deg, float(explained))


def _best_lag(
    steps: Array, rudders_deg: list[Array], heading_deg: Array
) -> tuple[float, float, Array]:
    """T′, the error and the weights. For a given T′ all else is linear, so only T′ is searched."""
    run = np.concatenate([[0], np.cumsum(steps)])
    lags = np.geomspace(*_LAGS, 40)
    for _ in range(3):
        fits, turned = [], np.array([_turned_deg(steps, each, lags) for each in rudders_deg])
        for column, lag in enumerate(lags):
            # The turn by the rudder's offset and by the first rate of turn; a heading; the rudder.
            fading = -lag * np.expm1(-run / lag)
            terms = np.stack(
                [fading - run, fading, np.ones(len(run)), *turned[..., column]], axis=1
            )
            weights = np.linalg.lstsq(terms, heading_deg)[0]
            fits.append((float(lag), float(np.std(terms @ weights - heading_deg)), weights))
        best = min(range(len(lags)), key=lambda index: fits[index][1])
        lags = np.geomspace(lags[max(best - 1, 0)], lags[min(best + 1, len(lags) - 1)], 21)
    return fits[best]


def _turned_deg(steps: Array, rudder_deg: Array, lags: Array) -> Array:
    """The change of heading for K′ = 1: a row for each sample, and a column for each T′."""
    rate, turned = np.zeros(len(lags)), np.zeros((len(rudder_deg), len(lags)))
    means_deg = (rudder_deg[1:] + rudder_deg[:-1]) / 2
    for index, (step, mean_deg) in enumerate(zip(steps, means_deg, strict=True)):
        change = (rate - mean_deg) * np.expm1(-step / lags)
        turned[index + 1] = turned[index] + mean_deg * step - lags * change
        rate = rate + change
    return turned


def _check(zigzag: Zigzag) -> None:
    if len(zigzag.time_s) < _FEWEST_SAMPLES:
        raise InputError(f"it has fewer than {_FEWEST_SAMPLES} samples. Record one each second.")
    if min(zigzag.rudder_deg.max(), -zigzag.rudder_deg.min()) < _LEAST_RUDDER_DEG:
        raise InputError("the rudder does not go to both sides. Record a whole zig-zag.")
    if np.ptp(np.unwrap(zigzag.heading_deg, period=360)) < _LEAST_SWING_DEG:
        raise InputError("the heading hardly changes. Check the gyro's recording.")
    if zigzag.speed_m_s.min() <= 0:
        raise InputError("the ship is not under way throughout. Record only the zig-zag.")


def _from_table(path: Path) -> Zigzag:
    table = read_table(path)
    time_s = np.array(table.numbers("time_s"))
    if (back := np.flatnonzero(np.diff(time_s) <= 0)).size:
        place = table.cell(back[0] + 1, "time_s")
        raise InputError(f"{place}: not later than the row before. Sort the rows by time.")
    columns = []
    for name, (least, most) in _COLUMNS.items():
        columns.append(values := np.array(table.numbers(name)))
        if (wrong := np.flatnonzero((values < least) | (values > most))).size:
            place = table.cell(wrong[0], name)
            raise InputError(f"{place}: should be from {least:g} to {most:g}. Correct it.")
    return Zigzag(time_s, columns[0], columns[1], columns[2] * KNOT_M_S)


def _from_nmea(path: Path) -> Zigzag:
    decoder = Decoder()
    series: dict[str, dict[float, float]] = defaultdict(dict)
    for _, line in read_recording(path):
        try:
            sentence = parse_sentence(line)
        except ValueError:
            continue  # a damaged line is a missing sample
        if sentence.time_s is not None:
            for signal, value in decoder.decode(sentence).values.items():
                series[signal][sentence.time_s] = value
    time_s, columns = np.array(sorted(series["nav.heading"])), []
    for signal, kind in (("heading", "HDT"), ("rudder", "RSA"), ("water_speed", "VHW or VBW")):
        if not (samples := series[f"nav.{signal}"]):
            raise InputError(f"{path}: no {kind} with a time on its line. Record that too.")
        columns.append(np.interp(time_s, *np.array(sorted(samples.items())).T))
    return Zigzag(time_s - time_s[0], *columns)
