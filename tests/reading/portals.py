"""Invented downloads in the layouts of the portals: those of tests/fixtures/portals, and others that are built here."""

import io
import zipfile

from tests.reading.sheets import as_csv, as_xlsx
from tests.support import FIXTURES

PORTALS = FIXTURES / "portals"


def download(name):
    """The specimen's file, by its name."""
    return {path.name: path.read_bytes() for path in (PORTALS / name).iterdir() if path.is_file()}


def as_zip(files, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, own in files.items():
            archive.writestr(zipfile.ZipInfo(name), own, method)
    return content.getvalue()


def as_xml(*sheets):
    """Each sheet is the XML of its rows."""
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    body = "".join(f'<Worksheet ss:Name="S{at}"><Table>{rows}</Table></Worksheet>' for at, rows in enumerate(sheets))
    return f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{body}</Workbook>'.encode()


def xml_cell(value, attributes=""):
    kind = "String" if isinstance(value, str) else "Number"
    return f'<Cell {attributes}><Data ss:Type="{kind}">{value}</Data></Cell>'


def xml_row(*cells, attributes=""):
    return f"<Row {attributes}>{''.join(cell if str(cell).startswith('<') else xml_cell(cell) for cell in cells)}</Row>"


def data_browser(by_age):
    """A workbook of Eurostat with a sheet for each age. Each has the figure and the flag of 2020, then of 2021."""
    title = "Population on 1 January by age and sex [demo_pjan__custom_1]"
    sheets = {"Summary": [[title], ["", "Contents", "Age class"], ["", "Sheet 1", "1 year"]]}
    for number, (age, cells) in enumerate(by_age.items(), 1):
        sheets[f"Sheet {number}"] = [
            ["Data extracted on 03/07/2024 13:44:49 from [ESTAT]"],
            ["Dataset: ", title],
            ["Last updated: ", "01/07/2024 23:00"],
            [],
            ["Time frequency", "", "Annual"],
            ["Unit of measure", "", "Number"],
            ["Age class", "", age],
            ["Sex", "", "Females"],
            [],
            ["TIME", "2020", "", "2021", ""],
            ["GEO (Labels)"],
            ["Valdoria", *cells],
            [],
            ["Special value"],
            [":", "not available"],
        ]
    return as_xlsx(sheets)


BROWSED = {
    "Total": [60, "", 66, ""],
    "Less than 1 year": [10, "", 11, "b"],
    "1 year": [20, "", ":", ""],
    "Open-ended age class": [30, "", 55, ""],
}


def wpp_workbook(subject="Female deaths by five-year age group", time="Period", when="1950-1955", variant="Estimates"):
    header = ["Index", "Variant", "Region, subregion, country or area *", "Notes", "Country code", time]
    rows = [
        [f"File MORT/4-3: {subject}, region, subregion and country, 1950-2100 (thousands)"],
        [*header, "0-4", "5-9", "10+"],
        [1, variant, "WORLD", "", 900, when, "1 400", 500, 600],
        [2, variant, "Valdoria", 3, 8, when, 14, 5, 6.5],
    ]
    return as_csv(rows, ",")
