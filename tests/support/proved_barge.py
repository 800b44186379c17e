"""The box barge with tables for a pair of tanks and a hold, for the proofs to work on."""

import math

from tests.support.booklets import write_box
from tests.support.spoiling import Sheet

_TANK = '[[tanks]]\nid = "{0}"\nuse = "cargo"\nx_aft_m = 20\nx_fore_m = 40\ntable = "{0}.csv"\n'
_HOLD = """[[holds]]
id = "2"
x_aft_m = 20
x_fore_m = 40
table = "hold.csv"
grain = { table = "grain.csv", includes_factor = false }
"""


def box_table(tcg_m):
    """20 m long, 8 m broad and 10 m deep, on a floor 1 m above the keel."""
    return "sounding_m,volume_m3,lcg_m,tcg_m,vcg_m,inertia_m4\n" + "".join(
        f"{n / 2},{80 * n},30,{tcg_m},{1 + n / 4},{20 * 8**3 / 12 * (n < 20):.3f}\n"
        for n in range(21)
    )


def write_barge(folder):
    write_box(folder, bending_knm=400_000)
    grain_m4 = 20 * 8**3 / 12 * math.tan(math.radians(25))
    files = {
        "1P": box_table(-5),
        "1S": box_table(5),
        "hold": box_table(0),
        "least_gm": "draft_m,least_gm_m\n2,0.5\n9,0.3\n",
        "grain": f"depth_m,volume_m3,grain_moment_m4\n0,0,0\n5,800,{grain_m4:.0f}\n10,1600,50\n",
    }
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text)
    edit(folder / "ship.toml", "[tables]\n", '[tables]\nleast_gm = "least_gm.csv"\n')
    with (folder / "ship.toml").open("a") as file:
        file.write(_TANK.format("1P") + _TANK.format("1S") + _HOLD)
    return folder


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, 1))


def spoil(path, column, change):
    sheet = Sheet(path)
    assert column in sheet.header
    sheet.change([column], change).write()
