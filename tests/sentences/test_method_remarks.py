"""The numbers and directions in the cautions and notes of the methods."""

import numpy as np
import pandas as pd
import pytest

from cabalidad.demography.simulation import Faults
from tests.methods.inquiries import messages_of, simulated_tables
from tests.publishing.support import GROWTH, stable_study
from tests.sentences.patterns import assert_says
from tests.support import analysis_of, analysis_of_case, english, figure, simulated, stable_tables, study_of, table_of


def said(analysis, method, check, **labels):
    (finding,) = (
        finding
        for finding in analysis.findings
        if (finding.method, finding.check) == (method, check)
        and all(getattr(finding, name) == labels[name] for name in labels)
    )
    return english(finding.seen)


@pytest.mark.parametrize(("share", "reason"), [(1.4, "Either the census missed more"), (0.3, "With so many deaths")])
def test_an_implausible_completeness_is_quoted_with_the_reason_that_fits(share, reason):
    """On a stable population the method comes within 2% of the truth."""
    text = messages_of(analysis_of(stable_study(share), "preston_1978"), "preston_1978")
    assert_says(text, f"Completeness comes out at {{}}%. {reason}", pytest.approx(100 * share, rel=0.02))


def test_a_difference_of_crude_rates_is_split_between_structure_and_mortality():
    analysis = analysis_of_case("latin-america-1970")
    crude, standardized = (
        1000 * (figure(analysis, *name, area="Argentina") - figure(analysis, *name, area="Costa Rica"))
        for name in (("death_rates", "crude_death_rate"), ("direct_standardization", "standardized_rate"))
    )
    pattern = "of Argentina less that of Costa Rica is {} per 1,000: {} is due to age structure, and {} to mortality."
    assert_says(messages_of(analysis, "direct_standardization"), pattern, crude, crude - standardized, standardized)


@pytest.mark.parametrize(("times", "direction"), [(1.3, "higher"), (0.7, "lower")])
def test_pf_ratios_move_with_the_parities_of_the_older_women(times, direction):
    """Fertility is constant, so the ratios are level, to about 2%, until those parities are multiplied."""
    children = simulated_tables()["children"].copy()
    children.loc[children["age"] >= "35", ["children_born", "children_surviving"]] *= times
    text = messages_of(analysis_of(study_of(children=children), "pf_ratio"), "pf_ratio")
    assert_says(text, f"The ratios are {{}}% {direction} at ages 35-49 than at 20-29", pytest.approx(30, abs=3))


def test_unequal_coverage_is_quoted_as_the_second_census_over_the_first():
    """The second census counts 94% and the first all. The growth balance finds that to within 1%."""
    tables, _observed = simulated(faults=Faults(coverage=(1, 0.94)))
    study = study_of(
        "[methods.seg_cumulated]\nadd_to_growth_rates = -0.002",
        population=tables["population"],
        deaths=tables["deaths"],
    )
    text = said(analysis_of(study, "seg_cumulated"), "seg_cumulated", "unequal_coverage", sex="female")
    pattern = (
        "second census at {} times that of the first, and this method takes it to be {}. … add_to_growth_rates = {}."
    )
    assert_says(
        text, pattern, pytest.approx(0.94, rel=0.01), np.exp(0.02), pytest.approx(-np.log(0.94) / 10, abs=0.001)
    )


def test_a_range_that_depends_on_the_ages_runs_upwards():
    analysis, labels = analysis_of_case("mexico-1930"), {"sex": "male"}
    ends = [figure(analysis, "ggb", f"completeness_{end}", **labels) for end in ("lowest", "highest")]
    assert ends[0] < ends[1]
    assert_says(said(analysis, "ggb", "depends_on_ages", **labels), "Completeness runs from {} to {} with", *ends)


def test_the_years_with_deaths_are_a_share_of_the_interval():
    """Two whole years lie within an interval of ten."""
    first, deaths, _e5 = stable_tables(years=(1981, 1982))
    study = study_of(population=pd.concat([first, stable_tables(census="1990-07-02")[0]]), deaths=deaths)
    analysis = analysis_of(study, "ggb")
    assert_says(said(analysis, "ggb", "events_filled"), "cover {}% of the time between the censuses.", 20)
    assert_says(said(analysis, "ggb", "events_sparse"), "the data cover {}% of the time", 20)


def test_a_borrowed_growth_rate_is_that_of_the_population():
    """The population grows by 2.5% a year."""
    population, deaths, _e5 = stable_tables()
    analysis = analysis_of(study_of(population=population, deaths=deaths), "preston_1978")
    text = said(analysis, "preston_1978", "borrowed_growth_rate")
    assert_says(text, "the growth rate ({}%) is the intercept", pytest.approx(2.5, rel=0.02))


def test_a_parity_ratio_is_quoted_beside_its_usual_range():
    """The women aged 20-24 have 2.4 children, and those aged 25-29 have 2.5."""
    children = "date,age,women,children_born,children_surviving\n" + "".join(
        f"2010-07-02,{age},1000,{born},{0.9 * born}\n"
        for age, born in (("15-19", 400), ("20-24", 2400), ("25-29", 2500), ("30-34", 4000))
    )
    text = messages_of(analysis_of(study_of(children=children), "trussell"), "trussell")
    assert_says(text, " is {}, outside the usual range", 2.4 / 2.5)


def test_few_deaths_are_counted_over_all_their_years_at_the_ages_used():
    population, deaths, _e5 = stable_tables(years=(1979, 1980, 1981))
    study = study_of(f"{GROWTH}min_age = 10", population=population, deaths=deaths.assign(deaths=2))
    text = said(analysis_of(study, "preston_1978"), "preston_1978", "few_deaths")
    assert_says(text, "The deaths behind the result are few ({})", 2 * 3 * len(range(10, 86, 5)))


@pytest.fixture(scope="module")
def overgrown():
    """The second census is doubled and the births are multiplied by ten, so that nothing is plausible."""
    tables = {name: table_of("invented", name).query("area == 'Z1'") for name in ("population", "life_table", "births")}
    census, births = tables["population"].astype({"population": float}), tables["births"].astype({"births": float})
    census.loc[census["date"] > "2005", "population"] *= 2
    study = study_of(**tables | {"population": census, "births": births.assign(births=10 * births["births"])})
    return analysis_of(study, "birth_rate", "net_reproduction", "preston_bennett")


@pytest.mark.parametrize(
    ("method", "check", "pattern", "indicator", "per"),
    [
        ("birth_rate", "completeness_high", "The registered births are {}% of those", "birth_completeness", 100),
        ("birth_rate", "implausible_birth_rate", "A birth rate of {} per 1,000", "birth_rate", 1000),
        ("net_reproduction", "implausible_reproduction", "A net reproduction rate of {} is", "nrr", 1),
    ],
)
def test_an_implausible_figure_is_that_of_the_estimates_table(overgrown, method, check, pattern, indicator, per):
    value = figure(overgrown, method, indicator, sex="female")
    assert_says(said(overgrown, method, check, sex="female"), pattern, per * value)


def test_an_implausible_life_expectancy_is_quoted_with_its_age(overgrown):
    text = said(overgrown, "preston_bennett", "implausible_expectancy", sex="female")
    years = figure(overgrown, "preston_bennett", "e", sex="female", age=5)
    assert_says(text, "A life expectancy of {} years at age {}", years, 5)


def test_an_unstable_population_has_its_slowest_growth_first():
    """Those under 40 grow by 3% a year and the rest by 1%, so growth above any age lies between the two."""
    first, deaths, _e5 = stable_tables()
    rates = np.where(np.arange(len(first)) < 8, 0.03, 0.01)
    second = first.assign(date="1990-07-02", population=first["population"] * np.exp(10 * rates))
    analysis = analysis_of(study_of(population=pd.concat([first, second]), deaths=deaths), "preston_1978")
    text = said(analysis, "preston_1978", "not_stable", period="1980-07-02")
    assert_says(text, "grew by anything from {}% to {}% a year", 1, pytest.approx(2.5, abs=0.5))
