"""Writes the smallest workbook of each format, from cells given by row and column, both numbered from 0."""

import io
import struct
import zipfile
from dataclasses import dataclass
from itertools import groupby

import xlsxwriter

ERROR_NUMBERS = {"#DIV/0!": 0x07, "#REF!": 0x17, "#N/A": 0x2A}  # BErr in [MS-XLS]


@dataclass(frozen=True)
class Error:
    code: str
    of_formula: bool = True


def placed(rows):
    return {(row, at): cell for row, cells in enumerate(rows) for at, cell in enumerate(cells) if cell != ""}


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def edited(workbook, change, name="xl/worksheets/sheet1.xml"):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        parts = {member: archive.read(member) for member in archive.namelist()}
    new = change(parts[name].decode())
    assert new.encode() != parts[name]
    return zipped(parts | {name: new})


def xlsx(*sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for number, cells in enumerate(sheets):
            sheet = book.add_worksheet(f"s{number}")
            for place, cell in cells.items():
                if isinstance(cell, Error):
                    sheet.write_formula(*place, "=1/0", None, cell.code)
                else:
                    sheet.write(*place, cell)
    return content.getvalue()


def xlsm(*sheets):
    usual = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main"
    with_macros = "application/vnd.ms-excel.sheet.macroEnabled.main"
    return edited(xlsx(*sheets), lambda types: types.replace(usual, with_macros), "[Content_Types].xml")


def ods_of(*tables):
    """Each table is the XML of its rows."""
    body = "".join(f'<table:table table:name="s{at}">{rows}</table:table>' for at, rows in enumerate(tables))
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:spreadsheet>{body}</office:spreadsheet>",
        }
    )


def ods_row(cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>' if repeats else ""


def ods_cell(cell="", repeats=1):
    """A text that begins with < is the cell's XML."""
    if isinstance(cell, Error):
        kind = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
        attributes, shown = f'table:formula="of:=1/0" {kind}', cell.code
    elif isinstance(cell, int):
        attributes, shown = f'office:value-type="float" office:value="{cell}"', cell
    elif cell.startswith("<"):
        return cell
    else:
        attributes, shown = 'office:value-type="string"' if cell else "", cell
    text = f"<text:p>{shown}</text:p>" if attributes else ""
    start = f'<table:table-cell table:number-columns-repeated="{repeats}" {attributes}>'
    return f"{start}{text}</table:table-cell>" if repeats else ""


def ods(*sheets):
    """Padded to the full size of a sheet, as LibreOffice does."""
    tables = []
    for cells in sheets:
        rows, next_row = "", 0
        for row, places in groupby(sorted(cells), lambda place: place[0]):
            own, next_column = "", 0
            for place in places:
                own += ods_cell("", place[1] - next_column) + ods_cell(cells[place])
                next_column = place[1] + 1
            rows += ods_row(ods_cell("", 16_384), row - next_row) + ods_row(own + ods_cell("", 16_384 - next_column))
            next_row = row + 1
        tables.append(rows + ods_row(ods_cell("", 16_384), 1_048_576 - next_row))
    return ods_of(*tables)


def xlsb(*sheets):
    def number(value):
        return bytes([value]) if value < 0x80 else bytes([value & 0x7F | 0x80]) + number(value >> 7)

    def record(kind, body=b""):
        return number(kind) + number(len(body)) + body

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    parts, listed, links = {}, b"", ""
    for at, cells in enumerate(sheets):
        body = record(0x81) + record(0x94, bytes(16)) + record(0x91)
        for (row, column), cell in sorted(cells.items()):
            body += record(0x00, struct.pack("<I21x", row))
            start = struct.pack("<II", column, 0)
            if isinstance(cell, Error):
                value = start + bytes([ERROR_NUMBERS[cell.code]])
                body += record(0x0B, value + bytes(10)) if cell.of_formula else record(0x03, value)
            else:
                body += (
                    record(0x06, start + text(cell))
                    if isinstance(cell, str)
                    else record(0x05, start + struct.pack("<d", cell))
                )
        parts[f"xl/worksheets/sheet{at}.bin"] = body + record(0x92) + record(0x82)
        listed += record(0x9C, struct.pack("<II", 0, at + 1) + text(f"r{at}") + text(f"s{at}"))
        links += f'<Relationship Id="r{at}" Type="x/worksheet" Target="worksheets/sheet{at}.bin"/>'
    parts["xl/workbook.bin"] = record(0x83) + record(0x8F) + listed + record(0x90) + record(0x84)
    parts["xl/_rels/workbook.bin.rels"] = f"<Relationships>{links}</Relationships>"
    parts["_rels/.rels"] = (
        '<Relationships><Relationship Id="r" Type="x/officeDocument" Target="xl/workbook.bin"/></Relationships>'
    )
    return zipped(parts)


def xls(*sheets, declared=(1, 1)):
    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def part(kind, body):
        return record(0x0809, struct.pack("<HH12x", 0x0600, kind)) + body + record(0x000A)

    def cell_record(row, column, cell):
        start = struct.pack("<HHH", row, column, 0)
        if isinstance(cell, Error) and cell.of_formula:
            return record(0x0006, start + struct.pack("<BxB3xH8x", 2, ERROR_NUMBERS[cell.code], 0xFFFF))
        if isinstance(cell, Error):
            return record(0x0205, start + bytes([ERROR_NUMBERS[cell.code], 1]))
        if isinstance(cell, str):
            return record(0x0204, start + struct.pack("<HB", len(cell), 1) + cell.encode("utf-16-le"))
        return record(0x0203, start + struct.pack("<d", cell))

    def listing(starts):
        names = (struct.pack("<IHBB", start, 0, 2, 0) + f"s{at}".encode() for at, start in enumerate(starts))
        return part(0x05, b"".join(record(0x0085, name) for name in names))

    size = record(0x0200, struct.pack("<IIHH2x", 0, declared[0], 0, declared[1]))
    parts = [part(0x10, size + b"".join(cell_record(*at, cell) for at, cell in sorted(own.items()))) for own in sheets]
    first = len(listing([0] * len(parts)))
    return compound_file(listing([first + sum(map(len, parts[:at])) for at in range(len(parts))]) + b"".join(parts))


def compound_file(stream):
    """[MS-CFB], with one sector of allocations, one of names, and then the stream."""
    end, free = 0xFFFFFFFE, 0xFFFFFFFF
    sectors = max(8, -(-len(stream) // 512))

    def entry(name, kind, child, start, size):
        return struct.pack(
            "<64sHBBIII36xIQ", name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, free, free, child, start, size
        )

    header = struct.pack(
        "<8s16x5H6x9I", bytes.fromhex("d0cf11e0a1b11ae1"), 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, end, 0, end, 0
    )
    chain = [0xFFFFFFFD, end, *range(3, sectors + 2), end]
    names = entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, free, 2, sectors * 512)
    return b"".join(
        [
            (header + bytes(4)).ljust(512, b"\xff"),
            struct.pack(f"<{len(chain)}I", *chain).ljust(512, b"\xff"),
            names.ljust(512, b"\0"),
            stream.ljust(sectors * 512, b"\0"),
        ]
    )


FORMATS = {"xlsx": xlsx, "xlsm": xlsm, "xlsb": xlsb, "xls": xls, "ods": ods}
