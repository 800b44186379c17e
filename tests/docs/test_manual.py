import doctest
import re

import pytest

import keelwatch
from keelwatch_services.alarm_logic.runner import alarm_kinds, installed_rules
from tests.docs import alarm_codes, limit_table

DOCS = alarm_codes.PAGE.parent
PAGES = [*DOCS.parent.glob("*.md"), *DOCS.glob("*.md")]


@pytest.mark.parametrize("table", [alarm_codes, limit_table], ids=["alarms", "limits"])
def test_the_manual_lists_every_alarm_and_limit_as_the_code_has_it(table):
    assert table.PAGE.read_text() == table.page(), "run ./task docs"


def test_every_link_in_the_manual_leads_somewhere():
    for file in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", file.read_text()):
            target = file.parent / path if path else file
            assert target.exists(), f"{file.name}: {path}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
                anchors = [
                    re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings
                ]
                assert anchor in anchors, f"{file.name}: {path}#{anchor}"


def test_the_librarys_examples_print_what_the_manual_says():
    failed, tried = doctest.testfile(str(DOCS / "library.md"), module_relative=False)
    assert (failed, tried > 20) == (0, True)


def test_the_manual_names_all_of_the_librarys_surface():
    page = (DOCS / "library.md").read_text()
    assert [name for name in keelwatch.__all__ if not re.search(rf"\b{name}\b", page)] == []


def test_an_alarm_speaks_plain_english_with_no_symbol_key_or_command():
    jargon = re.compile(r"\b(she|her)\b|θ|\w_\w|[a-z]\.[a-z]|`|keelwatch [a-z]+ |\bmend\b")
    for kind in alarm_kinds(installed_rules().values()).values():
        for sentence in re.split(r"(?<=\.) ", f"{kind.meaning} {kind.advice}"):
            assert not jargon.search(sentence[:1].lower() + sentence[1:]), kind.code
            assert len(sentence.split()) <= 25, sentence
