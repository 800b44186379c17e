from keelwatch.commissioning.books.unfinished import LeftOut, write_record
from keelwatch.ship import load_ship
from keelwatch_services.alarm_logic.rules.tables import DisprovedTables
from tests.support.bench import GONE, PRESENT, Bench
from tests.support.proved_barge import spoil, write_barge

CODE = "table-disproved"


def test_sound_tables_clear_the_alarm_of_an_earlier_start(tmp_path):
    assert Bench(DisprovedTables, load_ship(write_barge(tmp_path))).each_second()(CODE) is GONE


def test_one_alarm_names_each_disproved_table_in_the_crews_words(tmp_path):
    spoil(write_barge(tmp_path) / "1P.csv", "tcg_m", abs)
    spoil(tmp_path / "windage.csv", "area_m2", lambda area_m2: area_m2 / 2)
    found = Bench(DisprovedTables, load_ship(tmp_path)).each_second()
    assert found(CODE) is PRESENT
    assert found.text(CODE) == (
        "The table of tank 1P cannot be trusted: its name says port, but its centre is 5 m to "
        "starboard. Also: windage"
    )


def test_a_table_that_an_import_left_out_is_named(tmp_path):
    ship = load_ship(write_barge(tmp_path))
    assert Bench(DisprovedTables, ship).each_second()("table-missing") is GONE
    write_record(tmp_path, [LeftOut(part="book.pdf/3P", file="book.pdf", reason="it is torn.")])
    text = Bench(DisprovedTables, ship).each_second().text("table-missing")
    assert text == "The ship's data lacks the table 3P of the yard's book"
