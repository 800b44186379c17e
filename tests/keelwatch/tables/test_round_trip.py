"""Any table, printed in any mix of forms, gives the volume that its own figures give."""

import csv
import io
from dataclasses import dataclass
from itertools import accumulate

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from keelwatch.commissioning.clean_tables import make_clean
from keelwatch.tables.options import TableOptions
from keelwatch.tables.reader import read_table
from keelwatch.tables.soundings import read_sounding_table

MM_PER_UNIT = {"mm": 1, "cm": 10, "m": 1000}
TRIMS_M = (-2.0, -1.0, -0.5, 0.0, 1.0)


@dataclass(frozen=True)
class Form:
    delimiter: str  # or "xlsx"
    encoding: str
    line_end: str
    comma: bool
    thousands: bool
    minus: str
    unit: str
    unit_row: bool
    ullage: bool
    stern: str
    trims_m: list
    trim_heading: str
    case: str
    title: bool
    page_rows: int
    upside_down: bool


forms = st.builds(
    Form,
    delimiter=st.sampled_from([",", ";", "\t", " ", "xlsx"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    comma=st.booleans(),
    thousands=st.booleans(),
    minus=st.sampled_from("-−–‐?"),
    unit=st.sampled_from(list(MM_PER_UNIT)),
    unit_row=st.booleans(),
    ullage=st.booleans(),
    stern=st.sampled_from(["negative", "positive"]),
    trims_m=st.permutations(TRIMS_M),
    trim_heading=st.sampled_from(["{}", "Tr={}", "Trim {}"]),
    case=st.sampled_from(["upper", "lower", "title"]),
    title=st.booleans(),
    page_rows=st.sampled_from([3, 7, 100]),
    upside_down=st.booleans(),
)
# The surface's area only grows with the level, so that no row looks like a typo.
tanks = st.lists(st.integers(0, 3000), min_size=3, max_size=14).map(
    lambda growths: [500 + litres / 100 for litres in accumulate(accumulate([9000, *growths]))]
)


def printed(volumes_m3, form):
    """Rows every 250 mm. A metre by the head adds 12.5 m³."""

    def number(value, decimals):
        text = f"{value:z{',' if form.thousands else ''}.{decimals}f}".replace("-", form.minus)
        if form.delimiter == "xlsx":
            return round(value, decimals)
        return text.translate(str.maketrans(".,", ",.")) if form.comma else text

    sign = 1 if form.stern == "negative" else -1
    level = "Ullage" if form.ullage else "Innage"
    names = [level, *(form.trim_heading.format(number(sign * t, 1)) for t in form.trims_m)]
    header = [names, [form.unit, *["m³"] * len(TRIMS_M)]]
    if not form.unit_row:
        header = [[f"{level} ({form.unit})", *names[1:]]]
    header = [[getattr(cell, form.case)() for cell in row] for row in header]
    body = [
        [
            number(
                (5000 - 250 * n if form.ullage else 250 * n) / MM_PER_UNIT[form.unit],
                2 * (form.unit == "m"),
            ),
            *(number(volume_m3 + 12.5 * trim_m, 2) for trim_m in form.trims_m),
        ]
        for n, volume_m3 in enumerate(volumes_m3)
    ][:: -1 if form.upside_down else 1]
    rows = []
    for page, first in enumerate(range(0, len(body), form.page_rows), 1):
        rows += (
            [["MV Example", f"Page {page}"], ["No. 3 cargo tank, port"], []] if form.title else []
        )
        rows += [*header, *body[first : first + form.page_rows], []]
    return rows


def saved(rows, form):
    if form.delimiter == "xlsx":
        return {"3P": rows}
    if form.delimiter == " ":
        return "".join(" ".join(row) + form.line_end for row in rows)
    text = io.StringIO()
    csv.writer(text, delimiter=form.delimiter, lineterminator=form.line_end).writerows(rows)
    return text.getvalue()


@settings(max_examples=150, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
@given(volumes_m3=tanks, form=forms, share=st.floats(0, 1), trim_m=st.floats(-2, 1))
def test_any_form_gives_the_same_volume_and_imports_to_the_same_table(
    save, look, volumes_m3, form, share, trim_m
):
    content = saved(printed(volumes_m3, form), form)
    if isinstance(content, str):  # as a code page turns a true minus into a question mark
        content = content.encode(form.encoding, "replace").decode(form.encoding)
    row = len(volumes_m3) // 2
    sounding_m = 0.25 * (row + share)
    expected_m3 = volumes_m3[row] + share * (volumes_m3[row + 1] - volumes_m3[row]) + 12.5 * trim_m
    level = {"ullage": 5 - sounding_m} if form.ullage else {"sounding": sounding_m}
    assert look(content, trim=trim_m, stern_trim=form.stern, **level) == (expected_m3, "")

    options = TableOptions(stern_trim=form.stern)
    clean = make_clean(read_table(save(content, form.encoding), options), options)
    table = read_sounding_table(save("".join(",".join(row) + "\n" for row in clean.rows)), 5.0)
    assert table.volume_m3(sounding_m, trim_m) == pytest.approx(min(expected_m3, volumes_m3[-1]))
