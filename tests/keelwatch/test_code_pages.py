from pathlib import Path

import pytest

from keelwatch.text import decode


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp932", "第五富士丸"),
        ("cp932", "さくら"),
        ("cp949", "한라호"),
        ("gbk", "远洋之星"),
        ("cp950", "中山號"),
        ("cp1251", "Волга"),
        ("cp1251", "АННА"),
        ("cp1251", "Танк №1 «Левый»"),
        ("cp1253", "Δεξαμενή έρματος"),
        ("cp1252", "Süd, 15°C, 900 m³, ±½°"),
        ("cp1252", "Jäääär à São João"),
    ],
)
def test_one_name_can_tell_its_code_page(encoding, name):
    text = f'format = 1\nname = "{name}"\n'
    assert decode(text.encode(encoding), Path("ship.toml")) == (text, encoding, True)


@pytest.mark.parametrize(
    ("encoding", "names"), [("gbk", "压载舱 淡水舱 燃油舱"), ("cp950", "壓載艙 淡水艙 燃油艙")]
)
def test_a_name_that_is_a_word_in_another_code_page_too_is_settled_by_the_others(encoding, names):
    text = "".join(f'name = "{name}"\n' for name in names.split())
    assert decode(text.encode(encoding), Path("ship.toml")).text == text
