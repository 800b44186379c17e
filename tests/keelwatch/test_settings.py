import pytest

from keelwatch.errors import InputError
from keelwatch.settings import Settings, SettingsError, read_settings


class Sample(Settings):
    name: str
    y_m: float = 0.0
    table: str = ""


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "a.toml").write_bytes(text.encode(encoding))
        return read_settings(tmp_path / "a.toml", Sample)

    return read


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_file_saved_by_notepad_is_read(read, encoding):
    assert read('name = "Süd 15°"\r\ny_m = -2.5\r\n', encoding) == Sample(name="Süd 15°", y_m=-2.5)


def test_a_first_line_can_name_the_code_page(read):
    assert read('# coding: cp1250\nname = "Łódź"', "cp1250").name == "Łódź"


def test_a_word_processors_quotes_minus_and_spaces_are_read_but_text_is_left_alone(read):
    assert read("name =\xa0“A – B”\ny_m = −2.5") == Sample(name="A – B", y_m=-2.5)


def test_a_windows_path_holds_no_tab(read):
    assert read('name = "A"\ntable = "tanks\\tank1.csv"').table == "tanks/tank1.csv"


@pytest.mark.parametrize(
    ("line", "cure"),
    [("y_m = 2,5", "decimal point"), ("y_m = 2.5 m", "number alone"), ('name = "B"', "once")],
)
def test_a_slip_is_named_with_its_cure(read, line, cure):
    with pytest.raises(InputError, match=f"line 2.*{cure}"):
        read(f'name = "A"\n{line}\n')


def test_every_problem_is_kept_for_ship_check(read):
    with pytest.raises(SettingsError) as caught:
        read('name = "A"\ny_m = "x"\ntabel = ""')
    assert len(caught.value.problems) == 2
