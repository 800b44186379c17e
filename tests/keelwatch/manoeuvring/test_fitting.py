import numpy as np
import pytest
from scipy.integrate import solve_ivp

from keelwatch.errors import InputError
from keelwatch.instruments.nmea_framing import format_sentence
from keelwatch.manoeuvring.fitting import Zigzag, fit_nomoto, read_zigzag
from keelwatch.manoeuvring.motion import Weather, under_way
from tests.support.esso import Esso

HEADER = "time_s,heading_deg,rudder_deg,speed_kn\n"


@pytest.fixture(scope="module")
def rows():
    """A 200 m ship with K′ = 1.7 and T′ = 2.4 swings through north, slowing, on a noisy gyro."""

    def rudder_deg(time_s):
        return np.clip(60 * np.cos(time_s / 70), -10, 10)

    def speed_m_s(time_s):
        return 6 - time_s / 1000

    def rates(time_s, state):
        lengths_s = speed_m_s(time_s) / 200
        steady = 1.7 * lengths_s * (rudder_deg(time_s) - 0.8)
        return state[1], (steady - state[1]) * lengths_s / 2.4

    time_s = np.arange(900.0)
    heading_deg = solve_ivp(rates, (0, 900), (355, 0.02), t_eval=time_s, max_step=2).y[0]
    heading_deg += np.random.default_rng(1).normal(0, 0.2, 900)
    speed_kn = speed_m_s(time_s) * 3600 / 1852
    return np.stack([time_s, heading_deg.round(1) % 360, rudder_deg(time_s), speed_kn], axis=1)


def as_table(rows):
    return HEADER + "".join(",".join(f"{cell:.2f}" for cell in row) + "\n" for row in rows)


def as_nmea(rows):
    return "".join(
        f"{1_700_000_000 + time_s:.1f} {format_sentence(*fields).decode()}"
        for time_s, heading, rudder, speed in rows
        for fields in (
            ("HEHDT", f"{heading:.1f}", "T"),
            ("AGRSA", f"{rudder:.1f}", "A"),
            ("VDVHW", "", "T", "", "M", f"{speed:.2f}", "N"),
        )
    )


@pytest.mark.parametrize(
    "spell", [as_table, as_nmea, lambda rows: as_table(rows).replace(",", ";").replace(".", ",")]
)
def test_the_constants_come_back_from_a_noisy_recording(tmp_path, rows, spell):
    (path := tmp_path / "zigzag").write_text(spell(rows))
    found = fit_nomoto(read_zigzag(path), 200)
    assert (found.k, found.t, found.neutral_rudder_deg) == pytest.approx((1.7, 2.4, 0.8), rel=0.03)
    assert found.rms_error_deg == pytest.approx(0.2, abs=0.03)


@pytest.mark.parametrize(
    ("spoil", "why"),
    [
        (lambda rows: rows[:10], "fewer than 20"),
        (lambda rows: rows[:90], "both sides"),
        (lambda rows: rows[::-1], "line 3, column 'time_s'"),
        (lambda rows: rows * [1, 1, -1, 1], "against its rudder"),
        (lambda rows: rows * [1, 0, 1, 1], "hardly changes"),
        (lambda rows: rows * [1, 1, 1, 0], "line 2, column 'speed_kn'"),
    ],
)
def test_a_recording_that_cannot_give_them_is_refused(tmp_path, rows, spoil, why):
    (path := tmp_path / "zigzag.csv").write_text(as_table(spoil(rows)))
    with pytest.raises(InputError, match=why):
        fit_nomoto(read_zigzag(path), 200)


def test_a_twenty_twenty_zigzag_that_takes_off_much_speed_is_fitted():
    ship, motion = Esso(150, Weather(0j, 0j, 0j), 10, 0, 0), under_way(0j, 0.0, 7.5)
    ordered_deg, rows = 20, []
    for time_s in range(400):
        heading_deg, rudder_deg = np.degrees([motion.heading_rad[0], motion.rudder_rad[0]])
        rows.append((time_s, heading_deg, rudder_deg, motion.surge_m_s[0]))
        ordered_deg *= -1 if heading_deg / ordered_deg >= 1 else 1
        motion = ship.step(motion, np.radians(ordered_deg), 7.5, 1.0)
    assert motion.surge_m_s < 0.75 * 7.5
    assert fit_nomoto(Zigzag(*np.array(rows).T), 150).explained > 0.95
