"""The other tables of a ship, under their clean names."""

import random
import subprocess
import sys

import pytest

from keelwatch.commissioning.clean_tables import make_clean
from keelwatch.errors import InputError
from keelwatch.tables.grid import read_sheets
from keelwatch.tables.options import OWN, TableOptions
from keelwatch.tables.reader import read_table


def figures(path, *options):
    table = read_table(path, *options)
    return {name: table.numbers(name) for name in table.header if name != "mode"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "KN curves\nTrim (m);Draught (m);10°;20°\n0;2,0;1,5;2,5\n-1;2,0;1,6;2,6\n",
            {"trim_m": [0, -1], "draft_m": [2, 2], "10": [1.5, 1.6], "20": [2.5, 2.6]},
        ),
        (
            "Even keel\nDraft KN10 KN20\n2 1.5 2.5\n3 1 2\nTrim = 1 m by the stern\nDraft KN10 "
            "KN20\n2 1.6 2.6\n3 1 2\n",
            {
                "draft_m": [2, 3, 2, 3],
                "10": [1.5, 1, 1.6, 1],
                "20": [2.5, 2, 2.6, 2],
                "trim_m": [0, 0, -1, -1],
            },
        ),
        (
            "Angle (°)\tRighting lever (cm)\n0\t0\n10\t42\n",
            {"heel_deg": [0, 10], "gz_m": [0, 0.42]},
        ),
        (
            'Hold No.,Capacity (cu.m),Max. weight (MT)\n1,"16,870.2","30,000"\n2,900,800\n'
            'Total,"17,770.2","30,800"\n',
            {"hold": [1, 2], "volume_m3": [16870.2, 900], "max_mass_t": [30000, 800]},
        ),
        (
            "Mode,X (m),SF min (t),SF max (t),Sagging (t-m),Hogging (kN·m)\n"
            "Sea,10,(100),100,100-,50\nHarbor,20,-200,200,-200,60\n",
            {
                "x_m": [10, 20],
                "shear_min_kn": [-980.665, -1961.33],
                "shear_max_kn": [980.665, 1961.33],
                "sagging_knm": [-980.665, -1961.33],
                "hogging_knm": [50, 60],
            },
        ),
        (
            "Aft end (m),Fore end (m),Weight (t)\n0,1,5\n1,2,6\n",
            {"x_aft_m": [0, 1], "x_fore_m": [1, 2], "mass_t": [5, 6]},
        ),
        (
            "Station,Half breadth (mm)\n0,500\n1,1500\n",
            {"station": [0, 1], "half_breadth_m": [0.5, 1.5]},
        ),
    ],
)
def test_each_kind_of_table_comes_out_in_our_names_and_units(save, text, expected):
    assert figures(save(text)) == expected


def test_positions_by_frame(save):
    path = save("Frame,1,2\n-2,5,6\n10,5,6\n30,5,6\n")
    options = TableOptions(frames=((0, 0), (10, 6), (20, 14)))
    assert figures(path, options)["x_m"] == [-1.2, 6, 22]
    with pytest.raises(InputError, match="--frames"):
        read_table(path).numbers("x_m")


def test_a_position_from_midships_is_never_taken_as_one_from_aft(save):
    with pytest.raises(InputError, match="--origin"):
        figures(save("Draft m,LCB\n2,3.5\n3,-1\n"))
    with pytest.raises(InputError, match=r"midships.*ship import"):
        figures(save("Draft m,LCB\n2,3.5F\n3,1A\n"))


def test_rows_that_start_with_text_are_kept(save):
    table = read_table(
        save("station,wl_1,wl_2\nFP,0,0\n1,2,3\n2,2,3\n3,2,3\nAP,0,1\nmax_half_beam,1,\n")
    )
    assert table.texts("station") == ["FP", "1", "2", "3", "AP", "max_half_beam"]


@pytest.mark.parametrize(
    ("start", "cure"),
    [
        (b"%PDF-1.7", "pdftotext"),
        (b"\xd0\xcf\x11\xe0", r"\.xlsx"),
        (b"PK\x03\x04", "workbook"),
        (b"", "no rows"),
    ],
)
def test_what_is_no_table_is_refused_with_the_cure(tmp_path, start, cure):
    (tmp_path / "a.csv").write_bytes(start)
    with pytest.raises(InputError, match=cure):
        read_table(tmp_path / "a.csv")


def test_a_clean_table_loads_no_heavy_library(save):
    script = (
        "import sys, pathlib; from keelwatch.tables import lookup, soundings;"
        "soundings.read_sounding_table(pathlib.Path(sys.argv[1]));"
        "print({'openpyxl', 'charset_normalizer', 'numpy', 'pydantic'} & {*sys.modules})"
    )
    path = save("sounding_m,volume_m3\n0,0\n1,1\n")
    assert subprocess.check_output([sys.executable, "-c", script, path], text=True) == "set()\n"


@pytest.mark.parametrize("seed", range(40))
def test_the_short_cut_for_a_clean_file_skips_no_check(save, seed):
    """With a space after each comma, the same file goes the long way."""
    chance = random.Random(seed)
    rows = [[f"{n / 2:g}", f"{100 * n}.125", f"{100 * n + 5}", "50.5"] for n in range(12)]
    rows[chance.randrange(12)][chance.randrange(4)] = chance.choice(["-3", "7000", "2", "1.250"])
    rows.insert(chance.randrange(12), chance.choice(rows))
    rows.insert(0, ["sounding_m", "volume_m3", "volume_m3@trim=1", "lcg_m"])

    def read(gap):
        path = save("".join(gap.join(row) + "\n" for row in rows))
        assert read_sheets(path)[0].is_clean == (gap == ",")
        return make_clean(read_table(path), OWN)

    assert read(",") == read(", ")
