import pytest

from keelwatch.instruments.registers import Point, merge_requests


def point(register=0, signal="custom.x", **keys):
    return Point(signal=signal, register=register, **{"type": "uint16"} | keys)


@pytest.mark.parametrize(
    ("order", "words"),
    [
        ("ABCD", [0x42F6, 0xE979]),
        ("CDAB", [0xE979, 0x42F6]),
        ("BADC", [0xF642, 0x79E9]),
        ("DCBA", [0x79E9, 0xF642]),
    ],
)
def test_all_four_byte_orders(order, words):
    assert point(type="float32", order=order).decode(words) == 123.456
    assert point(type="uint32", order=order).decode(words) == 0x42F6E979


@pytest.mark.parametrize(
    ("keys", "words", "value"),
    [
        ({"type": "int16", "scale": 0.1, "offset": 2}, [0xFFF6], 1.0),
        ({"type": "int32"}, [0xFFFF, 0xFFFE], -2),
        ({"bit": 4, "bits": 3}, [0b1101_0000], 5),
        ({"bit": 15, "invert": True}, [0x8000], 0),
        ({"signal": "tank.A.ullage", "unit": "mm"}, [1250], 1.25),
        ({"signal": "tank.A.temperature", "unit": "°F"}, [212], 100),
        ({"signal": "tank.A.pressure", "unit": "mbar"}, [140], 14),
        ({"sentinels": []}, [0x8000], 32768),
    ],
)
def test_scale_offset_units_and_bit_fields(keys, words, value):
    assert point(**keys).decode(words) == value


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"type": "int16"}, [0x8000]),
        ({"type": "uint16"}, [0xFFFF]),
        ({"type": "float32"}, [0x7FC0, 0]),
        ({"type": "float32"}, [0x7F80, 0]),
        ({"type": "int16", "sentinels": [-9999]}, [0xD8F1]),
        ({"max": 100}, [101]),
    ],
)
def test_a_sentinel_nan_or_value_out_of_range_is_no_number(keys, words):
    with pytest.raises(ValueError, match=r"no value|not a number|outside"):
        point(**keys).decode(words)


def test_neighbours_share_a_request_but_gaps_areas_units_and_length_part_them():
    points = [point(n) for n in (*range(130), 200)] + [point(0, area="input"), point(0, unit_id=2)]
    assert [(b.unit_id, b.area, b.start, b.count) for b in merge_requests(points, 1)] == [
        (1, "holding", 0, 125),
        (1, "holding", 125, 5),
        (1, "holding", 200, 1),
        (1, "input", 0, 1),
        (2, "holding", 0, 1),
    ]
