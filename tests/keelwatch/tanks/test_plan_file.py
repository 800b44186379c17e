from keelwatch.tanks.plan import PlannedTank


def test_operation_and_group_may_be_in_any_case():
    figures = {"density_kg_m3": 870.0, "target_pct": 90.0, "max_temperature_c": 30.0}
    tank = PlannedTank(tank="A", operation="LOAD", grade="Brent", group="Crude", **figures)
    assert (tank.operation, tank.group) == ("load", "crude")
