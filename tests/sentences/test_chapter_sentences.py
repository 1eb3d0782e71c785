"""Numbers and directions in the chapters, for exactly stable populations whose completeness is known."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from cabalidad.methods.framework.headlines import COMPLETENESS
from cabalidad.publishing.document import Table
from cabalidad.publishing.report_context import ReportContext
from cabalidad.publishing.technical.headline_charts import areas_ranked
from cabalidad.publishing.technical.outline import outline
from tests.publishing.support import GROWTH, TWO_METHODS, page_of, stable_study, text_of
from tests.sentences.patterns import assert_says
from tests.support import analysis_of, case_folder, english, figure, stable_tables, study_of

SHARES = {"A": 0.8, "B": 0.3, "C": 0.95, "D": 0.6, "E": 0.72, "F": 0.4, "G": 0.66}
"""Completeness under a half is doubtful, so B and F are."""
SERIES = {1970: 0.6, 1980: 0.75, 1990: 0.9}


def near(truth):
    """On a stable population the methods come within 2% of the truth."""
    return pytest.approx(truth, rel=0.02)


@cache
def text(analysis):
    return text_of(page_of(analysis))


def table_titled(analysis, title):
    """Gives the columns by their heads, in English."""
    tables = [block for block in outline(ReportContext(analysis)).blocks() if isinstance(block, Table)]
    (table,) = (table for table in tables if english(table.title).startswith(title))
    return {english(column.head): [english(cell, column.format) for cell in column.values] for column in table.columns}


def numbers(cells):
    return [float(cell.rstrip("†")) for cell in cells]


@pytest.fixture(scope="module")
def seven_areas():
    return analysis_of(stable_study(SHARES), *TWO_METHODS)


def censuses(shares):
    """The shares of deaths registered are by year and sex."""
    parts = [
        stable_tables(completeness=share, census=f"{year}-07-02", years=(year,), sex=sex)[:2]
        for (year, sex), share in shares.items()
    ]
    population, deaths = map(pd.concat, zip(*parts, strict=True))
    return study_of(GROWTH, population=population, deaths=deaths)


@pytest.fixture(scope="module")
def three_censuses():
    return analysis_of(censuses({(year, "female"): share for year, share in SERIES.items()}), *TWO_METHODS)


def test_ecuadors_women_outlive_its_men_as_in_mendez():
    """Méndez's Cuadro 11 has life expectancies at birth of 62.3 and 59.3 years by Carrier's method."""
    said = text(analysis_of(case_folder("ecuador-1974"), "carrier"))
    assert_says(said, "at birth is put at {} years for females, {} years for males", 62.3, 59.3)
    assert_says(said, "Females live {} years longer than males.", 62.3 - 59.3)


def test_the_areas_are_ranked_from_the_highest_down(seven_areas):
    table, order = table_titled(seven_areas, "Main indicators by area"), sorted(SHARES, key=SHARES.get, reverse=True)
    assert table["Area"] == order
    assert numbers(table["Rank"]) == [1, 2, 3, 4, 5, 6, 7]
    assert numbers(table[english(COMPLETENESS.label)]) == near([SHARES[area] for area in order])


def test_of_very_many_areas_the_highest_and_the_lowest_are_listed_as_such():
    shares = {f"Z{step * 7 % 52:02}": 0.52 + 0.009 * step for step in range(52)}
    analysis = analysis_of(stable_study(shares), "preston_1978")
    table, order = table_titled(analysis, "Main indicators by area"), list(shares)[::-1]
    assert table["Area"] == order[:15] + order[-15:]
    assert_says(text(analysis), f"The highest {order[0]} {{}} … The lowest {order[-15]} {{}} ", 1, 38)


def test_the_range_over_the_areas_names_the_right_ones(seven_areas):
    pattern = "runs from {}% in D to {}% in C (females, 1980). The median of {} areas is {}%. Another {} areas are left"
    assert_says(text(seven_areas), pattern, near(60), near(95), 5, near(72), 2)


def test_each_methods_spread_over_the_areas_stands_under_the_right_heads(seven_areas):
    table = table_titled(seven_areas, "Completeness of death registration: main results")
    expected = {"Areas": 7, "Of them, doubtful": 2, "Lowest": 0.3, "Median": 0.66, "Highest": 0.95}
    assert {head: numbers(table[head][:2]) for head in expected} == {
        head: near([value, value]) for head, value in expected.items()
    }


def test_the_gap_between_the_methods_is_that_of_the_median_area():
    """A wrong growth rate drives the two methods apart, by more where completeness is higher."""
    population, deaths, _e5 = stable_tables(completeness=1)
    study = study_of(
        GROWTH.replace("0.025", "0.03"),
        population=pd.concat(population.assign(area=area) for area in SHARES),
        deaths=pd.concat(deaths.assign(area=area, deaths=share * deaths["deaths"]) for area, share in SHARES.items()),
    )
    analysis = analysis_of(study, *TWO_METHODS)
    low, high = (figure(analysis, method, "completeness", area="G") for method in TWO_METHODS)
    assert_says(text(analysis), "the highest and the lowest method differ by {}.", high - low)
    (drawn,) = (
        block
        for block in outline(ReportContext(analysis)).blocks()
        if getattr(block, "name", "") == "methods-completeness"
    )
    chart = drawn.panels[0][1]
    assert "each method less the median of all" in english(chart.title)
    assert chart.layers[0].x[list(map(english, chart.rows)).index("Preston's method (1978)")] == pytest.approx(
        (high - low) / 2
    )


def test_lines_said_to_run_from_the_lowest_method_to_the_highest_do(seven_areas):
    drawn = areas_ranked(ReportContext(seven_areas), [COMPLETENESS], "areas")
    assert english(drawn.note) == "Lines run from the lowest method to the highest."
    chart = drawn.panels[0][1]
    points = chart.layers[-1]
    for row, *ends in zip(points.y, *points.x_range, strict=True):
        assert ends == sorted(
            figure(seven_areas, method, "completeness", area=chart.rows[row]) for method in TWO_METHODS
        )


def test_a_caution_names_the_areas_that_raised_it_and_quotes_one_of_them(seven_areas):
    assert_says(
        text(seven_areas), "In B: Completeness comes out at {}%. … Likewise, with other figures, for F.", near(30)
    )


def test_a_caution_of_many_areas_counts_them_and_quotes_the_middle_one():
    analysis = analysis_of(stable_study(SHARES | {"A": 0.47, "D": 0.45, "G": 0.2}), "preston_1978")
    assert_says(text(analysis), "In {} areas (a typical case is F): Completeness comes out at {}%.", 5, near(40))


def test_a_caution_quotes_the_latest_case_and_names_the_others():
    shares = {(1970, "female"): 0.3, (1970, "male"): 0.8, (1980, "female"): 0.7, (1980, "male"): 0.4}
    pattern = "For 1980 (males): Completeness comes out at {}%. … Likewise, with other figures, for 1970 (females)."
    assert_says(text(analysis_of(censuses(shares), "preston_1978")), pattern, near(40))


def test_each_sex_has_its_own_result_under_the_method():
    analysis = analysis_of(censuses({(1980, "female"): 0.6, (1980, "male"): 0.9}), "preston_1978")
    pattern = "Result. Completeness of … (data of 1980): {}% for females, {}% for males and {}% for both"
    assert_says(text(analysis), pattern, near(60), near(90), near(75))
    table = table_titled(analysis, "Completeness of death registration: main results")
    assert [numbers(table[sex])[0] for sex in ("Females", "Males", "Both sexes")] == near([0.6, 0.9, 0.75])


def test_change_over_time_runs_from_the_first_census_to_the_last(three_censuses):
    pattern = "For females it was {}% with the data of {}, and {}% with those of {}."
    assert_says(text(three_censuses), pattern, near(60), 1970, near(90), 1990)
    table = table_titled(three_censuses, "Completeness of adult death registration, by method and period")
    assert {year: numbers(table[str(year)]) for year in SERIES} == {
        year: near([share, share]) for year, share in SERIES.items()
    }


def test_the_main_results_are_those_of_the_last_census(three_censuses):
    assert numbers(table_titled(three_censuses, "Main estimates of all methods")["c"]) == near([0.9, 0.9])
    assert_says(
        text(three_censuses), "is estimated at {}% for females (data of {}). This is the median", near(90), 1990
    )


def test_the_data_are_described_by_their_own_dates_ages_and_areas():
    population, deaths, _e5 = stable_tables(years=range(1977, 1983))
    study = study_of(
        GROWTH,
        population=pd.concat(population.assign(area=area) for area in "ABC"),
        deaths=pd.concat(deaths[deaths["age"] != "0-4"].assign(area=area) for area in "AB"),
    )
    table = table_titled(analysis_of(study, "preston_1978"), "The data used")
    assert table["Dates"] == ["2 July 1980", "6 periods in 1977–1982"]
    assert table["Ages"] == ["0-4 to 85+", "5-9 to 85+"]
    assert table["Areas"] == ["3", "2"]


def test_findings_are_counted_by_severity_and_by_area():
    """Three censuses have a negative count, two of them in one area. A fourth has a few unknown ages."""
    parts = []
    for area, year, wrong in (("A", 1970, True), ("A", 1980, True), ("B", 1980, True), ("C", 1980, False)):
        population = stable_tables(census=f"{year}-07-02")[0].assign(area=area)
        population.loc[3, "population"] *= -1 if wrong else 1
        parts.append(population)
    unknown = pd.DataFrame([{"area": "C", "date": "1980-07-02", "sex": "female", "age": "unknown", "population": 9}])
    analysis = analysis_of(study_of(population=pd.concat([*parts, unknown])), "age_heaping")
    counts = [
        sum(finding.severity == name for finding in analysis.data_findings) for name in ("error", "warning", "note")
    ]
    assert counts[0] == 3
    assert len(set(counts)) == 3
    assert_says(text(analysis), "The checks gave {} errors, {} warning… and {} note", *counts)
    assert_says(text(analysis), "; and {} more cases, in {} areas in all", 2, 2)
    scorecard = table_titled(analysis, "Scorecard of the data")
    assert [sum(numbers(scorecard[head])) for head in ("Errors", "Warnings")] == counts[:2]
    assert scorecard["Areas with errors or warnings"][scorecard["Errors"].index("3")] == "2"


def test_the_area_with_the_worst_heaping_is_named():
    """With h times as many people at ages that end in 0 or 5, Whipple's index is 500 h / (h + 4)."""
    heaps = {"A": 1.5, "B": 2.25, "C": 1, "D": 1.6, "E": 1.01}
    population = pd.concat(
        pd.DataFrame(
            {"area": area, "date": "2010-07-02", "sex": "both", "age": [*range(80), "80+"]}
            | {"population": 1e4 * np.where(np.arange(81) % 5, 1, heap)}
        )
        for area, heap in heaps.items()
    )
    analysis = analysis_of(study_of(population=population), "age_heaping")
    table = table_titled(analysis, "Indices of age reporting across the areas")
    heads = ("Index", "Areas", "Lowest", "Median", "Highest", "Area with the highest")
    assert [table[head][0] for head in heads] == ["Whipple", "5", "100.0", "136.4", "180.0", "B"]
    bands = table_titled(analysis, "Number of areas in each band: Whipple")
    assert [bands[name] for name in ("highly accurate", "approximate", "rough", "very rough")] == [
        ["2"],
        ["0"],
        ["2"],
        ["1"],
    ]
    assert "The areas are added up." in text(analysis)
    (digits,) = (
        block
        for block in outline(ReportContext(analysis)).blocks()
        if "digit that attracts" in english(getattr(block, "note", ""))
    )
    assert np.flatnonzero(digits.panels[0][1].layers[0].y > 0).tolist() == [0, 5]


def test_a_caution_that_several_methods_raise_is_said_once_for_all():
    """Both methods see the same few deaths from age 10."""
    population, deaths, _e5 = stable_tables()
    settings = "".join(f"[methods.{method}]\nmin_age = 10\n" for method in ("preston_1978", "preston_coale"))
    study = study_of(
        settings,
        population=population.assign(population=population["population"] / 2000),
        deaths=deaths.assign(deaths=deaths["deaths"] / 2000),
    )
    said = text(analysis_of(study, "preston_1978", "preston_coale"))
    assert_says(said, "few ({}), so chance can move it a long way. (Sections ", deaths["deaths"][2:].sum() / 2000)
