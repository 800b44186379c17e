"""The review, without a browser."""

import json
import tomllib
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from keelwatch.commissioning.books.unfinished import left_out
from keelwatch.commissioning.readiness import lacking, not_proved
from keelwatch.commissioning.review.arrangement import arrangement
from keelwatch.commissioning.review.offers import offer
from keelwatch.commissioning.review.pasted import PastedTank
from keelwatch.commissioning.review.session import Review
from keelwatch.commissioning.review.table_view import table_view
from keelwatch.commissioning.starter import start_folder
from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from tests.support.proved_barge import box_table, edit, write_barge
from tests.support.review import reviewing

PARTICULARS = "Type\tTanker\nLpp\t100\nBreadth\t20\nDepth\t12"


@pytest.fixture
def review(tmp_path):
    """A new ship, and a book of two tanks whose columns are headed by letters."""
    start_folder(tmp_path / "ship", {})
    (tmp_path / "yard").mkdir()
    for name, tcg_m in (("Wing P", -5), ("Wing S", 5)):
        rows = box_table(tcg_m).partition("\n")[2]
        (tmp_path / f"yard/{name}.csv").write_text(f"H,V,X,Y,Z,Ix\n{rows}")
    found = Review(tmp_path / "ship", [tmp_path / "yard"], tmp_path)
    found.paste(PARTICULARS)
    return found


def accept(review, scope):
    part = review.book.parts[0]
    review.choose(part.id, scope, "", offer(part, review.ship.particulars).said)
    return [part.outcome for part in review.book.parts]


def test_a_choice_applies_to_one_table_or_all_like_it_and_can_be_undone(review):
    assert accept(review, "table") == ["imported", "refused"]
    review.undo()
    assert not review.can_undo
    assert accept(review, "like") == ["imported", "imported"]


def test_a_change_to_one_table_reads_and_proves_no_other_again(review):
    accept(review, "like")
    port, starboard = review.book.parts
    review.correct(port.id, 4, 1, "161")
    review.describe([PastedTank("Wing P", {"x_aft_m": 50, "x_fore_m": 70})])
    changed, same = review.book.parts
    assert same.clean is starboard.clean and same.disproofs is starboard.disproofs
    assert changed.clean.curves["volume_m3"].ys[2] == 161
    assert "outside it" in changed.reason
    review.paste("Breadth\t9")
    assert "half breadth" in review.book.parts[1].reason


def test_a_review_goes_on_where_it_was_left(review, tmp_path):
    accept(review, "like")
    again = Review(tmp_path / "ship", [], tmp_path)
    assert [part.outcome for part in again.book.parts] == ["imported", "imported"]


def test_a_pasted_table_gives_each_tank_its_id_and_its_ends_by_frame(review):
    accept(review, "like")
    review.paste("Frame;x (m)\n0;0\n100;50,0")
    said = review.paste(
        "Tank  Name  Use  From frame  To frame\n2P  Wing P  Ballast  40  80\n9  Lost  fuel  1  2"
    )
    assert said == "Took 2 rows. No table is read yet for tank 9."
    assert review.write().endswith("not whole: 1 still refused.")
    assert "'9' is listed, but the book has no table" in left_out(review.ship.folder)[0]
    review.choose(review.book.parts[-1].id, "table", "", {"skip": "removed"})
    review.write()
    assert left_out(review.ship.folder) == []
    [tank] = review.ship.particulars.tanks
    assert (tank.id, tank.use, tank.x_aft_m, tank.x_fore_m) == ("2P", "ballast", 20, 40)
    assert "no tank or hold has the table tanks/Wing-S.csv" in next(lacking(review.ship, ["a"]))
    extent = arrangement(review)[0]["extent"]
    assert (extent["x"], extent["y"], extent["z"]) == ((20, 40), (-9, -1), (1, 11))


def test_a_pasted_height_is_added_to_the_gauge_that_the_book_gives(tmp_path):
    start_folder(tmp_path / "ship", {})
    (book := tmp_path / "1P.csv").write_text(f"Gauge: x = 22 m y = -3 m z = 1 m\n{box_table(-5)}")
    review = Review(tmp_path / "ship", [book], tmp_path)
    review.paste("Id\tGauge height\n1P\t11.5")
    assert dict(review.book.parts[0].facts.gauge) == {
        "x_m": 22,
        "y_m": -3,
        "z_m": 1,
        "height_m": 11.5,
    }


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (" \n", "Nothing was pasted"),
        ("Lpp\t100\nSpeed\t14", "The row 'Speed'"),
        ("Lpp\tlong", "'long' is not a number"),
        ("Lpp\t-5", "Nothing was changed"),
        ("Lightship\t3,230", "may be a decimal point"),
        ("Lightship\t3230", "lcg_m"),
        ("Frame\tx\n0\t0\n1", "needs a frame and its x"),
        ("Frame\tx\n0\t0\n1.5\t1", "whole number"),
        ("Id\tColour\n1\tred", "The column 'Colour'"),
        ("Id\tUse\n1\tfuel\n1\tfuel", "Tank 1 is there twice"),
        ("Id\tUse\n1\tbeer", "use"),
        ("Id\tGauge height\n1\t12", "Give its x, y and z too"),
        ("Id\tAft frame\n1\t12", "Paste the frames first"),
    ],
)
def test_a_bad_paste_is_refused_whole(review, text, words):
    before = {path: path.read_bytes() for path in review.ship.folder.iterdir()}
    with pytest.raises(InputError, match=words):
        review.paste(text)
    assert {path: path.read_bytes() for path in review.ship.folder.iterdir()} == before


def test_a_ships_own_table_is_corrected_with_the_original_kept(tmp_path):
    ship = write_barge(tmp_path / "ship")
    edit(ship / "1P.csv", "\n2.0,320,", "\n2.0,3200,")
    original = (ship / "1P.csv").read_bytes()
    review = Review(ship, [], tmp_path)
    [part] = review.book.with_outcome("refused")
    assert not (ship / "import.toml").exists()
    assert "suspect" in table_view(part, review.ship.particulars, None)["columns"][1]["cells"][4]
    review.correct(part.id, 6, 1, "320")
    cell = table_view(review.part(part.id), review.ship.particulars, None)["columns"][1]["cells"][4]
    assert cell == {"at": (6, 1), "text": "3200", "now": "320"}
    review.write()
    assert load_ship(ship).calibration("1P").table.volume_m3(2.0) == 320
    assert (ship / "book/1P.csv").read_bytes() == original
    assert tomllib.loads((ship / "import.toml").read_text())["sources"] == ["book"]


def test_a_ship_with_no_fault_may_still_be_unfit_to_watch(tmp_path):
    start_folder(tmp_path / "new", {})
    assert [each[:19] for each in lacking(load_ship(tmp_path / "new"), [])] == [
        "the particulars are",
        "the ship has no tan",
    ]
    barge = load_ship(write_barge(tmp_path / "barge"))
    assert list(lacking(barge, ["tank.1P.ullage"])) == []
    assert "no sensors" in next(lacking(barge, []))
    assert "cargo tank's level" in next(lacking(barge, ["tank.1P.temperature"]))
    whole, approved = not_proved(barge, approved_conditions=0)
    assert whole.startswith("hold 2: that the table is whole")
    assert "approved conditions" in approved
    edit(tmp_path / "barge/ship.toml", "cross_curves =", "# cross_curves =")
    [lack] = lacking(load_ship(tmp_path / "barge"), ["tank.1P.ullage"])
    assert "without the cross curves" in lack


def test_the_server_answers_only_its_own_page(tmp_path):
    with reviewing(tmp_path / "ship") as url:
        address = urlsplit(url)

        def status(path="act", body='{"do": "look"}', **headers):
            connection = HTTPConnection(address.hostname, address.port)
            key = {"Authorization": f"Bearer {address.fragment}"}
            connection.request("POST", f"/api/{path}", body, key | headers)
            with connection.getresponse() as response:
                return response.status

        assert (address.hostname, status()) == ("127.0.0.1", 200)
        assert status(Authorization="") == 401
        assert status(Host="example.test") == 421
        assert status(Origin="http://example.test") == 403
        assert status(body="[") == status(body=json.dumps({"do": "choose"})) == 422
        assert status("files/book?name=..%2Fship.toml") == 422
        assert status("files/book?name=a.csv", "1") == 200
        assert status("files/book?name=a.csv", "2") == 422
    assert (tmp_path / "ship/book/a.csv").read_text() == "1"
