import re

from tests.docs.alarm_codes import PAGE, page


def test_the_manual_lists_every_alarm_as_the_rules_have_it():
    assert PAGE.read_text() == page(), "run ./task docs"


def test_every_link_in_the_manual_leads_somewhere():
    for file in [PAGE.parents[1] / "README.md", *PAGE.parent.glob("*.md")]:
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", file.read_text()):
            assert (file.parent / target).exists(), f"{file.name}: {target}"
