from fractions import Fraction
from itertools import combinations
from random import Random

import pytest

from keelwatch.bulk.choice import choose_holds
from keelwatch.bulk.hold_list import read_hold_list
from keelwatch.errors import InputError


def exhaustive(capacities, cargo, counts):
    """In exact arithmetic: each set of the first count that has any, with its spare capacity."""
    for count in counts:
        spares = {
            s: sum(capacities[id] for id in s) - cargo for s in combinations(capacities, count)
        }
        if found := {holds: spare for holds, spare in spares.items() if spare >= 0}:
            return found
    return {}


@pytest.mark.parametrize("holds", range(1, 13))
def test_the_choice_equals_an_exhaustive_search(holds):
    random = Random(holds)
    for case in range(12):
        # Few sizes give ties, and tenths of a tonne are not exact in binary.
        sizes = [Fraction(random.randint(50_000, 300_000), 10) for _ in range((2, 4, 40)[case % 3])]
        capacities = {f"H{n}": random.choice(sizes) for n in range(holds)}
        exact_fit = sum(random.sample([*capacities.values()], random.randint(1, holds)))
        cargo = exact_fit + random.choice([0, 0, Fraction(1, 10), -random.randint(1, 4000)])
        count = random.choice([None, None, random.randint(1, holds)])
        expected = exhaustive(capacities, cargo, [count] if count else range(1, holds + 1))

        choice = choose_holds({id: float(t) for id, t in capacities.items()}, float(cargo), count)

        sets = choice.sets if choice else []
        assert sorted(each.holds for each in sets) == sorted(expected)
        assert [expected[each.holds] for each in sets] == sorted(expected.values())
        for each in sets:
            assert each.spare_t == pytest.approx(float(expected[each.holds]), abs=1e-6)
            assert {*choice.base.holds, *each.added} - {*each.removed} == {*each.holds}
        assert not sets or expected[choice.base.holds] == max(expected.values())


def test_a_list_of_holds_reads_as_a_spreadsheet_saves_it(tmp_path):
    path = tmp_path / "holds.csv"
    path.write_bytes(
        "Hold;Volume m3;Max mass t\r\n№1;1500,5;900\r\n02;2000;\r\nTotal;3500,5;\r\n".encode(
            "utf-16"
        )
    )
    assert read_hold_list(path) == {"№1": (1500.5, 900), "02": (2000, float("inf"))}


def test_a_list_of_holds_reads_under_a_yards_headings_and_with_its_thousands(tmp_path):
    path = tmp_path / "holds.csv"
    path.write_text(
        "Hold No.;Capacity (m³);Max. weight (t)\n1;16.870,2;20.000\n2;17.000,0;21.500\n"
        "All capacities are for grain\n",
        encoding="cp1252",
    )
    assert read_hold_list(path) == {"1": (16_870.2, 20_000), "2": (17_000, 21_500)}


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("hold,volume_m3,limit\n1,2000,900", "'limit'.*head it max_mass_t"),
        ("hold,volume_m3,max_mass_t\n1,2000,tbc\n2,2000,900", "line 2.*not a number"),
        ("hold,volume_m3,max_mass_t\n1,2000,5,900\n2,2000,900", "line 2.*semicolons"),
        ("hold,volume_m3,max_mass_t\nH1,100,\nH2,200,\nH3,,\nH4,100,", "line 4.*'H3'"),
        ("hold,volume_m3,max_mass_t\n1,100,50\n2\n3,100,50", "line 3.*'2'"),
        ("hold;volume_m3\n1;16.870\n2;17.000", "line 2.*no thousands separator"),
        ("hold,volume_m3\n1,2000\n1,3000", "line 3.*id of its own"),
        ("hold,volume_m3\n1,2000\n2,n/a", "line 3.*not a number"),
        ("hold,volume_m3\n1,-2000", "line 2.*negative"),
        ('hold,volume_m3\n1,"16,870"', "no thousands separator"),
    ],
)
def test_a_faulty_list_of_holds_is_refused(tmp_path, text, cure):
    (tmp_path / "holds.csv").write_text(text)
    with pytest.raises(InputError, match=cure):
        read_hold_list(tmp_path / "holds.csv")
