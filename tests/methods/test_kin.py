"""Adult mortality from parents, siblings and spouses. The printed tables are in test_published_figures.py."""

import numpy as np
import pytest
from pytest import approx

from cabalidad.demography.family_standards import alpha_from_survival, standard_survivors
from cabalidad.demography.kin_survival import brass_bamgboye_years, brass_hill_paternal_weights, timaeus_mothers
from tests.methods.inquiries import exhibits_of, in_areas, messages_of, simulated_tables, true_dying
from tests.support import analysis_of, checks_of, figure, figures, study_of, table_of

METHODS = ("brass_hill_orphanhood", "timaeus_orphanhood", "siblings", "widowhood")
TIMAEUS = "timaeus_orphanhood"


def run(*methods, settings="", **tables):
    return analysis_of(study_of(settings, **tables), *(methods or METHODS))


def parents_of(case):
    table = table_of(case, "orphanhood")
    return table.astype(dict.fromkeys(table.columns[2:], float))


@pytest.fixture(scope="module")
def truthful():
    tables = {name: simulated_tables()[name] for name in ("births", "orphanhood", "siblings", "widowhood")}
    # The simulated fathers are five years older than the mothers, and the sexes marry at 22 and 25.
    settings = """[methods]
    timaeus_orphanhood.mean_age = { male = 32.5 }
    brass_hill_orphanhood.fathers = true
    widowhood.smam = { female = 22, male = 25 }"""
    return run(settings=settings, **tables)


@pytest.mark.parametrize("sex", ["female", "male"])
@pytest.mark.parametrize("method", METHODS)
def test_the_summary_is_near_the_truth_at_its_date(truthful, method, sex):
    dated_by = TIMAEUS if (method, sex) == ("brass_hill_orphanhood", "male") else method
    date = figure(truthful, dated_by, "reference_date", sex=sex, age="")
    assert figure(truthful, method, "q15_60", sex=sex, age="") == approx(true_dying(sex, 15, 60, date), abs=0.035)
    assert exhibits_of(truthful, method)


@pytest.mark.parametrize(("method", "start"), [(TIMAEUS, 25), ("siblings", 15), ("widowhood", 20)])
def test_each_group_recovers_women_s_survival_at_its_date(truthful, method, start):
    ends, dates = (figures(truthful, method, name, sex="female") for name in ("survival", "reference_date"))
    dates = dates[dates["age"] != ""]
    assert len(dates) >= 5
    for end, survival, date in zip(ends["age"], ends["value"], dates["value"], strict=False):
        assert survival == approx(1 - true_dying("female", start, int(end), date), abs=0.02)


def test_unconfirmed_coefficients_are_declared(truthful):
    declared = {
        (finding.method, finding.sex, finding.severity)
        for finding in truthful.findings
        if finding.check == "unconfirmed_coefficients"
    }
    assert declared == {
        ("brass_hill_orphanhood", "male", "warning"),
        ("widowhood", "female", "warning"),
        *((method, sex, "note") for method in ("siblings", "widowhood") for sex in ("female", "male")),
    }
    assert figures(truthful, "brass_hill_orphanhood", "reference_date", sex="male").empty


def test_only_what_unconfirmed_coefficients_touch_is_declared_and_passed_on():
    siblings = simulated_tables()["siblings"]
    runs = {method_run.method.id: method_run for method_run in run("siblings", "recommended", siblings=siblings).runs}
    for method, date in (("siblings", "reference_date"), ("recommended", "q15_60_reference_date")):
        (result,) = (result for result in runs[method].results if result.case.sex == "female")
        assert [result.is_unconfirmed(name)[0] for name in ("q15_60", date)] == [False, True]


def test_a_recommended_figure_declares_the_unconfirmed_coefficients_of_its_source():
    settings = "[methods.widowhood]\nsmam = { female = 22, male = 25 }"
    (recommended,) = run("recommended", settings=settings, widowhood=simulated_tables()["widowhood"]).runs
    declared = {result.case.sex: result.is_unconfirmed("q15_60")[0] for result in recommended.results}
    assert (declared["female"], declared["male"]) == (True, False)


def test_dates_follow_manual_x():
    # Manual X, Bolivia: u = 0.2143 with Z rounded.
    assert brass_bamgboye_years(np.array([0.7474]), [30], 28.8) == approx(30 * (1 - 0.2143) / 2, abs=0.005)
    assert np.isnan(brass_bamgboye_years(np.array([0.4]), [50], 28.8))


def test_older_fathers_start_from_a_later_age():
    # The first weight of each half of Brass and Hill's table.
    assert [(start, ends[0], weights[0]) for start, ends, weights in map(brass_hill_paternal_weights, (28, 36))] == [
        (32.5, 45, 0.192),
        (37.5, 50, 0.384),
    ]


def test_the_level_of_a_logit_table_comes_back():
    alpha = np.random.default_rng(1).uniform(-1, 1, (50, 1))
    ends = np.arange(35, 76, 5)
    survival = standard_survivors("south", "both", ends, alpha) / standard_survivors("south", "both", 25, alpha)
    assert alpha_from_survival("south", "both", 25, ends, survival) == approx(np.repeat(alpha, len(ends), axis=1))


def test_hiv_lowers_the_proportions_and_changes_the_coefficients():
    alive = np.linspace(0.95, 0.5, 9)
    plain, corrected = (timaeus_mothers(alive, 27, prevalence).survival for prevalence in (0, [0.15, 0.03, *[0] * 7]))
    # Timæus and Nunn (1997): half of the bias at 5-9, with their coefficients; three quarters at 10-14.
    assert corrected[0] == approx(-0.3611 + 0.00125 * 27 + 1.2974 * alive[0] * (1 - 0.5 * (1 - 0.95 / 1.05)))
    assert corrected[1] == approx(-0.1718 + 0.00222 * 27 + 1.1123 * alive[1] * (1 - 0.75 * (1 - 0.99 / 1.01)))
    assert corrected[2:] == approx(plain[2:])


def test_the_aids_pattern_serves_mothers_only():
    settings = '[methods.timaeus_orphanhood]\nfamily = "aids"\nhiv_prevalence = [0.2, 0.1]\nmean_age = { male = 33 }'
    analysis = run(TIMAEUS, settings=settings, orphanhood=simulated_tables()["orphanhood"])
    assert set(analysis.estimates["sex"]) == {"female"}
    assert {"hiv_correction", "unconfirmed_coefficients"} <= checks_of(analysis, TIMAEUS)
    assert "women only" in messages_of(analysis, TIMAEUS)
    assert exhibits_of(analysis, TIMAEUS)


@pytest.mark.parametrize("settings", ["", "methods.timaeus_orphanhood.mean_age = 27.5"])
def test_fathers_never_get_the_mothers_age(settings):
    analysis = run(TIMAEUS, settings=settings, orphanhood=simulated_tables()["orphanhood"])
    assert set(analysis.estimates["sex"]) == {"female"}
    assert "Fathers are left out" in messages_of(analysis, TIMAEUS)


def test_one_age_serves_a_table_of_fathers_alone():
    settings = "methods.timaeus_orphanhood.mean_age = 34.08"
    analysis = run(TIMAEUS, settings=settings, orphanhood=parents_of("solomon-islands-1999"))
    assert figure(analysis, TIMAEUS, "mean_age", sex="male") == 34.08


def test_young_respondents_are_doubtful_and_may_be_absent():
    iraq, settings = parents_of("iraq-1997"), "methods.timaeus_orphanhood.mean_age = 28.28"
    whole, adults = (run(TIMAEUS, settings=settings, orphanhood=table) for table in (iraq, iraq[2:]))
    assert list(figures(whole, TIMAEUS, "q15_60")["status"][:3]) == ["doubtful", "doubtful", "ok"]
    for name in ("q15_60", "reference_date"):
        assert figure(adults, TIMAEUS, name, age="") == figure(whole, TIMAEUS, name, age="")


def test_dates_stop_when_they_cease_to_recede():
    years = timaeus_mothers(np.linspace(0.999, 0.9, 9), 31).years_before
    dated = np.isfinite(years)
    assert dated[0] and not dated[-1] and (np.diff(dated.astype(int)) <= 0).all()
    assert (np.diff(years[dated]) > 0).all()


def test_an_impossible_survival_is_skipped_and_a_rising_one_cautioned():
    brothers = table_of("bangladesh-2003", "siblings")
    brothers.loc[2, "alive"] = brothers.loc[2, "reached_15"]
    brothers.loc[5, "alive"] = "990000"
    analysis = run("siblings", siblings=brothers)
    assert figures(analysis, "siblings", "q15_60", age="25-29").empty
    assert {"groups_skipped", "survival_falls"} <= checks_of(analysis, "siblings")


def test_widowhood_needs_both_ages_at_marriage_and_each_sex_apart():
    widows = table_of("bolivia-1975-widowhood", "widowhood")
    one_age = run("widowhood", settings="methods.widowhood.smam = { female = 23.2 }", widowhood=widows)
    assert "must be given" in messages_of(one_age, "widowhood")
    together = run("widowhood", settings="methods.widowhood.smam = 23", widowhood=widows.assign(sex="both"))
    assert "needed apart" in messages_of(together, "widowhood")
    assert one_age.estimates.empty and together.estimates.empty


def test_an_area_without_an_answer_does_not_touch_the_others():
    good = parents_of("nicaragua-1971")
    areas = in_areas(
        good=good, empty=good.assign(respondents=0, mother_alive=0), blank=good.assign(mother_alive=np.nan)
    )
    together, alone = (run(*METHODS[:2], orphanhood=table).estimates for table in (areas, good))
    assert set(together["area"]) == {"good"}
    assert list(together["value"]) == approx(list(alone["value"]))


def test_broad_groups_are_refused():
    broad = "date,age,respondents,mother_alive\n1990-06-01,5-14,1000,970\n1990-06-01,15+,3000,2000\n"
    assert "five-year groups of respondents" in messages_of(run(TIMAEUS, orphanhood=broad), TIMAEUS)
