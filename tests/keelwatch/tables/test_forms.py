"""One tank, as many yards would print it: 100 m³ a metre, less 10 m³ a metre by the stern."""

import pytest

from keelwatch.errors import InputError

BODY = [(0, 10, 20, 30), (100, 110, 120, 130), (200, 210, 220, 230), (300, 310, 320, 330)]


def under(header, gap=",", rows=BODY):
    """The levels are in cm, and the columns for 1 m by the stern, even keel and 1 m by the head."""
    return header + "\n" + "".join(gap.join(map(str, row)) + "\n" for row in rows)


SIDES_SAID = {
    "words in each heading": under("Sounding (cm),1 m by stern,Even keel,1 m by head"),
    "letters": under("Innage cm,1A,0,1F"),
    "merged labels": under("Sounding,Trim by stern,Even keel,Trim by head\ncm,1.0,0,1.0"),
    "three rows": under("SOUNDING,TRIM (m),,\n,AFT,,FWD\n[CM],1,0,1"),
    "a title, negative": under("Trim by the stern is negative\nSounding cm,-1,0,1"),
    "a title, positive": under("Trim (m): + by stern\nSounding cm,1,0,-1"),
    "a footnote": under("Sounding cm,1,0,-1") + "Note: positive trim = by the stern\n",
    "a label with a sign": under("Sounding,Trim (+ aft),,\ncm,1,0,-1"),
    "signs and sides": under("Sounding,By stern (-),,By head (+)\ncm,-1,0,1"),
    "our own": under("sounding_cm,volume_m3@trim=-1,volume_m3@trim=0,volume_m3@trim=1"),
    "spaces": under("Sounding 1 m aft Even keel 1 m fwd\ncm m3 m3 m3", " "),
    "a trim on each row": "Sounding cm,Trim,Volume\n"
    + "".join(
        f"{r[0]},{t},{v}\n" for r in BODY for t, v in zip(("1 A", "0", "1 F"), r[1:], strict=True)
    ),
    "a page for each trim": "".join(
        under(f"{title}\nSounding cm,Volume m3", rows=[(r[0], r[n]) for r in BODY]) if n else ""
        for n, title in enumerate(("", "Trim 1.0 m by stern", "Even keel", "Trim 1.0 m by head"))
    ),
}
SIGN_UNSAID = {
    "bare": under("Sounding (cm),-1,0,1"),
    "question marks": under("Sounding (cm),?1,0,1"),
    "replacement marks": under("Sounding (cm),\ufffd1,0,1"),
    "Tr=": under("SOUNDING CM;Tr=−1,0;Tr=0,0;Tr=+1,0", ";"),
    "T=": under("Snd cm\tT=-1\tT=0\tT=1", "\t"),
    "snake case": under("sounding_cm,trim_-1,trim_0,trim_1"),
    "camel case": under("SoundingCm,VolTrim-1,VolTrim0,VolTrim1"),
    "volume at": under("Level [cm],Volume at trim -1 m (m³),Volume (m³),Volume at trim 1 m (m³)"),
    "a corner": under("Trim (m) / Sounding (cm),-1,0,1"),
    "a corner, the other way": under("Sounding (cm) \\ Trim (m),-1,0,1"),
    "a corner of two rows": under("Trim (m),-1,0,1\nSounding (cm),m3,m3,m3"),
    "an empty corner": under("Sounding (cm),Trim,,\n,-1,0,1"),
    "a centred label": under("Sounding,,TRIM (m),\ncm,-1,0,1"),
    "trims in cm": under("Sounding,Trim (cm),,\ncm,-100,0,100"),
    "line breaks in a heading": under('"Sounding\n(cm)","Trim\n-1 m","Trim\n0 m","Trim\n1 m"'),
    "the unit in a title": under("Tank 3 P\nAll soundings in centimetres\nSounding,-1,0,1"),
    "units in the cells": under("Sounding,-1,0,1", rows=[(f"{r[0]} cm", *r[1:]) for r in BODY]),
    "unsorted": under("Sounding cm,0,1,-1", rows=[(a, c, d, b) for a, b, c, d in BODY[::-1]]),
    "an index": under(",Sounding cm,-1,0,1", rows=[(n, *r) for n, r in enumerate(BODY)]),
    "indented": under(",,Sounding cm,-1,0,1,,", rows=[("", "", *r, "", "") for r in BODY]),
    "Excel's hint": under("sep=;\nSounding cm;-1;0;1", ";"),
    "bars": under(
        "| Sounding cm | -1 | 0 | 1 |\n|---|---|---|---|", "|", [("", *r, "") for r in BODY]
    ),
    "another language": under("Füllhöhe cm;-1;0;1", ";"),
    "repeated on each page": under("Tank 1,,,Page 1\nSounding,-1,0,1\ncm,m3,m3,m3", rows=BODY[:2])
    + under("\nTank 1,,,Page 2\nSounding,-1,0,1\ncm,m3,m3,m3", rows=BODY[2:]),
    "reordered on a page": under("Sounding cm,-1,0,1", rows=BODY[:2])
    + under("Sounding cm,1,0,-1", rows=[(a, d, c, b) for a, b, c, d in BODY[2:]]),
    "continued to the right": under("Sounding cm,-1,0", rows=[r[:3] for r in BODY])
    + under("Sounding cm,Trim 1", rows=[(r[0], r[3]) for r in BODY]),
    "a page in two halves": under(
        "Sounding cm,-1,0,1,Sounding cm,-1,0,1", rows=[BODY[0] + BODY[2], BODY[1] + BODY[3]]
    ),
    "PDF, the level on a line above": under(
        "Contents : Ballast (RHO = 1.025)\n-----sounding\nTr=-1 Tr=0 Tr=1\nCM m3 m3 m3\n-----", " "
    ),
    "PDF, a line of trims": under("Sounding (cm) Trim (m)\n-1 0 1", " "),
    "PDF, trims and then units": under("Sounding Trim\n-1.0 0.0 1.0\ncm m3 m3 m3", " "),
    "PDF, a word over each": under("GAUGE Trim Trim Trim\ncm −1 0 1\nm m m", " "),
    "PDF, split rows and page numbers": "Sounding (cm) -1 0 1\n0 10 20 30\n100\n110 120 130\n7\n\f"
    "MV Example Page 8\nSounding (cm) -1 0 1\n200 210\n220 230\n300 310 320 330\n",
    "PDF, laid out": "  Sounding           Trim in m\n      (cm)      -1       0       1\n"
    + "".join("{:10d}{:8d}{:8d}{:8d}\n".format(*row) for row in BODY),
    "a workbook": {
        "Notes": [["Made by the yard"]],
        "3P": [[None, "Tank 3P"], [], ["Sounding", -1, "0 m", 1], ["cm"], *BODY],
    },
}


@pytest.mark.parametrize("form", SIDES_SAID)
def test_a_table_that_says_which_way_it_trims_needs_no_option(look, form):
    assert look(SIDES_SAID[form], 1.5, trim=-0.5) == (165, "")


@pytest.mark.parametrize("form", SIGN_UNSAID)
def test_a_table_that_does_not_is_read_with_the_option_and_on_an_even_keel(look, form):
    table = SIGN_UNSAID[form]
    assert look(table, 1.5) == (170, "")
    assert look(table, 1.5, trim=-0.5, stern_trim="negative") == (165, "")
    assert look(table, 2.5, trim=-0.5, stern_trim="positive") == (275, "")
    with pytest.raises(InputError, match="--stern-trim"):
        look(table, 1.5, trim=-0.5)


@pytest.mark.parametrize(
    ("table", "sounding_m", "volume_m3"),
    [
        ("Sounding,Volume\n0' 0\",0\n1' 6\",18\n2'-0 1/2\",24.5\n", 0.3048, 12),
        ("Sounding (ft-in),Volume\n0-00,0\n1-06,18\n2-00,24\n", 0.3048, 12),
        ("Sounding Volume\n0' 0\" 0\n1' 6\" 18\n2' 0\" 24\n", 0.3048, 12),
        ("Sounding,,Volume\nft,in,m3\n0,0,0\n,6,6\n1,0,12\n,6,18\n", 0.381, 15),
        ("Sounding (m),Sounding (cm),Volume\n0,0,0\n0.5,50,5\n1,100,10\n", 0.75, 7.5),
        ("Sounding m,Volume (litres)\n0,0\n1,2000\n", 0.5, 1),
        ("Capacities in barrels\nSounding m,Volume\n0,0\n1,100\n", 1, 15.8987294928),
        ("Sounding m,Volume bbl,Volume m3,Weight t,%\n0,0,0,0,0\n1,63,10,8,100\n", 1, 10),
        ("Sounding m,Gross volume,Net volume\n0,0,0\n1,100,98\n", 1, 98),
        ("Sounding mm;Volume\n0;0,0\n500;617,3\n1.000;1.234,5\n", 1, 1234.5),
        ('Sounding mm,Volume\n0,0\n500,617.3\n"1,000","1,234.5"\n', 1, 1234.5),
        ("Sounding mm;Volume\n0;0\n500;617\n1 000;1'234\n", 1, 1234),
        ("Sounding mm;Volume\n0;0\n500;617\n1.000;1.234\n", 1, 1234),
        ("Sounding (m) Volume (m3)\n0,0 0,0\n0,5 617,3\n1,0 1234,5\n", 1, 1234.5),
        (
            "Sounding m    Volume\n  0.0       0.0\n  0.5     617.3\n  1.0   1 234.5\n  1.5   "
            "1 851.8\n",
            1,
            1234.5,
        ),
        (
            "Sounding cm,0,1,2,3,4,5,6,7,8,9\n0,0,1,2,3,4,5,6,7,8,9\n"
            "10,10,11,12,13,14,15,16,17,18,19\n",
            0.17,
            17,
        ),
        ("Hold,1\nDensity,1.025\nSounding m,Volume\n0,0\n1,10\nTotal,10\n", 0.5, 5),
    ],
)
def test_units_and_number_styles(look, table, sounding_m, volume_m3):
    assert look(table, sounding_m)[0] == volume_m3


@pytest.mark.parametrize("gap", ",; \t")
@pytest.mark.parametrize(
    "title", ["Sounding pipe (m),12.5", "Trim in m, heel 0", "Frames,12,20", "2024"]
)
def test_a_title_never_changes_what_the_header_says(look, title, gap):
    table = under(f"{title}\n" + gap.join(["Sounding(cm)", "-1", "0", "1"]), gap)
    assert look(table, 1.5, trim=-0.5, stern_trim="negative") == (165, "")


def test_bare_pairs_are_ullages_if_the_volume_falls(look):
    assert look("\ufeff900,100\n,\n1000,90\n2000,0\n", ullage=0.95, level_unit="mm") == (95, "")


def test_a_header_in_one_bracket_is_read(look):
    table = "No 1 Hold\n(sounding-volume-lcg-fsm)\n0.0 0.0 0.0 0.0\n2.5 1500.0 250.1 33000.3\n"
    assert look(table, 1.0, level_unit="m") == (600, "")


def test_ullages_beside_soundings_take_the_unit_that_adds_up(look):
    assert look("Sounding (m),Ullage,Volume\n0,300,0\n1,200,10\n2,100,20\n", ullage=1.5) == (15, "")


@pytest.mark.parametrize(
    ("header", "options", "volume_m3"),
    [
        ("Sounding m,Volume,Heel 1P,Heel 1S", {"heel_correction": "cm"}, 102),
        ("Sounding m,Volume,H1P,H1S", {"heel_correction": "m3"}, 102),
        ("Sounding m,Volume,Heel -1°,Heel +1°", {"heel_correction": "mm"}, 100.2),
        ("Sounding m,Volume,Heel correction (mm),\n,,1° port,1° stbd", {}, 100.2),
        ("Sounding m,Volume,Corr,for\n,,1 deg heel,\n,,port stbd,", {"heel_correction": "dm"}, 120),
        ("Sounding m,Volume,List 1 S (m3),List 1 P (m3)", {}, 97),
        ("Sounding m,Volume,1P,1S", {"heel_correction": "cm", "corrections": "subtract"}, 98),
    ],
)
def test_heel_corrections(look, header, options, volume_m3):
    assert (
        look(f"{header}\n0,0,-3,2\n1,100,-3,2\n2,200,-3,2\n", 1, heel=1, **options)[0] == volume_m3
    )


def test_a_correction_in_a_table_of_ullages_is_added_to_the_ullage(look):
    table = "Ullage m,Volume,Trim correction (cm),\n,,1 m aft,1 m fwd\n0,200,10,-10\n2,0,10,-10\n"
    assert look(table, ullage=1, trim=-1)[0] == 90


def test_a_heel_table_with_fewer_rows_under_the_trim_table_is_joined_to_it(look):
    table = (
        under("Sounding cm,-1,0,1")
        + "Heel corrections in m3\nSounding cm,-2,2\n0,-4,4\n300,-4,10\n"
    )
    assert look(table, 1.5, trim=-1, heel=1, stern_trim="negative")[0] == 163.5


def test_one_of_several_tanks_in_a_file_is_chosen_by_name(look):
    tanks = "".join(
        f"Compartment ident: R{n}\nSounding m,Volume\n0,0\n1,{n}0\n2,{n}5\n" for n in (1, 2)
    )
    assert look(tanks, 1, sheet="r2")[0] == 20
    with pytest.raises(InputError, match=r"#1 'R1', #2 'R2'\. Give --sheet"):
        look(tanks, 1)
