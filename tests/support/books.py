"""Files as a yard's programs save them. Each writer returns the file's bytes."""

import io
import struct
import zipfile
import zlib
from xml.sax.saxutils import escape

import openpyxl
import xlwt


def xlsx(sheets, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def xls(sheets, hidden=()):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name in hidden)
        for line, column, value in _cells(rows):
            if value == "#REF!":
                sheet.row(line).set_cell_error(column, value)
            else:
                sheet.write(line, column, value)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def ods(sheets, hidden=(), repeats=1):
    """`repeats` is how many times each row and each cell stands."""

    def cell(value):
        start = f'<table:table-cell table:number-columns-repeated="{repeats}"'
        if value is None:
            return f"{start}/>"
        if not isinstance(value, str):
            return f'{start} office:value-type="float" office:value="{value}"/>'
        text = f"<text:p>{escape(value)}</text:p>"
        return f'{start} office:value-type="string">{text}</table:table-cell>'

    row_start = f'<table:table-row table:number-rows-repeated="{repeats}">'
    tables = "".join(
        f'<table:table table:name="{name}" table:style-name="{"h" if name in hidden else "v"}">'
        + "".join(f"{row_start}{''.join(map(cell, row))}</table:table-row>" for row in rows)
        + "</table:table>"
        for name, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{each}="urn:oasis:names:tc:opendocument:xmlns:{each}:1.0"'
        for each in ("office", "table", "text", "style")
    )
    content = (
        f"<office:document-content {spaces}><office:automatic-styles>"
        '<style:style style:name="h" style:family="table">'
        '<style:table-properties table:display="false"/></style:style></office:automatic-styles>'
        f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
        "</office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return packed({"mimetype": kind, "META-INF/manifest.xml": "<m/>", "content.xml": content})


def xlsb(sheets, hidden=()):
    """The records are those of [MS-XLSB], section 2.3.2."""

    def record(kind, body=b""):
        return _seven_bits(kind) + _seven_bits(len(body)) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(line, column, value):
        start = record(0, struct.pack("<I13x", line))
        place = struct.pack("<II", column, 0)
        if value == "#REF!":
            return start + record(3, place + b"\x17")
        if isinstance(value, str):
            return start + record(6, place + text(value))
        return start + record(5, place + struct.pack("<d", value))

    parts, listed, links = {}, b"", ""
    for n, (name, rows) in enumerate(sheets.items(), 1):
        listed += record(156, struct.pack("<II", name in hidden, n) + text(f"rId{n}") + text(name))
        links += f'<Relationship Id="rId{n}" Target="worksheets/sheet{n}.bin"/>'
        cells = b"".join(cell(*each) for each in _cells(rows))
        parts[f"xl/worksheets/sheet{n}.bin"] = (
            record(129) + record(148, bytes(16)) + record(145) + cells + record(146) + record(130)
        )
    main = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"
    root = f'<Relationship Id="rId1" Type="{main}" Target="xl/workbook.bin"/>'
    return packed(
        parts
        | {
            "_rels/.rels": f"<Relationships>{root}</Relationships>",
            "xl/workbook.bin": record(131) + record(143) + listed + record(144) + record(132),
            "xl/_rels/workbook.bin.rels": f"<Relationships>{links}</Relationships>",
        }
    )


WORKBOOKS = {"xlsx": xlsx, "xls": xls, "xlsb": xlsb, "ods": ods}
SCAN = b"q 595 0 0 842 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G /F /AHx ID 80> EI Q"


def pdf(pages, turned=False):
    """A page is its rows of cells, or its own drawing commands. Columns are drawn in turn."""
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"",
        b"<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>",
    ]
    for page in pages:
        drawn = zlib.compress(page if isinstance(page, bytes) else _drawn(page, turned))
        objects += [
            b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Resources<</Font<</F 3 0 R>>>>"
            b"/Contents %d 0 R>>" % (len(objects) + 2),
            b"<</Filter/FlateDecode/Length %d>>\nstream\n%b\nendstream" % (len(drawn), drawn),
        ]
    kids = b" ".join(b"%d 0 R" % (4 + 2 * n) for n in range(len(pages)))
    objects[1] = b"<</Type/Pages/Count %d/Kids[%b]>>" % (len(pages), kids)
    data, index = bytearray(b"%PDF-1.4\n"), b"0000000000 65535 f \n"
    for number, each in enumerate(objects, 1):
        index += b"%010d 00000 n \n" % len(data)
        data += b"%d 0 obj\n%b\nendobj\n" % (number, each)
    size = len(objects) + 1
    end = b"xref\n0 %d\n%btrailer\n<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n"
    return bytes(data + end % (size, index, size, len(data)))


def packed(parts):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return saved.getvalue()


def _drawn(rows, turned):
    commands = []
    for line, column, value in sorted(_cells(rows), key=lambda cell: cell[1]):
        along, down = 20 + 43 * column, 20 + 11 * line
        place = f"0 1 -1 0 {down} {along}" if turned else f"1 0 0 1 {along} {842 - down}"
        text = str(value).replace("(", r"\(").replace(")", r"\)")
        commands.append(f"BT /F 6 Tf {place} Tm ({text}) Tj ET")
    return "\n".join(commands).encode("latin-1")


def _cells(rows):
    return [
        (line, column, value)
        for line, row in enumerate(rows)
        for column, value in enumerate(row)
        if value is not None
    ]


def _seven_bits(number):
    low, high = number & 127, number >> 7
    return bytes([low | 128]) + _seven_bits(high) if high else bytes([low])
