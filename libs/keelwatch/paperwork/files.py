"""Documents as bytes and as files."""

from pathlib import Path

from keelwatch.errors import InputError
from keelwatch.paperwork.comma_separated import as_csv
from keelwatch.paperwork.document import Document
from keelwatch.paperwork.page import as_html

MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
    "html": "text/html; charset=utf-8",
}


def render(document: Document, kind: str) -> bytes:
    """`kind` is a key of `MEDIA_TYPES`."""
    match kind:
        case "xlsx":
            from keelwatch.paperwork.workbook import as_xlsx

            return as_xlsx(document)
        case "csv":
            # Without the mark, Excel reads it in the local code page.
            return as_csv(document).encode("utf-8-sig")
        case "html":
            return as_html(document).encode()
    raise InputError(f"A document cannot be written as '{kind}'. Use xlsx, csv or html.")


def kind_of(path: Path) -> str:
    kind = path.suffix.lower().removeprefix(".")
    kind = "html" if kind == "htm" else kind
    if kind not in MEDIA_TYPES:
        raise InputError(f"{path}: end the name in .xlsx, .csv or .html.")
    return kind


def write(document: Document, path: Path) -> None:
    """Write it in the format that the name's ending asks for."""
    save(render(document, kind_of(path)), path)


def save(data: bytes, path: Path) -> None:
    try:
        path.write_bytes(data)
    except OSError as error:
        raise InputError(
            f"{path}: {error.strerror}. Check the folder, and close the file if it is open."
        ) from error
