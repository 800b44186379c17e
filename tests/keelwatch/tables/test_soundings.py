import pytest

from keelwatch.errors import InputError
from keelwatch.tables.soundings import read_sounding_table


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "tank.csv").write_bytes(text.encode(encoding))
        return read_sounding_table(tmp_path / "tank.csv")

    return read


def test_trim_columns_are_interpolated_both_ways(read):
    table = read("sounding_m,volume_m3@trim=0,volume_m3@trim=-2\n0,0,0\n1,100,80\n2,200,180\n")
    assert table.volume_m3(1.5, trim_m=-0.5) == pytest.approx(145)


def test_a_heel_correction_to_the_level_is_added_before_the_look_up(read):
    table = read("sounding_m,volume_m3,level_correction_m@heel=2\n0,0,0.2\n2,200,0.2\n")
    assert table.volume_m3(1.0, heel_deg=1) == pytest.approx(110)


def test_a_trim_outside_the_table_is_flagged(read):
    table = read("sounding_m,volume_m3@trim=0,volume_m3@trim=-2\n0,0,0\n2,200,180\n")
    assert "trim 1.00 is outside" in table.outside(1.0, trim_m=1.0)[0]


def test_a_table_by_ullage_saved_by_a_european_spreadsheet_reads_like_a_clean_one(read):
    table = read("Ullage_m;Volume_m3\r\n0;200,5\r\n2;0\r\n\r\n", "utf-16")
    assert table.volume_m3(1.0) == pytest.approx(100.25)


@pytest.mark.parametrize(
    ("rows", "place"),
    [("1,#REF!\n2,200", "line 3"), ("1,170\n2,31\n3,200", "line 3"), ("1,5\n1,6", "lines 3 and 4")],
)
def test_a_wrong_cell_is_named(read, rows, place):
    with pytest.raises(InputError, match=place):
        read(f"sounding_m,volume_m3\n0,0\n{rows}\n")
