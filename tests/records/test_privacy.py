"""Records are personal data: none is quoted, shown, kept in memory or archived."""

import io
import pickle
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from cabalidad.publishing.reading_page import reading_page
from cabalidad.reading.folder import read_source
from cabalidad.reading.records import tallying
from tests.archiving.conftest import quick_rendering  # noqa: F401
from tests.reading.sheets import as_xlsx
from tests.records.support import NAME, deaths, read, register, said, write
from tests.support import command, english

RECORDS = register(deaths(120)).astype(str)
TEXT = RECORDS.to_csv(index=False)
ROWS = [line.split(",") for line in TEXT.splitlines()]
CENSUS = "date,sex,age,population\n2020-07-01,female,0+,5000\n2020-07-01,male,0+,5000\n"
TABLE = [["year", "sex", "age", "deaths"], [2020, "female", "0+", 5]]


def with_line(line):
    return TEXT + line + "\n" + TEXT.partition("\n")[2]


FILES = {
    "sound": {"x.csv": TEXT},
    "name in each column": {"x.csv": with_line(",".join([NAME] * 5))},
    "shifted row": {"x.csv": with_line(f"{NAME},1931-02-17,2020-03-04,female,89,North,{NAME}")},
    "shifted into the area": {
        "x.csv": with_line(f"2020-03-04,female,89,{NAME},North,more"),
        "study.toml": '[files."x.csv"]\nby_area = true',
    },
    "among the kinds of death": {"x.csv": RECORDS.assign(Foetal=[NAME, *["no"] * 119])},
    "open quote": {"x.csv": with_line(f'2020-03-04,"{NAME},89')},
    "strange headings": {"x.csv": RECORDS.set_axis(list("abcde"), axis="columns")},
    "no headings": {"x.csv": TEXT.partition("\n")[2]},
    "no headings, declared": {"x.csv": TEXT.partition("\n")[2], "study.toml": '[files."x.csv"]\nrecords = "deaths"'},
    "named like a table": {"deaths.csv": RECORDS.drop(columns="Date of death").set_axis(list("abcd"), axis="columns")},
    "wrong role": {
        "x.csv": RECORDS.assign(Name=[f"{NAME} {at}" for at in range(120)]),
        "study.toml": '[files."x.csv"]\ncolumns = { Name = "sex" }',
    },
    "with a count": {"x.csv": RECORDS.drop(columns="Date of death").assign(Total=3)},
    "workbook": {"x.xlsx": as_xlsx({"Base": ROWS})},
    "workbook with strange headings": {"x.xlsx": as_xlsx({"Base": [list("abcde"), *ROWS[1:]]})},
    "hidden sheet": {"x.xlsx": as_xlsx({"deaths": TABLE, "Base": ROWS}, hidden=["Base"])},
    "fixed width": {"x.dat": "".join(f"{at:012}{NAME}\n" for at in range(50))},
}


def everything_in(path):
    if path.suffix != ".zip":
        return path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        return b"".join(map(archive.read, archive.namelist()))


def secrets_in(content):
    return [secret for secret in (*NAME.split(), "1931-02-17", ROWS[1][0]) if secret.encode() in content]


@pytest.mark.parametrize("case", FILES)
def test_a_planted_name_is_neither_shown_nor_kept(case, tmp_path):
    reading = read_source(write(tmp_path, {**FILES[case], "population.csv": CENSUS}), debug=True, with_account=True)
    page = reading_page("study", reading.account, reading.findings, english, reading.records.accounts)
    # `archive` refuses the one kind of file that is kept although it holds records.
    kept = [file for file in reading.files if not file.holds_records]
    assert len(reading.files) - len(kept) == (case == "hidden sheet")
    assert secrets_in(page.encode() + pickle.dumps(replace(reading, files=kept))) == []
    assert not [file.name for file in kept if file.name.endswith(".xlsx")]


def test_no_command_writes_or_prints_a_planted_name(tmp_path, quick_rendering):  # noqa: F811
    files = {"a.csv": FILES["shifted row"]["x.csv"], "b.csv": FILES["no headings"]["x.csv"], **FILES["workbook"]}
    study, out = write(tmp_path / "study", files), tmp_path / "out"
    runs = [command("import", study, "-o", out), command("archive", study, "-o", out / "record.zip")]
    assert [run.exit_code for run in runs] == [0, 0]
    assert secrets_in(b"".join(map(everything_in, out.iterdir())) + "".join(run.output for run in runs).encode()) == []
    run = command("archive", write(tmp_path / "mixed", FILES["hidden sheet"]), "-o", out / "mixed.zip")
    assert (run.exit_code, "an archive must not hold records" in run.output) == (2, True)


def test_the_reading_keeps_the_columns_and_the_counts_of_codes(tmp_path):
    (account,) = read(tmp_path, {"x.csv": TEXT}).records.accounts
    columns = {column.heading: column for column in account.columns}
    assert [column.role for column in account.columns] == ["date", "sex", "age", "", ""]
    assert {code.text: code.count for code in columns["Sex"].codes} == RECORDS["Sex"].value_counts().to_dict()
    assert [(code.text, code.count) for code in columns["Date of death"].codes] == [("2020", 120)]
    run = command("import", tmp_path, "-o", tmp_path / "out")
    females = RECORDS["Sex"].eq("female").sum()
    assert f"female = Females ({females})" in run.stdout
    assert f'<td>female</td><td>Females</td><td class="count">{females}<' in (
        tmp_path / "out" / "reading.html"
    ).read_text("utf-8")
    assert "Reading" not in run.stderr  # the progress bar is for terminals


def test_a_faulty_word_is_quoted_only_if_it_recurs(tmp_path):
    records = RECORDS.copy()
    records.loc[:2, "Sex"], records.loc[3, "Sex"], records.loc[4, "Sex"] = "Otro", "Z9", NAME
    assert "“Otro” (3), “Z9” (1), “xxxxxxx xxxxxxxxxxx” (1)" in said(read(tmp_path, {"x.csv": records}), "unknown_code")


def test_a_crash_does_not_carry_a_record_out(tmp_path, monkeypatch):
    def crash(*_arguments):
        raise ValueError(NAME)

    monkeypatch.setattr(tallying.Engine, "_batch", crash)
    study = write(tmp_path / "study", {"x.csv": TEXT})
    assert "(ValueError). Please report it." in (output := command("check", study).output)
    with pytest.raises(RuntimeError) as raised:
        read_source(study, debug=True)
    assert NAME not in output + str(raised.getrepr(style="native"))


def test_a_file_of_records_is_never_read_whole(tmp_path, monkeypatch):
    study, largest = write(tmp_path, {"x.csv": TEXT + TEXT.partition("\n")[2] * 400}), []

    class Watched(io.FileIO):
        def read(self, size=-1):
            largest.append(len(content := super().read(size)))
            return content

    opened = Path.open
    monkeypatch.setattr(
        Path, "open", lambda path, *rest, **more: Watched(path) if path.name == "x.csv" else opened(path, *rest, **more)
    )
    assert read_source(study).files == ()
    assert 0 < max(largest) < (study / "x.csv").stat().st_size / 2
