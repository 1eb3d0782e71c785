"""Every figure of a sheet is a count, a total that was checked, or passed over for a reason. Read off the sheets."""

from cabalidad.quality.declaration import CHECKS
from cabalidad.quality.schemas import schema
from cabalidad.reading.folder import read_files
from cabalidad.reading.source import SourceFile
from cabalidad.reading.tidying import tidy
from tests.reading.sheets import read, said
from tests.reading.test_office_tables import BODY, DEATHS, HEADER
from tests.support import english

SHEET = DEATHS + "Edad;Total;H;M;%\n0-4;21;10;11;17,1\n5-9;41;20;21;33,3\n10+;61;30;31;49,6\nTotal;124;60;63;100"


def account(text):
    return read_files("test", [SourceFile("t.csv", text.encode())], with_account=True).account


def test_each_cell_has_its_role():
    (sheet,) = account(SHEET).sheets
    roles = {row.number: [cell.role for cell in row.cells] for row in sheet.rows}
    assert roles[2][2:4] == ["sex", "sex"]
    assert roles[3] == ["age", "total", "count", "count", "passed_over"]
    assert roles[6] == ["heading", "total", "total", "total", "passed_over"]
    values = [(role, reason and english(reason), count) for role, reason, count in sheet.numbers]
    assert values == [
        ("count", None, 6),
        ("total", None, 6),
        ("passed_over", "It is a percentage, a ratio or the like.", 4),
    ]


def test_a_note_sums_up_the_numbers_of_a_sheet():
    assert said(read(SHEET), "numbers_accounted") == [
        "Figures read as counts: 6; checked as totals: 6; passed over: 4."
    ]


def test_a_table_has_its_sum_beside_the_printed_total():
    (table,) = account(SHEET).tables
    assert (table.times, table.sexes, table.ages) == (("2010",), ("female", "male"), ("0-4", "5-9", "10+"))
    assert (table.areas, table.sum, table.printed) == (1, 123, 124)


def test_a_clean_table_shows_its_last_rows_and_its_total():
    rows = "".join(f"2010,male,{age},2\n" for age in range(80))
    found = account(f"year,sex,age,deaths\n{rows}2010,male,total,160")
    last, total = found.sheets[0].rows[-2:]
    assert (last.number, [cell.role for cell in last.cells]) == (81, ["time", "sex", "age", "count"])
    assert (total.cells[-1].role, found.tables[0].sum, found.tables[0].printed) == ("passed_over", 160, 160)


def test_numbers_that_a_step_loses_without_a_reason_are_a_warning(monkeypatch):
    monkeypatch.setattr(tidy, "_in_order", lambda counts: counts[counts["age"] != "5-9"])
    (warning,) = said(read(DEATHS + HEADER + BODY), "numbers_unexplained")
    assert warning.startswith("2 figures that add up to 41 were neither read nor explained: B4, C4.")


def test_numbers_that_are_taken_for_a_note_are_a_warning():
    remark = "Incluye las defunciones que se inscribieron fuera del plazo legal, hasta junio del año siguiente"
    reading = read(f"{DEATHS}Edad;H;M;Observaciones\n{BODY}Tardías;7;8;{remark}")
    assert "B6, C6" in said(reading, "numbers_unexplained")[0]
    assert not said(read(DEATHS + HEADER + BODY + "Página 3"), "numbers_unexplained")


def test_import_skips_no_check_that_can_give_an_error():
    schema("deaths")  # which declares the checks
    assert {check.stage for check in CHECKS.values() if check.severity == "error"} == {"cells", "rows"}
