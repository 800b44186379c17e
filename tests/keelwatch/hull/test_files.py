import struct
from random import Random

import numpy as np
import pytest

from keelwatch.errors import InputError
from keelwatch.hull.files import read_hull
from keelwatch.hull.immersion import immerse, upright
from keelwatch.hull.stl import MOST_BYTES, MOST_TRIANGLES, read_stl
from keelwatch.hull.topology import unbalanced_edges
from tests.support.meshes import binary_stl, box, particulars, text_stl

TEXT = text_stl(box())
OFFSETS = "x_m,0,6,12\n0,10,10,10\n50,10,10,10\n100,10,10,10\n"
SHARES = "station,tan_line,wl_0.75,wl_1.5\nFP,0,0,0\n1,1,1,1\n2,1,1,1\n3,1,1,1\nAP,1,1,1\n"


@pytest.fixture
def read(tmp_path):
    def reading(name, content, **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_hull(tmp_path / name, particulars(), **options).mesh

    return reading


@pytest.mark.parametrize(
    "content",
    [
        binary_stl(box()),
        binary_stl(box(), b"solid facet, though binary"),
        binary_stl(box()) + b"\r\n",
        TEXT,
        TEXT.upper().replace("\n", "\r\n"),
        TEXT.replace("\n", "\r").replace(" ", "\t"),
        TEXT.replace(".", ",").replace("-", "−"),
        TEXT.replace("hull", "Rumpf ä").encode("cp1252"),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        text_stl(box()[:5]) + text_stl(box()[5:]),
    ],
    ids=range(11),
)
def test_stl_reads_alike_however_it_was_saved(read, content):
    assert read("HULL.STL", content).volume_m3 == pytest.approx(24_000)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "not an STL"),
        (binary_stl(box())[:-30], "not the whole of one"),
        (binary_stl([]), "no triangles"),
        (binary_stl(box() + np.array([0, 0, np.nan])), "triangle 1: a corner is no finite"),
        (TEXT[: TEXT.rindex("  facet")], "stops before 'endsolid'"),
        (TEXT.replace("e+01", "e+O1", 1), "line 4: .* is not a number"),
        (TEXT.replace("endloop", "vertex 1 2 3\nendloop", 1), "line 7: .* three vertices"),
        (binary_stl(box() * 1000), "Give --unit mm"),
        (binary_stl(box()[..., [1, 0, 2]]), "with x forward"),
        (binary_stl(box() - (50, 0, 0)), "--aft-perpendicular"),
        (binary_stl(box() - (0, 0, 3)), "--baseline"),
        (binary_stl(box() + np.array([0, 2, 0])), "centreline at y = 0"),
        (binary_stl(box() * (1, 1, 0.6)), "up to the deck"),
    ],
    ids=range(13),
)
def test_a_bad_stl_is_refused_with_its_cure(read, content, said):
    with pytest.raises(InputError, match=f"hull.stl.*{said}"):
        read("hull.stl", content)


def test_options_place_a_hull_drawn_in_other_axes(read):
    drawn = binary_stl((box() - (50, 0, 8)) * 1000)
    mesh = read("hull.stl", drawn, unit="mm", aft_perpendicular_m=-50, baseline_m=-8)
    assert [*mesh.low_m, *mesh.high_m] == pytest.approx([0, -10, 0, 100, 10, 12])


@pytest.mark.parametrize(
    ("size", "said"),
    [(84 + 50 * (MOST_TRIANGLES + 1), "more than 500,000 triangles"), (MOST_BYTES + 1, "160 MB")],
)
def test_a_mesh_past_the_limits_is_refused(tmp_path, size, said):
    with (tmp_path / "hull.stl").open("wb") as file:
        file.write(bytes(80) + struct.pack("<I", MOST_TRIANGLES + 1))
        file.truncate(size)
    with pytest.raises(InputError, match=said):
        read_stl(tmp_path / "hull.stl")


def test_text_past_the_limit_is_refused_before_it_is_parsed(read):
    with pytest.raises(InputError, match="more than 500,000 triangles"):
        read("hull.stl", "solid\n" + "endfacet\n" * (MOST_TRIANGLES + 1))


def test_faired_offsets_give_a_wigley_hulls_four_ninths(read):
    z_m = np.array([0, 1, 2, 4, 6, 8, 12])
    rows = [
        [x, *10 * (1 - (x / 50 - 1) ** 2) * (1 - (1 - z_m.clip(0, 8) / 8) ** 2)]
        for x in range(100, -1, -10)
    ]
    text = "\n".join(",".join(map(str, row)) for row in [["x_m", *z_m], *rows])
    wet = immerse(read("wigley.csv", text), upright(8))
    assert wet.volume_m3 == pytest.approx([4 / 9 * 100 * 20 * 8], rel=3e-3)


@pytest.mark.parametrize(
    ("text", "volume_m3"),
    [
        (OFFSETS, 24_000),
        ("X;WL 12,0 m;WL 0\n100;10,0;10\n0;10;10\n", 24_000),
        ("x_m,0,6,12\n0,-,10,10\n100,,10,10\n", 18_000),
        ("x_m,0,12,15\n0,10,10,\n100,10,10,10\n", 27_000),
        (SHARES, 21_000),
        (SHARES + "max_half_beam,0,1,1\n", 15_750),
    ],
)
def test_offsets_joined_by_straight_lines(read, text, volume_m3):
    assert read("lines.csv", text, fair=False).volume_m3 == pytest.approx(volume_m3)


@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1)])
def test_the_bow_is_at_fp_whichever_way_the_stations_are_listed(read, order):
    header, *rows = SHARES.splitlines()
    mesh = read("lines.csv", "\n".join([header, *rows[order]]), fair=False)
    lcb_m = (75 * 37.5 + 12.5 * (75 + 25 / 3)) / 87.5
    assert mesh.cones[1].sum() / mesh.volume_m3 == pytest.approx(lcb_m)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (OFFSETS.replace("50,10,10", "50,10,"), "x = 50 m has offsets missing"),
        (OFFSETS.replace("50,10,10", "50,10,1O"), "line 3, column '6'"),
        (OFFSETS.replace("50,10,10", "50,10,-10"), "never negative"),
        (OFFSETS.replace("50,", "0,"), "stations, each in a place of its own"),
        (OFFSETS.replace(",12", ",deck"), "'deck' is no waterline"),
        (OFFSETS.replace("x_m", "frame"), "no column 'x_m' or 'station'"),
        (OFFSETS.replace("x_m", "station"), "add a column x_m"),
        (SHARES.replace("FP", "0"), "which end is the bow"),
    ],
)
def test_bad_offsets_are_refused_with_their_cure(read, text, said):
    with pytest.raises(InputError, match=said):
        read("lines.csv", text)


@pytest.mark.parametrize(
    ("name", "sound"),
    [
        ("a.stl", binary_stl(box())),
        ("b.stl", TEXT.encode()),
        ("c.csv", OFFSETS.encode()),
        ("d.csv", SHARES.encode()),
    ],
    ids=["binary", "text", "lengths", "shares"],
)
@pytest.mark.filterwarnings("error")
def test_a_damaged_file_gives_a_closed_hull_or_a_message(read, name, sound):
    random = Random(name)
    junk = [b"", b"\n", b",", b"-", b"0", b"9", b"nan", b"1e308", b"\xff", b"\0", b"\x7f\x80", b" "]
    for _ in range(300):
        data = bytearray(sound)
        for _ in range(random.randint(1, 3)):
            at, piece = random.randrange(len(data) + 1), random.choice([*junk, random.randbytes(2)])
            data[at : at + random.choice([0, 1, len(piece), len(piece), 40])] = piece
        try:
            mesh = read(name, bytes(data))
        except InputError as error:
            assert name in str(error)
        else:
            assert mesh.volume_m3 > 0 and not len(unbalanced_edges(mesh.faces))
