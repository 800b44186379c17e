"""Every parser of ours, fed spoilt copies of good input. It may refuse, and nothing else."""

import io
import json
import random
import time
import traceback
import warnings
import zipfile
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from keelwatch.commissioning.books.choices import Choices, read_choices
from keelwatch.commissioning.books.reading import read_book
from keelwatch.commissioning.books.sources import open_sources
from keelwatch.commissioning.clean_tables import make_clean
from keelwatch.commissioning.review.table_view import table_view
from keelwatch.dates import parse_date
from keelwatch.errors import InputError
from keelwatch.instruments.nmea_framing import format_sentence, parse_sentence
from keelwatch.instruments.nmea_sentences import Decoder
from keelwatch.instruments.register_map import read_register_map
from keelwatch.ship import load_ship
from keelwatch.tables.lookup import Level, look_up_draft, look_up_volume
from keelwatch.tables.options import TableOptions
from keelwatch.tables.reader import read_tables
from keelwatch.tables.soundings import read_sounding_table
from keelwatch_cli.recording.file import Recording
from tests.benchmarks import Figure
from tests.keelwatch.tables import test_forms
from tests.support import books, ships

SCRAPS = [
    *",;\t \"\n\r\0-−?.()|#%°'/=[]{}\\*$",
    *(
        "",
        "0",
        "1e999",
        "1e308",
        "1e-320",
        "nan",
        "9" * 400,
        "#REF!",
        "1,234",
        "5' 6\"",
        " F",
        "\n\n",
    ),
    *(
        "trim",
        "heel 1P",
        "Sounding",
        "Ullage",
        "Volume",
        "Draft",
        "cm",
        "ft",
        "m3",
        "by stern",
        "٣",
        "²",
    ),
]
TABLES = [
    *(t for t in (test_forms.SIDES_SAID | test_forms.SIGN_UNSAID).values() if isinstance(t, str)),
    "Sounding m,Ullage,-1,-0.5,0,1,Heel 1P,LCG\n"
    + "".join(f"{n},{9 - n},-8,-4,{n}0,8,3,50\n" for n in range(9)),
    "Trim,Draft m,Displ,TPC,MCT,LCB,,LCF,KM\n"
    + "".join(f"{t},{n},{n}000,10,50,2,F,50,9\n" for t in (0, -1) for n in range(1, 7)),
    "Sounding,,Volume\nft,in,m3\n0,0,0\n,6,6\n1,0,12\n,6,18\n",
    "Frame,1,2,3,4,5\n0,1,2,3,4,5\n10,1,2,3,4,5\n",
    "Mode,x_m,SF min (t),SF max (t),Sag kNm,Hog kNm\nsea,1,-2,2,-3,3\nsea,9,-2,2,-3,3\n",
    "Sounding cm,0,1,2,3,4\n0,0,1,2,3,4\n5,5,6,7,8,9\n10,10,11,12,13,14\n",
]
BOOKS = [
    "".join(
        f"Compartment ident: {name}\nContents: Ballast (RHO = 1.025)\nAft end x = 40 m\n"
        "Fore end x = 60 m\nSounding pipe: x = 41 m y = 0 m z = 9 m\nSounding m,Volume,TCG,VCG\n"
        "0,0,0,1\n1,100,0,1.5\nPage 2\nSounding m,Volume,TCG,VCG\n2,200,0,2\n3,FULL,,\n"
        for name in ("A", "B2")
    ),
    "1 PORT,,1 STBD\nUllage m,Volume,Ullage m,Volume\n1,80,1,79\n2,70,2,69\n",
    "Sounding m,1P,1S\n0,0,0\n1,9,8\nTank,Sounding m,Volume\nC,0,0\nC,1,9\nD,0,0\nD,1,8\n",
    "Draft m,3,4,5\nDispl t,6150,8200,10250\nLCB,50,50,50\nLCF,50,50,50\nKM,12.6,10.3,9.2\n"
    "MCT,171,171,171\n",
    "Sea\nFrame,BM min kNm,BM max kNm,SF min kN,SF max kN\n0,-9,9,-1,1\n150,-9,9,-1,1\n",
    "1P ..... 2\n2P ..... 3\nPage 1 of 4\n"
    + "".join(
        f"Tank: {n}P\nSounding m,Volume\n0,0\n1,9\n2,18\n3,27\n8,70\n9,80\nFULL,85\n"
        f"Contents: Cargo\nPage {n + 1} of 4\n"
        for n in (1, 2)
    ),
    "Tank,Aft end m,Fore end m,Capacity m3\nA,40,60,9\nB,40,60,8\nC,1,2,3\n"
    "Tank: A\nSounding m,Volume\n0,0\n1,9\nTank: B\nSounding m,Volume\n0,0\n1,8\n",
    "In water of density 1.000\nH,Q,X,Y,Z\n"
    + "".join(f"{n},{100 * n},50,2,{1 + n / 2}\n" for n in range(9)),
    "Draft m,Min GM\n3,1\n6,0.3\nHold 1\nDepth m,Volume,Grain moment\n1,40,90\n5,200,9\n",
]
CHOICES = """[[tables]]
part = "*"
trim_m = -1.0
options = { frames = "0=0,9=6" }
columns = { Volume = { means = "volume l", times = 2.0 }, TCG = "-" }
[tanks.A]
x_aft_m = 1.0
[[corrections]]
file = "book"
line = 7
was = "0 0 0 1"
now = "0,0,0,1.1"
"""
OPTIONS = TableOptions(
    level_unit="cm",
    stern_trim="negative",
    trim_correction="cm",
    heel_correction="m3",
    lpp_m=100,
    frames=((0, 0), (10, 6)),
)
MAP = "Address,Description,Type,Scale,Unit,Bit\n40001,A ullage,REAL,1/10,m,\n"
START = {
    "keelwatch_recording": 1,
    "time": "2026-01-01T00:00:00Z",
    "speed": 1,
    "ship_id": "a",
    "ship_folder": "a",
    "fingerprint": "",
    "services": [],
    "documents": {},
    "alarms": [],
}
SENTENCES = ["GPGGA,1,5000.1,N,00100.2,E,1,8,1,2,M,,,,", "IIXDR,A,-1.3,D,HEEL", "HEHRM,1,9,2,2,A"]


def spoilt(text, chance):
    for _ in range(chance.choice((1, 1, 2, 3, 8))):
        lines, at = text.split("\n"), chance.randrange(len(text) + 1)
        match chance.randrange(6):
            case 0:
                lines.insert(chance.randrange(len(lines)), chance.choice(lines))
                text = "\n".join(lines)
            case 1:
                text = text.replace(chance.choice(lines) + "\n", "", 1)
            case 2:
                text = text.replace(text[at : at + 1] or "0", chance.choice(SCRAPS))[:5000]
            case _:
                text = text[:at] + chance.choice(SCRAPS) + text[at + chance.choice((0, 1, 4)) :]
    return text


def import_book(path, ship, choices):
    """As the review shows it. Nothing is written, so that each input meets the same ship."""
    book = read_book(open_sources([path]), choices, ship, OPTIONS, may_replace=True)
    book.importer.new_settings()
    return [table_view(part, ship.particulars, None) for part in book.parts]


def spoilt_file(form, chance):
    """A spoilt table in a sound file, or else a sound table in a spoilt file."""
    text, spoils_table = chance.choice(BOOKS), chance.random() < 0.5
    text = spoilt(text, chance) if spoils_table else text
    text = "".join(each for each in text if each == "\n" or " " <= each < "\x7f")
    rows = [[cell or None for cell in line.split(",")[:200]] for line in text.split("\n")]
    data = bytearray(books.pdf([rows]) if form == "pdf" else books.WORKBOOKS[form]({"A": rows}))
    if not spoils_table and data.startswith(b"PK") and chance.random() < 0.8:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:  # or only its checksum would be tried
            parts = {name: bytearray(archive.read(name)) for name in archive.namelist()}
        spoil_bytes(max(parts.values(), key=len), chance)
        return books.packed({name: bytes(part) for name, part in parts.items()})
    if not spoils_table:
        spoil_bytes(data, chance)
    return bytes(data)


def spoil_bytes(data, chance):
    for _ in range(chance.choice((1, 3, 20))):
        at = chance.randrange(len(data))
        data[at : at + chance.choice((1, 1, 1, 4))] = chance.choice(
            (b"\xff", b"\0", chance.randbytes(1))
        )


def parsers(folder):
    """Each parser's good inputs, and the calls that read a file of them."""
    ship = ships.barge(folder / "ship")

    def refusing(parse):
        def call(path):
            try:
                parse(path.read_text(errors="replace"))
            except ValueError as error:
                raise InputError from error

        return call

    def load(path):
        (folder / "ship.toml").write_bytes(path.read_bytes())
        load_ship(folder)

    def choose(path):
        (folder / "book").write_text(BOOKS[0])
        import_book(folder / "book", ship, read_choices(path))

    def sentence(text):
        Decoder().decode(parse_sentence(format_sentence(text).strip()))

    return {
        "tables": (
            TABLES,
            lambda path: look_up_volume(path, OPTIONS, Level(1.5), -0.5, -0.5),
            lambda path: look_up_volume(path, OPTIONS, Level(1.5, is_ullage=True)),
            lambda path: look_up_draft(path, OPTIONS, 2.5, -0.5),
            lambda path: [make_clean(table, OPTIONS) for table in read_tables(path, OPTIONS)],
            read_sounding_table,
        ),
        "books": ([*BOOKS, *TABLES[-6:]], lambda path: import_book(path, ship, Choices())),
        "choices": ([CHOICES], choose),
        "register maps": ([MAP], lambda path: read_register_map(path, ship)),
        "settings": ([(ship.folder / "ship.toml").read_text()], load),
        "dates": (["13 Feb 2026", "2026-02-13T08:00Z", "13/02/26"], refusing(parse_date)),
        "sentences": (SENTENCES, refusing(sentence)),
        "recordings": (
            [json.dumps(START) + '\n{"at_s":1,"kind":"message","name":"readings","data":{}}\n'],
            lambda path: list(Recording(path).lines()),
        ),
    }


def fuzz(folder, count):
    """Yields each parser's name, its tracebacks, and the most processor time for one input."""
    chance, path = random.Random(9), folder / "input"
    for name, (samples, *calls) in parsers(folder).items():
        crashes, longest_s = {}, 0.0
        for _ in range(count):
            text = spoilt(chance.choice(samples), chance)
            path.write_bytes(
                text.encode(chance.choice(("utf-8", "utf-8", "utf-16", "cp1252")), "replace")
            )
            for call in calls:
                longest_s = max(longest_s, tried(partial(call, path), text, crashes))
        yield name, crashes, longest_s


def fuzz_files(folder, count):
    """The same for workbooks and PDF. The time of their own process is not counted."""
    chance, path, ship = random.Random(9), folder / "input", ships.barge(folder / "ship")
    for form in (*books.WORKBOOKS, "pdf"):
        crashes, longest_s = {}, 0.0
        for number in range(count):
            path.write_bytes(spoilt_file(form, chance))
            call = partial(import_book, path, ship, Choices())
            longest_s = max(longest_s, tried(call, number, crashes))
        yield form, crashes, longest_s


def tried(call, given, crashes):
    """Notes a traceback, and returns the processor time."""
    start_s = time.process_time()
    try:
        with warnings.catch_warnings(action="error"):
            call()
    except InputError:
        pass
    except Exception as error:  # noqa: BLE001 - this is what is counted
        crashes[traceback.format_exception(error)[-2]] = f"{error!r} on {given!r}"
    return time.process_time() - start_s


def measure():
    with TemporaryDirectory() as folder:
        for run, count in ((fuzz, 10_000), (fuzz_files, 100)):
            for name, crashes, longest_s in run(Path(folder), count):
                for place, crash in crashes.items():
                    print(place, crash)
                what = f"{name}: tracebacks in {count:,} spoilt inputs"
                yield Figure(what, len(crashes), "", at_most=0)
                yield Figure(f"{name}: the slowest of them", longest_s, "s", at_most=1)
