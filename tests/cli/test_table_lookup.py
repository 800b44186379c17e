"""Tables as people keep them, with the answers that came with them."""

import pytest

from keelwatch.tables.lookup import Level, look_up_draft, look_up_volume
from keelwatch.tables.options import TableOptions
from tests.support import cli


@pytest.mark.parametrize(
    ("name", "level", "trim_m", "unit", "volume_m3", "faults"),
    [
        ("bulker_no1_ballast.txt", Level(1.0), 0, None, 508.94, ()),
        ("bulker_no1_ballast.txt", Level(1.0), -1, None, 484.58, ()),
        ("capesize_hold_1.txt", Level(24.2), 0, "m", 16870.2, ()),
        ("cruise_mgo_store_13p.csv", Level(0.1), -0.3, "cm", 8.44, ()),
        ("cruise_yard_table_trim_heel.xlsx", Level(0.04), -0.6, None, 2.79, ()),
        ("tanker_ullage_1p.csv", Level(1.18, is_ullage=True), 0, "mm", 925.448, ()),
        (
            "hfo_4p_engineer_sheet.xlsx",
            Level(0.05),
            0,
            None,
            3.43,
            ("E120", "C347", "D57", "H367", "I367"),
        ),
        ("fuel_tank_with_typos.csv", Level(3.0), 0, None, 17.753, ("line 6,", "line 7,")),
    ],
)
def test_real_tank_tables(reference, name, level, trim_m, unit, volume_m3, faults):
    options = TableOptions(level_unit=unit, stern_trim="negative")
    figures, warnings = look_up_volume(reference / "tables" / name, options, level, trim_m)
    assert figures == {"volume_m3": volume_m3}
    errors = [warning for warning in warnings if "dips" not in warning]
    assert all(cell in error for cell, error in zip(faults, errors, strict=True))


def test_real_hydrostatics(reference):
    figures, warnings = look_up_draft(
        reference / "tables/panamax_hydrostatics.csv", TableOptions(), 13.02
    )
    assert figures["displacement_t"] == 77195
    assert (figures["lcb_forward_of_midships_m"], figures["lcf_forward_of_midships_m"]) == (
        5.28,
        -0.45,
    )
    assert sum("'Δ(tonne)'" in warning for warning in warnings) == 15


def test_the_command_answers_or_names_the_option(tmp_path):
    (tmp_path / "a.csv").write_text("Trim,?1,0\n0,0,0\n200,180,200\n")
    command = "table", "lookup", tmp_path / "a.csv", "--sounding", "1", "--trim", "-0,5"
    assert "--level-unit" in cli.refusal(*command)
    options = "--level-unit", "cm", "--stern-trim", "negative"
    assert cli.answer(*command, *options) == {"volume_m3": 95, "warnings": []}
