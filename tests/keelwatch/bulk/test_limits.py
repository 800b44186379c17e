import shutil
from dataclasses import replace

import pytest

from keelwatch.bulk.hold_masses import mass_checks
from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch.stability import Bulk, assess_many, load_booklet
from keelwatch.stability.hold_limits import read_hold_limits
from tests.support.bulk import FOLDER, carrier


def limits_from(tmp_path, text):
    booklet = carrier()[0]
    shutil.copytree(FOLDER / "holds", tmp_path / "holds", dirs_exist_ok=True)
    (tmp_path / "holds.toml").write_text(text)
    return read_hold_limits(replace(booklet, ship=replace(booklet.ship, folder=tmp_path)))


@pytest.mark.parametrize("table", ['table = "holds/1.csv"', ""])
def test_the_tank_top_carries_a_level_depth_of_cargo(tmp_path, table):
    (tmp_path / "holds").mkdir()
    (tmp_path / "holds/1.csv").write_text("sounding_m,volume_m3\n0,0\n10,2000\n")
    shutil.copy(FOLDER / "hydrostatics.csv", tmp_path)
    (tmp_path / "ship.toml").write_text(f"""
        format = 1
        name = "Box"
        type = "bulk-carrier"
        lpp_m = 225
        breadth_m = 32
        depth_m = 20
        lightship = {{ mass_t = 13000, lcg_m = 104, vcg_m = 11 }}
        tables.hydrostatics = "hydrostatics.csv"
        [[holds]]
        id = "1"
        x_aft_m = 100
        x_fore_m = 120
        shape = {{ kind = "prism", section = [[-5, 2], [5, 2], [5, 12], [-5, 12]] }}
        {table}""")
    (tmp_path / "holds.toml").write_text('holds = [{ id = "1", tank_top_t_m2 = 12 }]')
    limits = read_hold_limits(load_booklet(load_ship(tmp_path)))
    assert limits.capacity_t("1", 0.4) == pytest.approx(12 * 20 * 10)
    assert limits.capacity_t("1", 1.0) == pytest.approx(2000)


@pytest.mark.parametrize(
    ("points", "most_t"),
    [
        ([(4, 6000), (10, 12_000), (15, 12_000)], lambda draft_m: 2000 + 1000 * draft_m),
        (
            [(9, 9000), (10, 10_000), (15, 20_000)],
            lambda draft_m: 1000 * draft_m,
        ),  # below its start
        ([(1, 1000), (2, 2000), (3, 5000)], lambda _: 5000),  # past its end
    ],
)
def test_a_mass_curve_is_read_at_the_holds_own_draft(tmp_path, points, most_t):
    booklet, _, in_ballast = carrier()
    curve = ", ".join(f"{{ draft_m = {draft_m}, most_t = {t} }}" for draft_m, t in points)
    limits = limits_from(tmp_path, f'holds = [{{ id = "2", sea = [{curve}] }}]')
    now = replace(in_ballast, holds={"2": Bulk(8000, 0.5)}, mode="harbour")
    draft_m = assess_many(booklet, now).draft_at((160 + 185.5) / 2)[0]
    [check] = mass_checks(booklet, limits, now)
    assert (check.subject, check.over_t) == ("2", pytest.approx(8000 - most_t(draft_m)))


def test_what_the_file_leaves_out_is_not_assessed(tmp_path):
    limits = limits_from(tmp_path, 'holds = [{ id = "2", tank_top_t_m2 = 20 }]')
    assert "Tank-top loads: holds.toml has none for 1, 3, 4, 5, 6, 7" in limits.not_assessed
    assert carrier()[1].not_assessed == ()


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ('holds = [{ id = "8" }]', "no hold '8'"),
        ('holds = [{ id = "1", double_bottom = ["D1"] }]', "no tank 'D1'"),
        ('holds = [{ id = "1", hatch_top_m = 2.2 }]', "from the baseline"),
        ('holds = [{ id = "1", sea = [{ draft_m = 9, most_t = 9000 }] }]', "two or more points"),
        ('pairs = [{ holds = ["1", "3"] }]', "not adjacent"),
        ("format = 2", "Upgrade"),
    ],
)
def test_a_faulty_file_gets_its_cure(tmp_path, text, cure):
    with pytest.raises(InputError, match=cure):
        limits_from(tmp_path, text)
