"""Two yards' whole books, as they were found."""

import csv
import re
import tomllib

import pytest

from keelwatch.commissioning.books.choices import CHOICES_FILE, Choices, save_choices
from keelwatch.commissioning.books.reading import read_book
from keelwatch.commissioning.books.sources import open_sources
from keelwatch.commissioning.starter import start_folder
from keelwatch.ship import load_ship
from keelwatch.tables.options import TableOptions
from tests.support import cli


def new_ship(folder, lpp_m, breadth_m, depth_m):
    start_folder(folder, {"lpp_m": lpp_m, "breadth_m": breadth_m, "depth_m": depth_m})
    return load_ship(folder)


def test_the_capesizes_book_accounts_for_each_tank_with_its_side_use_and_gauge(reference, tmp_path):
    path = reference / "books/capesize/Sounding tables (1).txt"
    options = TableOptions(stern_trim="negative", tcg_positive="port")
    book = read_book(open_sources([path]), Choices(), new_ship(tmp_path, 279, 45, 24.5), options)
    book.write()
    stated = re.findall(
        r"ident: (\S+).*?Contents : (\w+).*?device.*?x = (\S+).*?y = (\S+).*?z = (\S+)",
        path.read_text("cp1252"),
        re.DOTALL,
    )
    assert len(stated) == 76
    uses = {"Water": "ballast", "Heavy": "fuel", "Diesel": "fuel", "Lubricating": "other"}
    for part, (ident, contents, x_m, y_m, z_m) in zip(book.parts, stated, strict=True):
        gauge, is_waste = part.facts.gauge, re.search("BILGE|SLUDGE", part.facts.name)
        assert (part.tank, part.facts.use) == (ident, "other" if is_waste else uses[contents])
        if ident in ("R6.14", "R6.15"):  # each has only one sound row
            continue
        assert (gauge.x_m, gauge.y_m) == (float(x_m), -float(y_m))
        assert gauge.z_m + gauge.height_m == pytest.approx(float(z_m))
    # Five have lost their first sounding. The last has trim columns too large for its length.
    refused = [f"R6.{n}" for n in range(11, 17)]
    assert [part.tank for part in book.with_outcome("refused")] == refused
    ship = load_ship(tmp_path)
    assert len(ship.tanks) == 70
    tcgs_m = {id: each.table.properties["tcg_m"][-1] for id, each in ship.calibrations.items()}
    assert all((y_m < 0) == (id[-1] == "P") for id, y_m in tcgs_m.items() if id[-1] in "PS")


def sofias_choices(parts, answer):
    """What a person would choose on the review page."""
    by_name = {part.name: part for part in parts}
    frames = "-6=-3.6,28=18.6,56=39.32,117=91.12,156=119.98,180=135.5"
    tank = {"H": "sounding m", "V": "volume m3", "X": "lcg m", "Y": "tcg m", "Z": "vcg m"}
    hydrostatics = {
        "trim [m]": "trim m",
        "T, м": "draft m",
        "M, т": "displacement t",
        "Xc, м": "lcb m",
        "Zc, м": "vcb m",
        "Xf, м": "lcf m",
        "Zmo, м": "km m",
        "D * R /(L*100), тм/см": "mct",
        "S, м2": {"means": "tpc", "times": 1.025 / 100},
        "*": "-",
    }
    windage = {"d [m]": "draft m", "Av CS [m2]": "area m2", "Z Av CS [m]": "centroid m", "*": "-"}
    stations = {
        by_name["Bonjan"].like[0]: {"means": "x m", "times": 1.391},
        "*": {"times": 1 / 1.391},
    }
    choices = (
        Choices()
        .choose(options={"stern_trim": "negative", "tcg_positive": "starboard", "frames": frames})
        .choose(like=by_name["Трюм 1"].like, columns=tank | {"Ix": "inertia m4", "Iy": "-"})
        .choose(part="Трюм 1", tank="1")
        .choose(part="Трюм 2", tank="2")
        .choose(part="HydrostaticCurves", columns=hydrostatics)
        .choose(part="Pantokarens", columns={by_name["Pantokarens"].like[1]: "draft m"})
        .choose(part="Bonjan", columns=stations)
        .choose(
            part="Waight", columns={"X_min": "x_aft_m", "X_max": "x_fore_m", "Waight [t]": "mass t"}
        )
        .choose(part="Windage", columns=windage)
        .choose(part="Windage X", skip="not needed")
        .choose(part="Horizontal surf", skip="not needed")
        .choose(part="*Holds_curve.xlsx", options={"grain_factor": "included"})
        .choose(part="*Holds_curve.xlsx/*10*", tank="1")
        .choose(part="*Holds_curve.xlsx/*20*", tank="2")
    )
    for name, file in (("Борт. танк №6 ЛБ (305)", "tanks/305.csv"), ("Трюм 2", "holds/2.csv")):
        part = by_name[name]
        volumes = part.columns[1]
        for row, right in enumerate(rows_of(answer / file)):
            line, was = volumes.places.lines[row], volumes.cells[row]
            if was.endswith("^") or abs(float(was) - float(right["volume_m3"])) > 0.001:
                place = {"file": part.file, "sheet": part.sheet_name, "line": line, "column": 2}
                choices = choices.correct(**place, was=was, now=right["volume_m3"])
    listed = tomllib.loads((answer / "ship.toml").read_text())
    for each in (*listed["tanks"], *listed["holds"]):
        facts = {key: each[key] for key in ("name", "x_aft_m", "x_fore_m")}
        choices = choices.describe(each["id"], use=each.get("use", "hold"), **facts)
    return choices


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def assert_same(path, answer, tolerance=0.00051):
    """The answer's figures are rounded. An empty tank has no centre to compare."""
    for ours, theirs in zip(rows_of(path), rows_of(answer), strict=True):
        assert ours.get("mode") == theirs.pop("mode", None)
        names = ["volume_m3"] if float(theirs.get("volume_m3", 1)) == 0 else theirs
        names = [name for name in names if (name, path.stem) != ("0", "bonjean")]
        figures = [[float(row[name]) for name in names] for row in (ours, theirs)]
        assert figures[0] == pytest.approx(figures[1], abs=tolerance), path


def test_sofias_workbooks_and_a_file_of_choices_give_her_tables(reference, tmp_path):
    answer, ship = reference / "sofia", new_ship(tmp_path, 130.5, 15.87, 11.15)
    sources = open_sources([reference / "books/sofia"])
    choices = sofias_choices(read_book(sources, Choices(), ship).parts, answer)
    save_choices(tmp_path / CHOICES_FILE, choices, sources)
    report = cli.answer("ship", "import", tmp_path / CHOICES_FILE, tmp_path)
    assert report["summary"] == {"imported": 81, "refused": 0, "skipped": 2}
    for path in answer.rglob("*.csv"):
        if path.stem != "lightship":
            assert_same(tmp_path / path.relative_to(answer), path)
    for hold in "12":
        grain = reference / f"sofia-limits/grain_moments_hold_{hold}.csv"
        assert_same(tmp_path / f"holds/grain_{hold}.csv", grain, 0.0051)
    masses_t = [float(row["mass_t"]) for row in rows_of(tmp_path / "lightship.csv")]
    blocks_t = [float(row["mass_t"]) for row in rows_of(answer / "lightship.csv")]
    summed_t = [sum(masses_t[n : n + 5]) for n in range(0, len(masses_t), 5)]
    assert summed_t == pytest.approx(blocks_t, abs=0.0001)
    assert load_ship(tmp_path).tanks.keys() == load_ship(answer).tanks.keys()
