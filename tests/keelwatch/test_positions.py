import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from keelwatch.errors import InputError
from keelwatch.positions import LatLon, displaced, format_position, offset_m, parse_position


@pytest.mark.parametrize(
    "text",
    [
        "59°30.5'N 010°15.25'W",
        "59° 30,5′ N, 10° 15,25′ W",
        "59º30’.5N 010º15’.25W",
        "59 30.5 n 10 15.25 w",
        "59-30.5N 010-15.25W",
        "59-30.5N - 010-15.25W",
        "N59 30.5 W010 15.25",
        "N 59°30.5' / W 010°15.25'",
        "59°30'30\"N 10°15'15''W",
        "59:30:30N 10:15:15W",
        "5930.5N 01015.25W",
        "5930.500,N,01015.250,W",
        "593030N0101515W",
        "010°15.25'W 59°30.5'N",
        "Lat. 59°30.5'N  Long. 010°15.25'W",
        "59.508333°N\N{NO-BREAK SPACE}10.254167°W",
        "59.508333, −10.254167",
        "59.508333,-10.254167",
        "59,508333; -10,254167",
        " 59,508333 -10,254167\n",
    ],
)
def test_every_spelling_gives_the_same_place(text):
    assert parse_position(text) == pytest.approx((59 + 30.5 / 60, -10 - 15.25 / 60), abs=1e-6)


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("", "needs a latitude and a longitude"),
        ("59°30.5'N", "needs a latitude and a longitude"),
        ("59 30 10 15", "needs a latitude and a longitude"),
        ("nan nan", "needs a latitude and a longitude"),
        ("59,5", "decimal comma"),
        ("59 60.0N 10 15E", "less than 60"),
        ("59.5 30N 10 15E", "only the last figure"),
        ("91 00N 10 15E", "latitude is more than 90"),
        ("59.5 181", "longitude is more than 180"),
        ("59 30N 10 15S", "one of E and W"),
        ("-59 30S 10 15E", "not degrees"),
    ],
)
def test_what_could_be_misread_is_refused(text, why):
    with pytest.raises(InputError, match=why):
        parse_position(text)


def test_minutes_never_round_up_to_sixty():
    assert format_position(-0.9999999, 9.9999999) == "01°00.000'S 010°00.000'E"


def test_an_offset_agrees_with_the_tangent_plane():
    def earth_centred(latitude, longitude):
        radius = 6378137 / math.sqrt(1 - 0.00669437999014 * math.sin(latitude) ** 2)
        flat = radius * math.cos(latitude)
        up = radius * (1 - 0.00669437999014) * math.sin(latitude)
        return flat * math.cos(longitude), flat * math.sin(longitude), up

    origin, ship = LatLon(69.0, 179.95), LatLon(69.05, -179.9)
    lat, lon = map(math.radians, origin)
    there, here = earth_centred(*map(math.radians, ship)), earth_centred(lat, lon)
    x, y, z = (a - b for a, b in zip(there, here, strict=True))
    east = y * math.cos(lon) - x * math.sin(lon)
    north = z * math.cos(lat) - math.sin(lat) * (x * math.cos(lon) + y * math.sin(lon))
    assert offset_m(origin, ship) == pytest.approx((east, north), abs=0.03)


@given(st.floats(-80, 80), st.floats(-180, 180), st.floats(-9e3, 9e3), st.floats(-9e3, 9e3))
def test_a_place_survives_being_written_and_measured(latitude, longitude, east_m, north_m):
    origin = LatLon(latitude, longitude)
    place = displaced(origin, east_m, north_m)
    assert offset_m(origin, place) == pytest.approx((east_m, north_m), abs=0.001)
    assert math.hypot(*offset_m(place, parse_position(format_position(*place)))) < 1.4
