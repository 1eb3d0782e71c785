"""The technical report says nothing of data that the study lacks, and dates and names what it has."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from cabalidad.common.language import language
from cabalidad.demography.simulation import Faults
from cabalidad.methods.direct.headlines import INDIRECT_RATE, STANDARDIZED_RATE
from cabalidad.methods.framework.exhibits import Chart, Points, Worksheet
from cabalidad.publishing.document import Figure, Paragraph, Section, Table
from cabalidad.publishing.report_context import ReportContext
from cabalidad.publishing.technical.focus import of_like_size
from cabalidad.publishing.technical.outline import outline
from cabalidad.publishing.wording import labelled
from tests.publishing.support import GROWTH, TWO_METHODS
from tests.sentences.patterns import assert_says
from tests.support import analysis_of, analysis_of_case, checks_of, english, figure, simulated, stable_tables, study_of


@cache
def blocks_of(analysis):
    return list(outline(ReportContext(analysis)).blocks())


def titled(analysis, kind):
    return {english(block.title): block for block in blocks_of(analysis) if isinstance(block, kind)}


def paragraphs(analysis):
    return " ".join(english(block.text) for block in blocks_of(analysis) if isinstance(block, Paragraph))


def test_a_study_with_one_census_is_told_nothing_of_a_second():
    said = paragraphs(analysis_of_case("mexico-1930"))
    for claim in (
        "If the second census",
        "Coverage of the second census",
        "taking the second census",
        "against the second",
    ):
        assert claim not in said
    assert "were not measured between two censuses" in said


def test_chapters_are_titled_by_what_they_hold():
    mexico, nicaragua, costa_rica = (
        titled(analysis_of_case(name), Section) for name in ("mexico-1930", "nicaragua-1971", "costa-rica-1973")
    )
    assert "Fertility and completeness of birth registration" in costa_rica.keys() - mexico.keys()
    assert "Births and fertility" in mexico
    assert "Registered mortality" in mexico.keys() - nicaragua.keys()
    assert "Model life table" in nicaragua


def test_the_annex_gives_the_rule_that_was_used():
    fitted, taken = "compared with the people whom each cohort loses", "a fixed allowance for that method's usual error"
    mexico, nicaragua = (paragraphs(analysis_of_case(name)) for name in ("mexico-1930", "nicaragua-1971"))
    assert (fitted in mexico, taken in mexico) == (True, False)
    assert (fitted in nicaragua, taken in nicaragua) == (False, True)
    assert "All deaths are registered" not in nicaragua


def test_an_indirect_estimate_has_the_date_of_its_data_and_its_own():
    analysis = analysis_of_case("nicaragua-1971")
    date = figure(analysis, "brass_hill_orphanhood", "reference_date", age="")
    dying = 1000 * figure(analysis, "brass_hill_orphanhood", "q15_60", age="")
    pattern = "60, per 1,000 (data of 1971): {} for females. That refers to about {}."
    assert_says(paragraphs(analysis), pattern, dying, int(date))
    assert "Adult mortality over time. Females (data of 1971)" in titled(analysis, Figure)


def two_censuses(deaths_of):
    """The second census is 3% short, so that each gives a method another figure."""
    first, deaths, _e5 = stable_tables(census="1980-07-02", years=deaths_of)
    second = stable_tables(census="1984-07-02")[0]
    population = pd.concat([first, second.assign(population=0.97 * second["population"])])
    return analysis_of(study_of(GROWTH, population=population, deaths=deaths), "preston_coale", *TWO_METHODS)


def test_change_over_time_needs_more_than_one_set_of_deaths():
    shared, own = two_censuses((1982,)), two_censuses((1980, 1984))
    assert all(len(run.results) == 2 for analysis in (shared, own) for run in analysis.runs)
    for title in ("Change over time", "Series by age across censuses"):
        assert title in titled(own, Section).keys() - titled(shared, Section).keys()
    heads = [english(column.head) for table in titled(own, Table).values() for column in table.columns]
    assert "Ages used" not in heads


def test_the_direct_and_the_indirect_rate_are_not_averaged_and_the_crude_rate_ranks_nothing():
    analysis = analysis_of_case("latin-america-1970")
    comparison = ReportContext(analysis).comparison
    for headline, method in (
        (STANDARDIZED_RATE, "direct_standardization"),
        (INDIRECT_RATE, "indirect_standardization"),
    ):
        expected = [figure(analysis, method, "standardized_rate", area=area) for area in comparison.areas]
        assert comparison.best(headline)["value"] == pytest.approx(expected)
    (ranking,) = (table for title, table in titled(analysis, Table).items() if title.startswith("Main indicators by"))
    # Rincón's direct rates are 8.1, 7.9, 7.1 and 5.8; by the crude rate Argentina would come first.
    assert list(ranking.columns[0].values) == ["Honduras", "Argentina", "Panama", "Costa Rica"]


@pytest.mark.parametrize("method", ["direct_standardization", "indirect_standardization"])
def test_the_total_of_a_worksheets_rates_is_their_mean_under_its_population(method):
    (run,) = (run for run in analysis_of_case("latin-america-1970").runs if run.method.id == method)
    for result in run.results:
        (sheet,) = (exhibit for exhibit in result.exhibits(0) if isinstance(exhibit, Worksheet))
        people, rates = sheet.columns[1:3]
        assert rates.total == pytest.approx(np.dot(people.values, rates.values) / people.total)


def test_areas_that_cannot_be_added_up_have_a_pyramid_each_and_it_claims_no_sexes():
    pyramid = titled(analysis_of_case("latin-america-1970"), Figure)["Population by age"]
    names = ["Argentina, 1970", "Costa Rica, 1973", "Honduras, 1974", "Panama, 1970"]
    assert [english(name) for name, _chart in pyramid.panels] == names
    assert not any(chart.mirrored for _name, chart in pyramid.panels)


def test_a_sentence_without_figures_is_not_repeated_for_each_area():
    assert paragraphs(analysis_of_case("latin-america-1970")).count("unfit to rank areas") == 1


def test_panels_of_rates_share_a_scale_and_those_of_unequal_counts_do_not():
    figures = titled(analysis_of_case("latin-america-1970"), Figure)
    assert figures["Death rates by age. Both sexes"].same_scales

    def charts(*sizes):
        return [Chart("", "", "", [Points([1, 2, 3], size * np.ones(3))]) for size in sizes]

    assert of_like_size(charts(0.58, 1.06))
    assert not of_like_size(charts(20_000, 900_000))


@pytest.mark.parametrize("method", ["martin", "seg", "forward_projection"])
def test_a_method_that_takes_coverage_to_be_equal_says_when_it_is_not(method):
    assert "unequal_coverage" not in checks_of(analysis_of(study_of(**simulated()[0]), method), method)
    tables = simulated(faults=Faults(coverage=(1, 0.94)))[0]
    analysis = analysis_of(study_of(**tables), method)
    said = next(finding.message for finding in analysis.findings if finding.check == "unequal_coverage")
    assert_says(said, "second census at {} times that of the first", pytest.approx(0.94, abs=0.01))


def test_a_spanish_sentence_under_a_label_does_not_follow_a_colon():
    assert [translate(labelled("Norte", "Hay datos.")) for translate in (english, language("es"))] == [
        "Norte: Hay datos.",
        "Norte. Hay datos.",
    ]
