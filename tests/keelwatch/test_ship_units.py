"""The sizes are those of NIST SP 811, appendix B."""

from datetime import UTC, datetime

import pytest

from keelwatch.errors import InputError
from keelwatch.ship_units import ShipUnits, parse_zone
from keelwatch_runtime.form import FieldError, Fields

CHOSEN = ShipUnits("bar", "t", "bbl", 8 * 60)
NOW = datetime(2026, 3, 1, 16, 10, tzinfo=UTC)  # ten past midnight on the ship


@pytest.mark.parametrize(
    ("symbol", "standard", "words"),
    [
        ("kPa", 250, "2.50 bar"),
        ("kN", 9806.65, "1000 t"),
        ("kN·m", -98066.5, "-10000 t·m"),
        ("m³", 1589.873, "10000 bbl"),
        ("m³/h", 158.9873, "1000 bbl/h"),
        ("°C", 21, "21 °C"),
    ],
)
def test_a_figure_is_shown_in_the_chosen_unit_and_read_back(symbol, standard, words):
    unit = CHOSEN.unit_for(symbol)
    assert unit.words(standard) == words
    assert unit.standard(float(words.split()[0])) == pytest.approx(standard)
    assert unit.shown(None) is None
    assert ShipUnits().unit_for(symbol).words(standard) == f"{standard:.0f} {symbol}"


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("Tank 3P: high, 21.4 kPa (limit 20 kPa)", "Tank 3P: high, 0.214 bar (limit 0.20 bar)"),
        ("2500 is outside -102 to 2000 kPa", "2500 is outside -1.02 to 20.00 bar"),
        ("low, -3.5 kPa", "low, -0.035 bar"),
        ("1e+06 kPa, 1,200 kPa", "1e+06 kPa, 1,200 kPa"),
        ("at 1590 m³/h (limit 159 m³/h)", "at 10001 bbl/h (limit 1000 bbl/h)"),
        ("holds 0 to 159 m³, not 318.00 m³", "holds 0 to 1000 bbl, not 2000.2 bbl"),
        ("load tank 3 to 159 m³", "load tank 3 to 1000 bbl"),
        ("9807 kN·m and 981 kN", "1000 t·m and 100 t"),
        ("900 m³ at 15 °C, 0.7 m³/t, 1 200 m³", "900 m³ at 15 °C, 0.7 m³/t, 1 200 m³"),
    ],
)
def test_the_figures_in_a_text_are_converted_and_stay_as_exact(text, shown):
    assert CHOSEN.in_text(text) == shown
    assert ShipUnits().in_text(text) == text


@pytest.mark.parametrize(
    ("text", "zone"),
    [
        ("+8", "UTC+8"),
        ("utc −3:30", "UTC−3:30"),
        ("0545", "UTC+5:45"),
        ("0", "UTC"),
        ("14", "UTC+14"),
    ],
)
def test_a_zone_is_read_as_a_mate_writes_it(text, zone):
    assert ShipUnits(utc_offset_min=parse_zone(text)).zone == zone


@pytest.mark.parametrize("text", ["", "+15", "-12:30", "5.5", "+5:75", "Oslo"])
def test_what_is_no_zone_is_refused(text):
    with pytest.raises(InputError, match="like \\+8 or -3:30"):
        parse_zone(text)


@pytest.mark.parametrize("text", ["23:50", "2350", "2026-03-01 23:50"])
def test_a_time_just_before_the_ships_midnight_is_of_the_day_before(text):
    time = CHOSEN.parse_time(text, NOW)
    assert time.isoformat() == "2026-03-01T15:50:00+00:00"
    assert CHOSEN.time_in_words(time) == "2026-03-01 23:50 UTC+8"


@pytest.mark.parametrize("text", ["25:00", "2026-02-30 10:00", "noon", "0001-01-01 00:00"])
def test_what_is_no_time_is_refused(text):
    with pytest.raises(InputError, match="like 14:05 or 2026-03-02 14:05"):
        CHOSEN.parse_time(text, NOW)


def test_a_form_is_read_in_the_units_that_it_was_shown_in():
    def read(sent):
        form = Fields({"rows.0.limit": "1.250"} | sent, None, "Mate", NOW)
        [row] = form.rows("rows")
        return row.measure("limit", row.units.pressure)

    assert read({"units.pressure_unit": "bar"}) == 125
    with pytest.raises(FieldError, match="could be 1250"):
        read({})
    with pytest.raises(FieldError, match="'kPa' or 'bar'"):
        read({"units.pressure_unit": "psi"})
