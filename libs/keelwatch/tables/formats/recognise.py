"""What a file is, told from its content, as names mislead."""

import io
import re
import zipfile
from pathlib import Path
from typing import Literal

from keelwatch.errors import InputError

Form = Literal["text", "xlsx", "other workbook", "pdf"]

SCAN_CURE = (
    "Ask the yard for the original file. Or make text of it with an OCR program, "
    "and compare the figures with the paper"
)
_EXPORT = "Export each table as CSV, or as a sheet of a workbook"
_NOT_READ = {
    rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*|GIF8[79]a|RIFF....WEBP|AT&TFORM|....ftyphei": (
        f"a picture, such as a scan, and has no text. {SCAN_CURE}"
    ),
    rb"SQLite format 3|\0\x01\0\0Standard (Jet|ACE)": (f"a database, which is not read. {_EXPORT}"),
    rb"Rar!\x1a|7z\xbc\xaf|\x1f\x8b\x08": "an archive. Unpack it, and give the folder",
}
_TEXT_NOT_READ = {
    r"""\{\s*["}]|\[\s*[\[{]""": f"JSON. JSON is not read. {_EXPORT}",
    r"(?i)<(\?xml|!doctype|html|table)": (
        "XML or a web page. Open it in a spreadsheet program, and save it as .xlsx"
    ),
    r"\{\\rtf": "a document. Save it as PDF",
}


def form_of(data: bytes, path: Path) -> Form:
    """Raises for a file that is not read, saying what it is and what to do."""
    for start, what in _NOT_READ.items():
        if re.match(start, data, re.DOTALL):
            raise InputError(f"{path}: this is {what}.")
    if data.startswith(b"PK\x03\x04"):
        return _packed_form(data, path)
    if b"%PDF-" in data[:1024]:
        return "pdf"
    return "other workbook" if data.startswith(b"\xd0\xcf\x11\xe0") else "text"


def check_is_table_text(text: str, path: Path) -> None:
    for start, what in _TEXT_NOT_READ.items():
        if re.match(start, text[:1000].lstrip()):
            raise InputError(f"{path}: this is {what}.")


def _packed_form(data: bytes, path: Path) -> Form:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = set(archive.namelist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return "xlsx"  # whose reader says that it is damaged
    if names & {"xl/workbook.bin", "content.xml"}:
        return "other workbook"
    if "word/document.xml" in names:
        raise InputError(f"{path}: this is a Word document. Save it as PDF.")
    if "[Content_Types].xml" not in names:
        raise InputError(f"{path}: this is an archive. Unpack it, and give the folder.")
    return "xlsx"
