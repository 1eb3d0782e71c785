"""The clean form, saved in other ways. The expected rows are those of the bundled example as it stands."""

import codecs
import datetime
import re

import pytest

from tests.reading.sheets import as_csv, as_xlsx, lines, read, refusal, said
from tests.support import case_folder

TEXT = (case_folder("ecuador-1974") / "population.csv").read_text(encoding="utf-8")
ROWS = [line.split(",") for line in TEXT.splitlines()]
DEATHS = "year,sex,age,deaths\n"


def with_marks(mark):
    return [ROWS[0], *([*row[:3], f"{int(row[3]):,}".replace(",", mark)] for row in ROWS[1:])]


SAVED = {
    "utf-16 with tabs": as_csv(ROWS, "\t", "utf-16"),
    "utf-16 without a mark": as_csv(ROWS, ",", "utf-16-le"),
    "byte-order mark and old Mac line ends": codecs.BOM_UTF8 + as_csv(ROWS, ",", line_end="\r"),
    "declared separator": b"sep=|\n" + as_csv(ROWS, "|"),
    "capitals and spaces": TEXT.upper().replace(",", " , "),
    "titles, empty rows and a source": "Ecuador\n,,,\n" + TEXT.replace("\n", "\n\n") + "Source: INEC, 1976\n",
    "Spanish labels": as_csv(
        [[cell.replace("female", "Mujeres").replace("+", " y más") for cell in row] for row in ROWS], encoding="cp850"
    ),
    "H and M": TEXT.replace("female", "M").replace("male", "H"),
    "M and F": TEXT.replace("female", "F").replace("male", "M"),
    "date in words": TEXT.replace("1974-06-08", "8 de junio de 1974"),
    "date with dots": TEXT.replace("1974-06-08", "08.06.1974"),
    "date as a serial number": TEXT.replace("1974-06-08", "27188"),
    "ages turned into dates": TEXT.replace(",5-9,", ",05-sep,").replace(",10-14,", ",01/10/2014,"),
    "thousands dots": as_csv(with_marks(".")),
    "thousands commas": as_csv(with_marks(","), ","),
    "thousands spaces": as_csv(with_marks("\u202f")),
    "workbook": as_xlsx(
        {
            "Notas": [["Censo"]],
            "Hoja1": [ROWS[0], *([datetime.date(1974, 6, 8), *row[1:3], int(row[3])] for row in ROWS[1:])],
        }
    ),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_clean_table_saved_another_way(name):
    assert lines(read({"population.csv": SAVED[name]}), "population") == sorted(TEXT.splitlines()[1:])


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "mac_roman"])
def test_names_keep_their_accents(encoding):
    rows = [["area", "year", "births"], ["Peñón", 2000, 1], ["São José", 2000, 2], ["Junín", 2000, 3]]
    assert lines(read(as_csv(rows, encoding=encoding)), "births") == ["Junín,2000,3", "Peñón,2000,1", "São José,2000,2"]


def test_totals_are_checked_and_dropped():
    reading = read(DEATHS + "2000,male,0-4,1\n2000,male,5+,2\n2000,male,total,4\nTotal,,,3\n")
    assert lines(reading, "deaths") == ["2000,male,0-4,1", "2000,male,5+,2"]
    (finding,) = (finding for finding in reading.findings if finding.check == "total_differs")
    assert (finding.severity, finding.row, finding.sex, finding.period) == ("warning", 4, "male", "2000")


def test_the_point_is_decimal_in_the_clean_form_unless_whole_counts_cast_doubt():
    assert lines(read(DEATHS + "2000,male,0-4,1.653\n2000,male,5+,12.5\n"), "deaths")[0] == "2000,male,0-4,1.653"
    assert 'decimal = ","' in refusal(DEATHS + "2000,male,0-4,1.653\n2000,male,5+,744\n")
    assert said(read(DEATHS + "2000,male,0-4,1.653\n"), "number_format")


def test_a_date_that_can_be_read_two_ways():
    text = TEXT.replace("1974-06-08", "08/06/1974")
    assert 'date_order = "day_first"' in refusal(text)
    assert lines(read(text, '[files."T.CSV"]\ndate_order = "day_first"'), "population")[0].startswith("1974-06-08")


def test_a_cell_too_many_names_its_row():
    for extra in (",653", ",653,1,2"):
        assert "t.csv, row 3: A row has more cells" in refusal(DEATHS + f"2000,male,0-4,1\n2000,male,5+,1{extra}\n")


def test_study_toml_supplies_and_renames_columns():
    settings = '[files."t.csv"]\ncolumns = { n = "deaths" }\nperiod = 2000\nsex = "male"\nunit = "thousands"'
    assert lines(read("age,n\n0-4,1.5\n5+,2\n", settings), "deaths") == ["2000,male,0-4,1500", "2000,male,5+,2000"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [('tabel = "deaths"', "nearest known one is table"), ('table = "death"', "is deaths"), ('date = "ayer"', "1974")],
)
def test_a_wrong_setting_of_a_file(line, cause):
    assert re.search(f'files."t.csv".*{cause}', refusal(TEXT, f'[files."t.csv"]\n{line}'))
