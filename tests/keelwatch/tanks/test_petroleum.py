import csv

import pytest

from keelwatch.errors import InputError
from keelwatch.tanks.petroleum import ctl, expansion, quantity, vcf


def test_the_published_factors_of_2004_are_met(reference):
    rows = csv.DictReader((reference / "figures/vcf.csv").read_text().splitlines())
    rows = [row for row in rows if row["edition"] == "2004"]
    assert rows
    for row in rows:
        group = "crude" if row["table"].endswith("A") else "products"
        density, temperature = float(row["density"]), float(row["temp"])
        if row["density_kind"] == "rho15_kgm3":
            factor = vcf(group, density, temperature)
        else:
            density_60f_kg_m3 = {
                "api60": 999.016 * 141.5 / (density + 131.5),
                "rd60": 999.016 * density,
                "rho60_kgm3": density,
            }[row["density_kind"]]
            factor = ctl(group, density_60f_kg_m3, (temperature - 32) / 1.8)
        assert factor == pytest.approx(float(row["expected_vcf"]), abs=float(row["abs_tol"])), row


def by_api(gravity):
    return 999.016 * 141.5 / (gravity + 131.5)


@pytest.mark.parametrize(
    ("group", "density_60f_kg_m3", "temperature_f", "factor"),
    [
        ("crude", by_api(17.785), -27.7, 1.033011591958),
        ("crude", by_api(-10), 301.93, 0.938051116886),
        ("products", by_api(19.4), 48.04, 1.004858068990),
        ("products", 999.016 * 0.7943, 85.0, 0.986832406683),
        ("products", by_api(48.0015), 55.9, 1.002182725702),
        ("products", 657.3, 27.3, 1.026475833518),
    ],
)
def test_the_worked_examples_of_the_standard(group, density_60f_kg_m3, temperature_f, factor):
    """API MPMS 11.1 (2004), 11.1.6.1."""
    found = ctl(group, density_60f_kg_m3, (temperature_f - 32) / 1.8)
    assert found == pytest.approx(factor, abs=5e-13)  # to its last printed digit


@pytest.mark.parametrize("density_kg_m3", [770.352, 787.5195, 838.3127])
def test_a_density_on_the_edge_of_two_bands_takes_the_heavier(density_kg_m3):
    on_edge, heavier = (ctl("products", density_kg_m3 + more, 100) for more in (0, 1e-10))
    assert on_edge == pytest.approx(heavier, abs=1e-11)


def test_the_factor_from_15_degrees_is_the_ratio_of_two_from_60_fahrenheit():
    to_15, to_50 = (ctl("products", 657.3, temperature_c) for temperature_c in (15, 50))
    assert vcf("products", 657.3 * to_15, 50) == pytest.approx(to_50 / to_15, abs=1e-12)


def test_a_warm_cargo_weighs_what_its_standard_volume_does():
    found = quantity("crude", 850, 40, 1000)  # table 54A gives 0.9786
    assert found == pytest.approx((0.9786, 978.6, 831.8, 830.7), rel=1e-4)


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        (("crude", 850, -50), ("crude", 850, -50.1)),
        (("crude", 850, 150), ("crude", 850, 150.1)),
        (("crude", 610.6, 15), ("crude", 610.5, 15)),
        (("crude", 1164.0, 15), ("crude", 1164.1, 15)),
        (("lube", 800.9, 15), ("lube", 800.8, 15)),
        (("products", 850, 15), ("diesel", 850, 15)),
        (("crude", 850, 15), ("crude", 850, float("nan"))),
    ],
)
def test_the_tables_end_where_the_standard_does(good, bad):
    assert 0.8 < vcf(*good) < 1.2
    with pytest.raises(InputError):
        vcf(*bad)


def test_no_oil_weighs_nothing_and_less_is_refused():
    assert quantity("crude", 850, 20, 0).mass_t == 0
    with pytest.raises(InputError, match="volume of oil"):
        quantity("crude", 850, 20, -0.1)


def test_at_15_degrees_a_volume_is_standard_and_air_lifts_1_1_kg_a_cubic_metre():
    assert quantity("lube", 880, 15, 1000) == pytest.approx((1, 1000, 880, 878.9))


def test_gasoline_loaded_to_98_percent_overflows_20_degrees_warmer():
    assert 98 * expansion("products", 740, 15, 35) == pytest.approx(100.5, abs=0.05)


def test_a_density_in_tonnes_per_cubic_metre_is_refused_with_the_cure():
    with pytest.raises(InputError, match="kg/m³"):
        vcf("crude", 0.85, 20)
