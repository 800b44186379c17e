import pytest

from keelwatch.errors import InputError
from keelwatch.tanks.plan import PlannedTank, read_plan
from tests.support.ships import barge

CRUDE = {"tank": "A", "grade": "Brent", "density_kg_m3": 870.0, "max_temperature_c": 30.0}


def targets_m3(folder, keys):
    head = 'format = 1\nname = "Plan"\n[[tanks]]\ngroup = "crude"\n'
    figures = "".join(f"{key} = {value!r}\n" for key, value in CRUDE.items())
    (folder / "plan.toml").write_text(head + figures + keys)
    return read_plan(folder / "plan.toml", barge(folder / "ship"))[1]


def test_operation_and_group_may_be_in_any_case():
    tank = PlannedTank(operation="LOAD", group="Crude", target_pct=90.0, **CRUDE)
    assert (tank.operation, tank.group) == ("load", "crude")


@pytest.mark.parametrize(
    ("keys", "volume_m3"),
    [
        ("target_pct = 97", 1940),
        ("target_pct = 1.5", 30),
        ("target_m3 = 1500", 1500),
        ("target_ullage_m = 2", 1800),
        ('operation = "discharge"\ntarget_pct = 0.5', 10),
        ('operation = "discharge"', None),
    ],
)
def test_a_target_is_a_share_a_volume_or_an_ullage(tmp_path, keys, volume_m3):
    assert targets_m3(tmp_path, keys) == [pytest.approx(volume_m3)]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("", "give one of"),
        ("target_pct = 97\ntarget_m3 = 1500", "give one of"),
        ("target_pct = 1", "write 97, not 0.97"),
        ("target_ullage_m = 200", "plan.toml: a sounding of -189 m is impossible"),
    ],
)
def test_a_target_that_cannot_be_meant_is_refused(tmp_path, keys, words):
    with pytest.raises(InputError, match=words):
        targets_m3(tmp_path, keys)


def test_a_plan_may_have_targets_alone_but_may_not_be_empty(tmp_path):
    path, ship, head = (
        tmp_path / "plan.toml",
        barge(tmp_path / "ship"),
        'format = 1\nname = "Plan"\n',
    )
    path.write_text(head + '[[targets]]\ntank = "W"\noperation = "load"\ntarget_pct = 50')
    assert [each.tank for each in read_plan(path, ship)[0].targets] == ["W"]
    path.write_text(head)
    with pytest.raises(InputError):
        read_plan(path, ship)
