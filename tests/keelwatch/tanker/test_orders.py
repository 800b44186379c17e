import pytest

from keelwatch.errors import InputError
from keelwatch.settings import validate
from keelwatch.tanker import Order, Parcel
from tests.support.tanker import altered, parcel, planned


def test_barrels_of_a_given_api_weigh_what_their_gravity_says():
    crude = Parcel(name="Crude", barrels=100_000, api=35, group="crude")
    assert crude.ordered_t == pytest.approx(15_898.73 * 141.5 / 166.5 * 0.999016, rel=1e-5)


def test_cubic_metres_are_at_15_degrees_whatever_the_loading_temperature():
    warm = Parcel(name="Oil", volume_m3=1000, density_t_m3=0.845, temperature_c=40)
    assert warm.ordered_t == pytest.approx(845)
    # Table 54B: α = 186.9696 / 845² + 0.4862 / 845, which gives 0.9789 at 40 °C.
    assert warm.loaded_t_m3 == pytest.approx(0.845 * 0.9789, abs=1e-4)


def test_a_chemical_expands_by_its_own_coefficient():
    acid = Parcel(name="Acid", most=True, density_t_m3=1.8, expansion_per_c=5e-4, temperature_c=35)
    assert acid.warmest_t_m3 == pytest.approx(1.8 / 1.01)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"barrels": 5000}, "give one of mass_t"),
        ({"api": 30}, "give one of density_t_m3 and api"),
        ({"temperature_c": 30, "max_temperature_c": 20}, "below temperature_c"),
        ({"density_t_m3": 1.8, "temperature_c": 30}, "give expansion_per_c"),
        ({"load_port": "Lode port"}, "Did you mean 'Load port'"),
        ({"load_port": "Discharge port"}, "discharged before it is loaded"),
        ({"not_beside": ["Oil"]}, "no other parcel 'Oil'"),
        ({"fixed_t": {"1P": 2000}}, "more than the parcel"),
    ],
)
def test_a_slip_in_an_order_is_named(keys, words):
    with pytest.raises(InputError, match=words):
        validate({"parcels": [parcel("Oil", 1000) | keys]}, Order, "the order")


def test_a_parcel_cannot_go_into_a_ballast_tank():
    with pytest.raises(InputError, match="no cargo tank 'W1P'"):
        planned(parcel("Oil", 1000, tanks=["W1P"]))


def test_a_tank_is_in_one_segregation_only(tmp_path):
    with pytest.raises(InputError, match="'1P' is in two segregations"):
        altered(tmp_path, more='[cargo_system]\nsegregations = [["1P"], ["1P", "2P"]]')
