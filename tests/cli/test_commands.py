import json

import pytest

from cabalidad.synthesis.analysis import catalogue
from tests.support import command


@pytest.fixture
def study(tmp_path):
    assert command("init", tmp_path / "study", "--example", "costa-rica-1963").exit_code == 0
    return tmp_path / "study"


def test_estimates_go_to_standard_output_with_the_promised_columns(study):
    run = command("estimate", study, "--method", "growth_balance", "--format", "csv")
    header, first = run.stdout.splitlines()[:2]
    assert header == "area,sex,period,method,indicator,age,value,lower,upper,status"
    assert first.startswith(",female,1963-04-01,growth_balance,completeness,,0.963")  # Rincón, Cuadro 24: 1 / 1.038
    assert {
        row["method"]
        for row in json.loads(command("estimate", study, "--method", "carrier", "--format", "json").stdout)
    } == {"carrier"}


def test_errors_in_the_data_give_status_1_and_name_the_row(study):
    deaths = study / "deaths.csv"
    deaths.write_text(deaths.read_text().replace("2606", "26o6"))
    run = command("check", study)
    assert run.exit_code == 1
    assert "deaths.csv, row 2" in run.stdout
    header = command("check", study, "--format", "csv").stdout.splitlines()[0]
    assert header == "severity,check,table,area,sex,period,age,value,file,row,message"
    assert command("estimate", study).exit_code == 1


def test_wrong_calls_give_status_2_and_a_message(study, tmp_path):
    for words, said in [
        (["check", tmp_path / "nowhere"], "no file or folder"),
        (["estimate", study, "--method", "carier"], "nearest is carrier"),
        (["init", study], "already holds files"),
        (["init", tmp_path / "new", "--example", "atlantis"], "ecuador-1974"),
        (["report", study, "-o", study], "own folder"),
    ]:
        run = command(*words)
        assert (run.exit_code, run.stdout) == (2, "")
        assert said in run.stderr


def test_methods_lists_every_method_and_what_a_study_lacks(study):
    listing = command("methods").stdout
    assert all(f"{name}: " in listing for name in catalogue())
    (study / "deaths.csv").unlink()
    assert "Missing: deaths.csv" in " ".join(command("methods", study).stdout.split())


def test_an_empty_study_can_be_filled_in(tmp_path):
    command("init", tmp_path)
    assert command("check", tmp_path).exit_code == 2
    with (tmp_path / "deaths.csv").open("a") as file:
        file.write("2000,female,0+,12\n")
    assert command("check", tmp_path).exit_code == 0
