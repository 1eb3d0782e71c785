"""The methods on simulated populations in which 70% of deaths are registered."""

import pytest

from cabalidad.common.errors import UsageError
from tests.methods.two_census.populations import STANDARD, TRUE_COMPLETENESS, WITH_DEATHS, completeness, run, women
from tests.support import analysis_of, checks_of, figure, figures, study_of

ERROR = {
    "ggb": 0.01,
    "seg": 0.002,
    "seg_delta": 0.005,
    "ggb_seg": 0.008,
    "martin": 0.006,
    "forward_projection": 0.003,
    "cohort_survival": 0.003,
}
"""What five-year groups cost each method on perfect data, as the page on adult deaths in docs/methods says."""
MEASURE_COVERAGE = ("ggb", "seg_delta", "ggb_seg", "cohort_survival")
SECOND_SHORT = {"coverage": (1, 0.97)}


def assert_recovered(analysis, truth=TRUE_COMPLETENESS, methods=WITH_DEATHS):
    expected = {method: pytest.approx(truth, abs=ERROR[method]) for method in methods}
    assert completeness(analysis, methods) == expected


@pytest.mark.parametrize("second", [2005.5, 2009.5, 2010.5, 2011.5])
def test_perfect_data_give_the_truth_and_no_caution(second):
    analysis = analysis_of(study_of(**women(census_years=(2000.5, second))[0]), *WITH_DEATHS)
    assert_recovered(analysis)
    assert not [finding for finding in analysis.findings if finding.method and finding.severity == "warning"]
    assert ("census_moved" in checks_of(analysis, "cohort_survival")) == (second in (2009.5, 2011.5))


@pytest.mark.parametrize("second", [2010.5, 2011.5])
def test_a_short_census_is_measured_and_completeness_is_on_the_mean_scale(second):
    tables, observed = women(SECOND_SHORT, census_years=(2000.5, second))
    analysis = run(tables)
    assert_recovered(analysis, observed.completeness[0, 0, 0], MEASURE_COVERAGE)
    for method in MEASURE_COVERAGE:
        assert figure(analysis, method, "census_coverage_ratio") == pytest.approx(0.97, abs=0.002)
    for method in set(WITH_DEATHS) - set(MEASURE_COVERAGE):
        assert figure(analysis, method, "completeness") < 0.65
    assert all("ratios_drift" in checks_of(analysis, method) for method in ("martin", "forward_projection"))


@pytest.mark.parametrize(("scale", "truth"), [("first", 0.7), ("second", 0.7 / 0.97), ("larger", 0.7)])
def test_completeness_against_one_census(scale, truth):
    settings = "".join(f'[methods.{method}]\nrelative_to = "{scale}"\n' for method in MEASURE_COVERAGE)
    analysis = run(women(SECOND_SHORT)[0], *MEASURE_COVERAGE, settings=settings)
    assert_recovered(analysis, truth, MEASURE_COVERAGE)
    assert "other_scale" in checks_of(analysis, "ggb")


def test_known_migration_is_allowed_for():
    tables, _observed = women(tables=("population", "deaths", "migration"), migration=-0.005)
    assert completeness(run(tables)) == pytest.approx(dict.fromkeys(WITH_DEATHS, TRUE_COMPLETENESS), abs=0.01)
    ignored = run(tables, "seg", settings="[methods.seg]\nmigration = false")
    assert figure(ignored, "seg", "completeness") < 0.65  # emigrants pass for unregistered deaths


def test_scaling_the_deaths_scales_completeness():
    tables, _observed = women({"heaping": 0.3, "coverage": (0.96, 1)})
    methods = (*WITH_DEATHS, "preston_coale")
    whole = run(tables, *methods).estimates
    part = run({**tables, "deaths": tables["deaths"].eval("deaths = deaths * 0.6")}, *methods).estimates
    scaled = ["completeness", "completeness_lowest", "completeness_highest"]
    for indicators, factor in ((scaled, 0.6), (["census_coverage_ratio", "delta", "open_e"], 1)):
        before, after = (rows[rows["indicator"].isin(indicators)] for rows in (whole, part))
        assert after["value"].tolist() == pytest.approx((before["value"] * factor).tolist(), rel=1e-6)
    assert set(whole["method"]) == set(methods)


@pytest.mark.parametrize("fit", ["ols", "orthogonal", "resistant", "wald"])
def test_every_line_fit_finds_the_truth(fit):
    assert_recovered(run(women()[0], "ggb", settings=f'[methods.ggb]\nfit = "{fit}"'), methods=["ggb"])


def test_a_given_delta_is_used():
    delta = 0.00304592  # -ln(0.97)/10
    tables, observed = women(SECOND_SHORT)
    analysis = run(tables, "seg_delta", settings=f"[methods.seg_delta]\ndelta = {delta}")
    assert figure(analysis, "seg_delta", "delta") == delta
    assert_recovered(analysis, observed.completeness[0, 0, 0], ["seg_delta"])


def test_one_projection_overstates_completeness():
    analysis = run(women()[0], "forward_projection", settings="[methods.forward_projection]\niterate = false")
    one_pass = figure(analysis, "forward_projection", "one_pass_completeness")
    assert figure(analysis, "forward_projection", "completeness") == one_pass > 0.72


@pytest.mark.parametrize("method", STANDARD)
def test_the_spread_is_that_of_the_results_over_fixed_ranges(method):
    tables, _observed = women({"completeness_slope": -0.04})
    analysis = run(tables, method)
    (result,) = analysis.runs[0].results
    sheet = next(exhibit for exhibit in result.exhibits(0) if getattr(exhibit, "place", "") == "workbook")
    firsts, lasts, values = (column.values for column in sheet.columns)
    assert len(values) == 21
    for run_number in (values.argmin(), values.argmax()):
        ages = f"min_age = {firsts[run_number]:.0f}\nmax_age = {lasts[run_number]:.0f}\n"
        line = ages.replace("m", "ggb_m") if method == "ggb_seg" else ""
        fixed = run(tables, method, settings=f"[methods.{method}]\n{ages}{line}")
        assert figure(fixed, method, "completeness") == pytest.approx(values[run_number], rel=0.002)
    every = [*values, figure(analysis, method, "completeness")]
    assert figure(analysis, method, "completeness_lowest") == min(every)
    assert figure(analysis, method, "completeness_highest") == max(every)
    assert analysis.estimates[["lower", "upper"]].isna().all(axis=None)


@pytest.mark.parametrize("method", STANDARD)
def test_the_automatic_range_avoids_bad_ages(method):
    tables, _observed = women()
    young = tables["deaths"]["age"].isin(["5-9", "10-14", "15-19"])
    tables["deaths"].loc[young, "deaths"] *= 20
    assert abs(figure(run(tables, method), method, "completeness") - TRUE_COMPLETENESS) > 0.002
    analysis = run(tables, method, settings=f'[methods.{method}]\nage_range = "auto"\nmax_age = 70')
    assert figure(analysis, method, "min_age") >= 20
    assert figure(analysis, method, "completeness") == pytest.approx(TRUE_COMPLETENESS, abs=0.01)


def test_carrier_hobcraft_finds_life_expectancy_unless_it_closes_early():
    tables, observed = women(tables=("population",), life_expectancy=50, life_expectancy_gain=0)
    truth = observed.history.life_table().expectancy()[0, 0, 0]
    analysis = run(tables, "carrier_hobcraft")
    assert figure(analysis, "carrier_hobcraft", "e") == pytest.approx(truth, abs=1)
    assert checks_of(analysis, "carrier_hobcraft") == set()
    early = run(tables, "carrier_hobcraft", settings="[methods.carrier_hobcraft]\nopen_age = 45")
    assert figure(early, "carrier_hobcraft", "e") > truth + 5
    assert set(figures(early, "carrier_hobcraft", "e")["status"]) == {"doubtful"}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ('[methods.seg]\nopen_e = "model"', '"ratio"'),
        ("[methods.seg_delta]\ndelta = 0.3", "from -0.05 to 0.05"),
        ("[methods.ggb_seg]\nggb_min_age = 70", "ggb_max_age"),
        ("[methods.ggb]\nmin_age = 70", "max_age"),
    ],
)
def test_wrong_options_are_explained(settings, message):
    with pytest.raises(UsageError, match=message):
        run(women()[0], "seg", settings=settings)
