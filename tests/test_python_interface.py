"""The functions of the package, as a user calls them. The expected values are what the files and commands give."""

import copy
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import cabalidad
from cabalidad.synthesis.analysis import catalogue
from tests.support import FIXTURES, case_folder, command

ECUADOR = case_folder("ecuador-1974")


def ecuador_frames():
    return {name: pd.read_csv(ECUADOR / f"{name}.csv") for name in ("population", "deaths")}


@pytest.fixture(scope="module")
def from_files(tmp_path_factory):
    """The estimates of Ecuador's two tables, read from their files without the example's settings."""
    folder = tmp_path_factory.mktemp("ecuador")
    for name in ("population.csv", "deaths.csv"):
        (folder / name).write_bytes((ECUADOR / name).read_bytes())
    return cabalidad.estimate(folder, ["growth_balance", "life_table"])


@pytest.fixture(scope="module")
def ecuador():
    return cabalidad.analyse(ECUADOR)


@pytest.fixture(scope="module")
def invented():
    return cabalidad.analyse(case_folder("invented"), lang="es")


def with_dates(frames):
    return frames | {"population": frames["population"].astype({"date": "datetime64[s]"})}


def with_floats(frames):
    return frames | {"deaths": frames["deaths"].astype({"year": float, "deaths": "Float64"})}


def with_categories(frames):
    return {name: frame.astype("category") for name, frame in frames.items()}


def grouped(frames):
    return frames | {"deaths": frames["deaths"].groupby(["year", "sex", "age"], sort=False)[["deaths"]].sum()}


def with_repeated_index(frames):
    return {name: frame.set_axis([7] * len(frame)) for name, frame in frames.items()}


def with_bins(frames):
    def as_bin(label):
        first, _dash, last = label.rstrip("+").partition("-")
        if not first.isdigit():
            return label
        return pd.Interval(int(first), np.inf if "+" in label else int(last or first) + 1, "left")

    return {name: frame.assign(age=frame["age"].astype(object).map(as_bin)) for name, frame in frames.items()}


@pytest.mark.parametrize(
    "habit", [dict, with_dates, with_floats, with_categories, grouped, with_repeated_index, with_bins]
)
def test_dataframes_give_the_estimates_of_their_files_and_are_left_as_they_were(habit, from_files):
    frames = habit(ecuador_frames())
    before = copy.deepcopy(frames)
    pd.testing.assert_frame_equal(cabalidad.estimate(frames, ["growth_balance", "life_table"]), from_files)
    assert all(frames[name].equals(before[name]) for name in before)


def test_three_decimals_are_never_taken_for_thousands():
    ages = ["0-4", "5-9", "10+"]
    population = pd.DataFrame({"date": "2010-07-01", "sex": "both", "age": ages, "population": [900, 800, 700]})
    deaths = pd.DataFrame({"year": 2010, "sex": "both", "age": ages, "deaths": [12.345, 1.125, 7]})
    rates = cabalidad.estimate({"population": population, "deaths": deaths}, "death_rates").query("indicator == 'mx'")
    assert list(rates["value"]) == pytest.approx([12.345 / 900, 1.125 / 800, 7 / 700])


def test_a_method_that_was_named_and_gives_nothing_says_why():
    with pytest.warns(UserWarning, match="trussell was not applied.*children.csv"):
        assert cabalidad.estimate(ecuador_frames(), "trussell").empty


def test_a_fault_in_a_dataframe_is_found_at_its_row():
    frames = ecuador_frames()
    frames["deaths"].loc[3, "deaths"] = -5
    (error,) = cabalidad.check(frames).query("severity == 'error'").itertuples()
    assert (error.file, error.row) == ("deaths.csv", 5)  # the headings are row 1, as in a spreadsheet


def test_settings_go_with_dataframes():
    settings = {"title": 'The "old" census', "methods": {"growth_balance": {"max_age": 50}}, "published": None}
    study = cabalidad.read(ecuador_frames(), settings=settings)
    assert 'The "old" census' in repr(study)
    assert not cabalidad.estimate(study, "growth_balance").equals(
        cabalidad.estimate(ecuador_frames(), "growth_balance")
    )


@pytest.mark.parametrize(
    ("source", "settings", "error", "message"),
    [
        ({"death": pd.DataFrame()}, None, ValueError, "The nearest is deaths"),
        ({"deaths": [1, 2]}, None, TypeError, "must be a pandas DataFrame"),
        (pd.DataFrame(), None, TypeError, "needs the name of its table"),
        ({"deaths": pd.DataFrame(columns=["year", "deaths"])}, None, ValueError, "has no rows"),
        ({}, None, ValueError, "No table with data"),
        (ecuador_frames(), {"methods": {"gbb": {}}}, ValueError, "methods.gbb"),
        (ECUADOR, {"title": "Ecuador"}, ValueError, "from its study.toml"),
    ],
)
def test_a_wrong_call_is_explained(source, settings, error, message):
    with pytest.raises(error, match=message):
        cabalidad.read(source, settings=settings)


def test_the_results_hold_the_estimates_that_the_command_prints(ecuador):
    printed = pd.read_csv(io.StringIO(command("estimate", ECUADOR, "--format", "csv").stdout))
    assert list(ecuador.estimates.columns) == list(printed.columns)
    assert list(ecuador.estimates["value"]) == pytest.approx(list(printed["value"]), rel=1e-12)


def test_every_method_has_estimates_or_a_reason(ecuador):
    applied, lacking = set(ecuador.estimates["method"]), ecuador.not_applied.set_index("method")["reason"]
    assert applied | set(lacking.index) == set(catalogue()) and applied.isdisjoint(lacking.index)
    assert "children.csv" in lacking["trussell"]


def test_the_findings_tell_why_a_method_is_doubtful(ecuador):
    doubtful = ecuador.estimates.groupby("method")["status"].agg(lambda statuses: set(statuses) == {"doubtful"})
    assert doubtful.any()
    assert set(doubtful[doubtful].index) <= set(ecuador.findings.query("severity == 'warning'")["method"])
    assert list(ecuador.findings.query("method == ''")["message"]) == list(cabalidad.check(ECUADOR)["message"])


def test_the_verdict_has_the_recommended_completeness(invented):
    recommended = invented.estimates.query("method == 'recommended' and indicator == 'completeness'")
    both = invented.verdicts.merge(recommended, on=["area", "sex", "period"], suffixes=("", "_estimate"))
    assert len(both) == 6 and set(both["verdict"]) == {"incomplete"}
    assert list(both["completeness"]) == list(both["value"]) and list(both["lower"]) == list(both["lower_estimate"])
    assert invented.verdict.startswith("Z1: El registro de las defunciones de adultos fue incompleto")


def test_what_cannot_be_measured_has_a_reason_and_no_number():
    verdicts = cabalidad.analyse(case_folder("mexico-1930"), "recommended").verdicts
    assert set(verdicts["verdict"]) == {"not_measurable"} and verdicts["completeness"].isna().all()
    assert (verdicts["obstacle"] != "").all()


def test_life_tables_hold_together_and_agree_with_the_estimates(invented):
    tables = invented.life_tables
    keys = ["area", "sex", "period", "method"]
    assert set(tables["method"]) == {"life_table", "recommended"}
    assert np.allclose(tables.groupby(keys)["dx"].sum(), 1)
    assert np.allclose(tables["dx"] / tables["lx"], tables["qx"])
    assert np.allclose(tables["dx"] / tables["Lx"], tables["mx"])
    expectancies = invented.estimates.query("indicator == 'e' and method in ('life_table', 'recommended')")
    both = expectancies.astype({"age": int}).merge(tables, on=[*keys, "age"])
    assert len(both) == len(expectancies) and np.allclose(both["ex"], both["value"])


def test_a_study_without_deaths_has_empty_tables_with_the_same_columns(ecuador):
    results = cabalidad.analyse({"population": ecuador_frames()["population"]}, "age_sex_accuracy")
    for name in ("life_tables", "verdicts"):
        assert getattr(results, name).empty and list(getattr(results, name)) == list(getattr(ecuador, name))
    assert results.verdict == "" and "<h3>" in results._repr_html_()


def test_a_worksheet_has_the_counts_of_the_input(ecuador):
    sheet = ecuador.worksheets("growth_balance", sex="male")["Population and registered deaths. Males, 1974"]
    men = ecuador_frames()["population"].query("sex == 'male'")["population"]
    assert sheet["Population, P(x)"].sum() == men.sum() == sheet.attrs["totals"]["Population, P(x)"]


def test_every_method_gives_its_worksheets(invented):
    for method in catalogue():
        sheets = invented.worksheets(method, area="Z2")
        assert sheets and all(len(sheet) and sheet.columns.is_unique for sheet in sheets.values()), method


def test_a_figure_has_ordinary_axes_with_the_points_of_the_worksheet(ecuador):
    figure = next(iter(ecuador.figures("growth_balance", sex="male").values()))
    sheet = ecuador.worksheets("growth_balance", sex="male")["Partial rates of the growth balance. Males, 1974"]
    (axes,) = figure.axes
    marked = np.concatenate([line.get_xdata() for line in axes.lines if line.get_marker() == "o"])
    assert isinstance(figure, Figure) and axes.axison and axes.get_xlabel()
    assert sorted(marked) == pytest.approx(sorted(sheet["Partial death rate, d"]))
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("method", "chosen", "message"),
    [
        ("growth_balanse", {}, "The nearest is growth_balance"),
        ("trussell", {}, "trussell was not applied.*children.csv"),
        ("growth_balance", {"sex": "Male"}, "sex must be one of"),
        ("growth_balance", {"area": "Quito"}, "There is no area Quito"),
    ],
)
def test_a_wrong_request_for_worksheets_is_explained(ecuador, method, chosen, message):
    with pytest.raises(ValueError, match=message):
        ecuador.worksheets(method, **chosen)


def test_a_notebook_shows_the_verdict_and_keeps_names_as_text():
    frames = {name: frame.assign(area="<b>Sierra</b>") for name, frame in ecuador_frames().items()}
    results = cabalidad.analyse(frames, "recommended")
    page = results._repr_html_()
    completeness = results.verdicts.set_index("sex")["completeness"]["male"]
    assert "&lt;b&gt;Sierra&lt;/b&gt;: As far as these data can tell" in page and "<b>" not in page
    assert f">{completeness:.3g}</td>" in page
    assert results.verdict in repr(results)


def test_an_archive_of_dataframes_verifies_until_it_is_altered(tmp_path):
    frames = {"children": pd.read_csv(case_folder("nicaragua-1971") / "children.csv")}
    archive = cabalidad.archive(frames, tmp_path / "study.zip")
    outcome = cabalidad.verify(archive)
    assert outcome and outcome.differences.empty and outcome.messages[-1].startswith("Verified")
    assert cabalidad.estimate(archive).equals(cabalidad.estimate(frames))

    with zipfile.ZipFile(archive) as original, zipfile.ZipFile(tmp_path / "altered.zip", "w") as altered:
        for name in original.namelist():
            altered.writestr(name, original.read(name) + (b"\n" if name.endswith("estimates.csv") else b""))
    outcome = cabalidad.verify(tmp_path / "altered.zip", lang="es")
    assert not outcome and "estimates.csv" in outcome.messages[0] and "NO" in outcome.messages[-1]


def test_an_archive_of_the_first_release_verifies():
    assert cabalidad.verify(FIXTURES / "archives" / "format-1.zip").passed
