"""A method that crashes, or data that are set aside, never pass in silence."""

import warnings

import pytest

import cabalidad
from cabalidad.synthesis.analysis import catalogue
from tests.publishing.support import CHILDREN, skip_drawing_and_printing
from tests.support import command

CRASH = "sullivan: The method stopped on a fault of the program"


@pytest.fixture
def study(tmp_path, monkeypatch):
    skip_drawing_and_printing(monkeypatch)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "children.csv").write_text(CHILDREN)
    return tmp_path / "children.csv"


@pytest.fixture
def after(monkeypatch):
    """Has a function called on each result of a method."""

    def arrange(method_id, function):
        method = catalogue()[method_id]
        estimate = method.estimate

        def changed(case, options):
            result = estimate(case, options)
            function(result)
            return result

        monkeypatch.setitem(vars(method), "estimate", changed)

    return arrange


def crash(_anything):
    raise ZeroDivisionError


@pytest.mark.parametrize(
    "line",
    [
        "estimate children.csv",
        "estimate children.csv --format csv --method sullivan",
        "report children.csv",
        "archive children.csv -o new.zip",
        "methods children.csv",
        "diff children.csv children.csv",
        "verify sound.zip",
    ],
)
def test_a_crash_gives_status_3(study, after, line):
    if "sound.zip" in line:
        command("archive", study, "-o", "sound.zip")
    assert command(*line.split()).exit_code == 0
    after("sullivan", crash)
    run = command(*line.split())
    assert run.exit_code == 3
    assert CRASH in run.stderr
    assert "Verified" not in run.stdout


def test_a_crash_outranks_errors_in_the_data_and_the_report_is_still_written(study, after, tmp_path):
    study.write_text(CHILDREN.replace("1000", "-1000", 1))
    after("sullivan", crash)
    assert command("report", study, "-o", "out").exit_code == 3
    assert "method_failed" in (tmp_path / "out" / "findings.csv").read_text(encoding="utf-8")


def test_a_crash_counts_in_a_method_that_only_serves_another(study, after):
    after("trussell", crash)
    run = command("estimate", study, "--method", "recommended")
    assert run.exit_code == 3
    assert "trussell: The method stopped" in run.stderr


def test_a_crash_in_a_methods_worksheets_counts(study, after):
    after("sullivan", lambda result: setattr(result, "exhibits", crash))
    run = command("report", study)
    assert run.exit_code == 3
    assert "figures of sullivan are missing" in run.stderr


def test_a_crash_in_the_report_of_one_area_counts(study, after):
    after("sullivan", lambda result: list(result.areas) == ["Sur"] and crash(result))
    assert command("report", study).exit_code == 0
    words = ("report", study, "--by-area", "--jobs", 1)
    run = command(*words)
    assert run.exit_code == 3
    assert CRASH in run.stderr
    assert isinstance(command(*words, "--debug").exception, ZeroDivisionError)
    with pytest.warns(UserWarning, match=CRASH):
        cabalidad.report(study, "out", by_area=True, jobs=1)


def test_python_warns_of_a_crash_at_the_callers_line(study, after):
    after("sullivan", crash)
    with pytest.warns(UserWarning, match=CRASH) as caught:
        estimates = cabalidad.estimate(study, ["sullivan", "trussell"])
    assert set(estimates["method"]) == {"trussell"}
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(UserWarning, match=CRASH):
        cabalidad.report(study, "out")


@pytest.mark.parametrize("call", [cabalidad.estimate, lambda study: cabalidad.report(study, "out")])
def test_python_warns_when_errors_set_data_aside_and_only_then(study, call):
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        call(study)
    study.write_text(CHILDREN.replace("1000", "many", 1))
    with pytest.warns(UserWarning, match=r"The data hold 1 error, .* children.csv, row 2: Norte"):
        call(study)


@pytest.mark.parametrize("words", ["check .", "estimate .", "report . -o out", "archive . -o a.zip", "diff . ."])
def test_debug_shows_a_fault_of_the_reader(study, monkeypatch, words):
    monkeypatch.setattr("cabalidad.reading.office.reader.panels_of", lambda *_arguments: 1 / 0)
    study.with_name("births.csv").write_text("Nacimientos\nSexo;2010\nTotal;5")
    assert isinstance(command(*words.split(), "--debug").exception, ZeroDivisionError)
