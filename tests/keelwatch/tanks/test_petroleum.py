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


def test_the_standards_first_worked_example():
    density_kg_m3 = 999.016 * 141.5 / (17.785 + 131.5)
    assert ctl("crude", density_kg_m3, (-27.7 - 32) / 1.8) == pytest.approx(
        1.033011591958, abs=1e-11
    )


def test_at_15_degrees_a_volume_is_standard_and_air_lifts_1_1_kg_a_cubic_metre():
    assert quantity("lube", 880, 15, 1000) == pytest.approx((1, 1000, 880, 878.9))


def test_gasoline_loaded_to_98_percent_overflows_20_degrees_warmer():
    assert 98 * expansion("products", 740, 15, 35) == pytest.approx(100.5, abs=0.05)


def test_a_density_in_tonnes_per_cubic_metre_is_refused_with_the_cure():
    with pytest.raises(InputError, match="kg/m³"):
        vcf("crude", 0.85, 20)
