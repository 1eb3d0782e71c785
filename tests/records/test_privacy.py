"""Records are personal data: none is quoted, shown, kept in memory or archived."""

import io
import pickle
import zipfile
from pathlib import Path

import pytest

from cabalidad.reading.folder import read_source
from cabalidad.reading.records import tallying
from tests.archiving.conftest import quick_rendering  # noqa: F401
from tests.reading.sheets import as_xlsx
from tests.records.support import NAME, deaths, read, register, said, write
from tests.support import command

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


@pytest.mark.parametrize("case", FILES)
def test_a_planted_name_comes_out_nowhere(case, tmp_path, quick_rendering):  # noqa: F811
    study, out = write(tmp_path / "study", {**FILES[case], "population.csv": CENSUS}), tmp_path / "out"
    out.mkdir()
    runs = [command("import", study, "-o", out, "--debug"), command("archive", study, "-o", out / "record.zip")]
    assert runs[0].exit_code in (0, 1), runs[0].output
    assert (out / "record.zip").exists() == (case != "hidden sheet")
    written = b"".join(map(everything_in, out.iterdir())) + "".join(run.output for run in runs).encode()
    if case != "hidden sheet":
        written += pickle.dumps(read_source(study, with_account=True))
    assert not [secret for secret in (*NAME.split(), "1931-02-17", ROWS[1][0]) if secret.encode() in written]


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

    monkeypatch.setattr(tallying, "numbers_at", crash)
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
