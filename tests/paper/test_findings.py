"""The paper says what the data show. Numbers come from the source papers, or from populations of known truth."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from cabalidad.demography.simulation import Faults, Scenario
from cabalidad.methods.framework.exhibits import Arrows, Callout, Points, ReferenceLine
from cabalidad.publishing.document import Section
from tests.paper.support import Paper, named_paper, paper_of
from tests.sentences.patterns import assert_says, fits
from tests.support import SHARED, analysis_of, figure, needs_outside_data, simulated, table_of
from tests.synthesis.slips import sound_populations

THREE_CENSUSES = (2000.5, 2010.5, 2020.5)


def registers(scenario=None, **faults):
    tables, _observed = simulated(scenario or Scenario(), Faults(**faults))
    return {name: tables[name].astype({name: float}) for name in ("population", "deaths")}


def scaled(tables, factor, where):
    deaths = tables["deaths"]
    return tables | {
        "deaths": deaths.assign(deaths=deaths["deaths"].mask(deaths.eval(where), deaths["deaths"] * factor))
    }


def areas(**tables_by_area):
    return {
        name: pd.concat(tables[name].assign(area=area) for area, tables in tables_by_area.items())
        for name in ("population", "deaths")
    }


def layers(paper, name, kind, panel=0):
    return [layer for layer in paper.figure(name).panels[panel][1].layers if isinstance(layer, kind)]


def test_an_incomplete_register_is_called_so_with_its_true_share_and_what_it_does_to_mortality():
    tables = registers(completeness=0.7)
    paper = paper_of(**tables)
    pattern = "was incomplete in 2000–2010: about {}% were registered (90% interval: {}% to {}%)"
    assert_says(paper.summary(), pattern, approx(70, abs=2), approx(66, abs=3), approx(74, abs=3))
    raw, adjusted = (figure(paper.analysis, "recommended", name, age=0, sex="both") for name in ("registered_e", "e"))
    assert_says(paper.summary(), "lowers life expectancy at birth from {} to {} years", raw, adjusted)
    assert_says(paper.prose(), "death rates of women by {}% and of men by {}%", *[approx(100 / 0.7 - 100, abs=4)] * 2)
    adults = tables["deaths"].query("2001 <= year <= 2009 and age not in ['0', '1-4', '5-9', '10-14']")
    missed = adults["deaths"].sum() / 9 * 0.3 / 0.7
    assert_says(paper.prose(), "leaves about {} deaths a year unregistered", approx(missed, rel=0.12))
    assert_says(paper.translate(paper.figure("evidence").title), "growth balance gives {}%", approx(70, abs=2))
    (adopted,) = layers(paper, "evidence", ReferenceLine, panel=1)
    assert adopted.at == approx(100 * figure(paper.analysis, "recommended", "completeness", sex="both"))


def test_a_register_above_complete_is_published_as_it_stands():
    paper = paper_of(**scaled(registers(), 1.03, "year > 0"))
    assert "was complete in 2000–2010" in paper.summary()
    assert "the same as in the register" in paper.summary()
    assert "need no adjustment" in paper.prose()
    assert "No registered death is removed" in paper.prose()


@pytest.mark.parametrize(("sex", "order"), [("male", (90, 72)), ("female", (72, 90))])
def test_a_sex_that_is_registered_worse_is_named_on_the_right_side(sex, order):
    paper = paper_of(**scaled(registers(completeness=0.9), 0.8, f"sex == '{sex}'"))
    pattern = "adult deaths differs clearly by sex: {}% for women and {}% for men"
    assert_says(paper.prose(), pattern, *(approx(value, abs=2) for value in order))


def test_sexes_that_are_registered_alike_are_not_told_apart():
    prose = paper_of(**registers(completeness=0.8)).prose(chapter="differences")
    assert "adult deaths differs clearly" not in prose
    assert "margin of error" in prose


@pytest.mark.parametrize(
    ("factor", "pattern", "later"),
    [
        (1.3, "adult deaths rose from {}% in 2000–2010 to {}% in 2010–2020", 91),
        (0.7, "adult deaths fell from {}% in 2000–2010 to {}% in 2010–2020", 49),
        (1, "adult deaths was {}% in 2000–2010 and {}% in 2010–2020: no change beyond", 70),
    ],
)
def test_a_trend_has_the_direction_of_the_truth(factor, pattern, later):
    tables = scaled(registers(Scenario(census_years=THREE_CENSUSES), completeness=0.7), factor, "year > 2010")
    assert_says(paper_of(**tables).prose(), pattern, approx(70, abs=3), approx(later, abs=3))


def test_areas_are_told_by_their_verdicts_and_their_changes_and_the_whole_leads():
    plain = registers(Scenario(census_years=THREE_CENSUSES))
    tables = areas(Norte=plain, Sur=scaled(scaled(plain, 0.5, "year > 0"), 1.5, "year > 2010"))
    paper = paper_of(**tables)
    assert_says(paper.summary(), "seems complete in Norte, and was incomplete in Sur ({}%", approx(75, abs=3))
    assert_says(paper.prose(), "has risen clearly in Sur (from {}%† to {}%†)", approx(50, abs=3), approx(75, abs=3))
    assert "Strengthen death registration first in Sur." in paper.prose()
    rows = dict(paper.table("Main figures by area and period"))
    assert float(rows["Sur"]["Adult deaths registered, %", "2000–10"].rstrip("†")) == approx(50, abs=3)
    chart = paper.figure("areas").panels[0][1]
    assert dict(zip(chart.rows, chart.layers[0].x, strict=True)) == {
        "Norte": approx(100, abs=3),
        "Sur": approx(75, abs=3),
    }

    with_whole = paper_of('whole = "País"', **tables).summary()
    assert_says(
        with_whole, "Registration of adult deaths was incomplete in País in 2010–2020: about {}%", approx(87.5, abs=3)
    )
    assert with_whole.startswith("Registration of adult deaths was incomplete in País")


def test_only_areas_that_differ_by_more_than_their_errors_are_ranked():
    alike = {name: registers(Scenario(life_expectancy=65 + at / 10)) for at, name in enumerate("ABCD")}
    assert "they cannot be ranked" in paper_of(**areas(**alike)).prose()
    apart = areas(**alike, Low=registers(Scenario(life_expectancy=52)), High=registers(Scenario(life_expectancy=76)))
    assert fits(paper_of(**apart).prose(), "clearly lower in Low (…), and clearly higher in High (")


@pytest.mark.parametrize(("coverage", "word"), [((0.92, 1), "more"), ((1, 0.92), "less")])
def test_unequal_censuses_are_told_with_their_direction(coverage, word):
    paper = paper_of(**registers(completeness=0.8, coverage=coverage))
    assert_says(paper.prose(), f"second census seems to be {{}}% {word} complete than the first", approx(8.3, abs=1.5))
    assert "Assuming equally complete censuses. In doubt" in paper.all_words()


def test_an_epidemic_among_young_adults_keeps_life_expectancy_at_birth_out():
    paper = paper_of(**registers(Scenario(epidemic=0.02), completeness=0.9))
    assert "The mortality of young adults is far higher" in paper.summary()
    assert "life expectancy at age 5" in paper.summary()
    assert "Life expectancy at birth, years" not in paper.all_words()
    assert paper.table("Adjusted life table")[0][0] == "5-9"
    assert [layer.x for layer in layers(paper, "death-rates", Callout)] == [32.5]


def test_counts_in_thousands_leave_no_figure_in_the_paper():
    paper = paper_of(**scaled(registers(), 0.001, "year > 0"))
    assert "in thousands, which casts doubt" in paper.summary()
    assert "No figure should be used" in paper.summary()
    assert not paper.has_table("Main figures")
    assert "Counts not usable" in paper.all_words()
    assert "Check the faulty counts" in paper.prose(chapter="remedies")


def test_a_repair_and_a_choice_against_the_data_are_on_the_first_page():
    tables = registers(completeness=0.7)
    assert "(2005) found that all or most" in paper_of(**scaled(tables, 0, "year == 2005")).summary()
    chosen = paper_of("[methods.recommended]\ncompleteness = 0.9", **tables).summary()
    assert_says(chosen, "The authors take {}%…The data alone suggest {}%", 90, approx(70, abs=2))


def test_the_authors_reason_is_quoted_only_where_they_chose():
    tables, reason = registers(completeness=0.7), 'reason = "Ages <15 are {poor}."'
    chosen = paper_of(f'[methods.recommended]\nmethod = "seg"\n{reason}', **tables).prose(chapter="trust")
    assert (
        "one method: Synthetic extinct generations (SEG). The authors give this reason: “Ages <15 are {poor}”."
        in chosen
    )
    assert "Its interval is not theirs" in chosen
    one_sex = paper_of(f"[methods.recommended]\ncompleteness = {{ male = 0.7 }}\n{reason}", **tables)
    assert "For males, the authors give this reason" in one_sex.prose(chapter="trust")
    assert "{poor}" not in paper_of(f"[methods.recommended]\n{reason}", **tables).all_words()


def test_many_areas_are_counted_and_only_the_worst_are_listed():
    tables, truth = sound_populations(5, 60)
    paper = paper_of(**tables)
    true = truth.groupby("area")["value"].mean()
    listed = [area for area, _cells in paper.table("Main figures by area")]
    assert len(listed) == 15
    assert true[listed].max() < true.median()
    assert_says(paper.summary(), "was incomplete in {},", approx((true < 0.95).sum(), abs=5))


def test_mexico_is_not_measurable_for_its_ages_and_has_minas_ratios_by_sex():
    """The spike at 60-64 is worked out from the census that Mina prints."""
    paper = named_paper("mexico-1930")
    assert paper.summary().startswith("These data cannot measure what share of adult deaths was registered in 1930.")
    assert "Estimate" not in [head for _group, head in paper.table("Main figures, as")[0][1]]
    census = (
        table_of("mexico-1930", "population")
        .astype({"population": float})
        .query("sex == 'female'")
        .set_index("age")["population"]
    )
    excess = 200 * census["60-64"] / (census["55-59"] + census["65-69"]) - 100
    assert_says(paper.translate(paper.figure("ages").title), "There are {}% more women aged 60–64", excess)
    (ring,) = layers(paper, "ages", Callout, panel=1)
    assert (ring.x, ring.y) == (62.5, approx(100 + excess, abs=0.5))
    for panel, sex in enumerate(("female", "male")):
        shifted = layers(paper, "shifted-ratios", Points, panel)[1]
        assert shifted.y[2] == approx(100 * figure(paper.analysis, "preston_coale", "shifted_ratio", sex=sex, age=10))
    assert "the ratios rise with age" in paper.all_words()


def test_costa_rica_has_its_births_and_child_deaths_by_year():
    """Pujol, Moya and Orellana (1979), Cuadro 2: 0.952 for births, and 0.70 to 0.82 for the deaths of ten cohorts."""
    paper = named_paper("costa-rica-1973")
    assert_says(paper.summary(), "About {}% of births were registered in 1958–1967", 95.2)
    assert_says(paper.summary(), "born in 1958–1967, only {}% of deaths were registered", approx(76, abs=6))
    assert_says(paper.prose(), "between {}% and {}% of those", 70, 82)
    rows = dict(paper.table("Births and child deaths by year"))
    assert list(rows) == [str(year) for year in range(1958, 1973)]
    assert (rows["1971"]["Births", "Registered"], rows["1958"]["Deaths up to the census", "Registered"]) == (
        "56,338",
        "5,464",
    )
    assert [layer.x for layer in layers(paper, "births-and-child-deaths", Callout)] == [1971]
    assert "Young children missed. The census counts fewer" in paper.prose(chapter="trust")
    assert "Assuming a complete register. It does not hold" in paper.all_words()
    assert_says(paper.summary(), "infant mortality was {} per 1,000 in 1973", 44.7)


def test_nicaragua_has_each_methods_probabilities_and_the_warning_on_adoption():
    paper = named_paper("nicaragua-1971")
    rows = dict(paper.table("Child mortality from the reports"))
    for title, method in (("Sullivan's method", "sullivan"), ("Brass's method for child mortality", "brass_child")):
        printed = [float(cell) for (_group, head), cell in rows[title].items() if head in ("q(2)", "q(3)", "q(5)")]
        assert printed == [round(1000 * figure(paper.analysis, method, "q", age=age)) for age in (2, 3, 5)]
    assert "children born around 1966" in paper.summary()
    assert "among women seems to have fallen" in paper.prose()
    assert "name a foster parent" in paper.prose()
    assert "regist" not in paper.summary()


def test_latin_america_has_its_countries_in_columns():
    """Rincón (1979), Cuadro 13: Honduras has 8.09 directly and 7.74 indirectly; Argentina 9.42 and 7.90."""
    paper = named_paper("latin-america-1970")
    rows = dict(paper.table("Registered death rates per 1,000"))
    assert [rows[kind]["", "Honduras"] for kind in ("Standardized directly", "Standardized indirectly")] == [
        "8.1",
        "7.7",
    ]
    assert_says(
        paper.summary(),
        "Argentina exceeds that of Costa Rica by {} per 1,000, and {}% of that gap",
        4.2,
        approx(50, abs=1),
    )
    assert "Argentina and Honduras, with crude rates of 9.4 and 7.3, draw level" in paper.summary()
    assert_says(paper.summary(), "In Honduras, children aged 5 to 14 make up {}%", 40.7)
    chart = paper.figure("crude-and-standardized").panels[0][1]
    (arrows,), at = layers(paper, "crude-and-standardized", Arrows), chart.rows.index("Argentina")
    assert (arrows.start[at], arrows.end[at]) == (approx(9.42, abs=0.01), approx(7.90, abs=0.01))
    shares = [float(cells["", "Argentina"]) for _age, cells in paper.table("Age structure and death rates")[:6]]
    assert np.sum(shares) == approx(100, abs=0.3)


def test_ecuador_has_the_methods_of_mendez_side_by_side():
    paper = named_paper("ecuador-1974")
    rows = dict(paper.table("The methods compared"))
    for title, method, indicator, age, scale in (
        ("Preston's method (1978)", "preston_1978", "completeness", "", 100),
        ("Carrier's method", "carrier", "e", 5, 1),
        ("Life expectancy from the stable age structure", "stable_e5", "e", 5, 1),
    ):
        for sex, head in (("female", "Females"), ("male", "Males"), ("both", "Both sexes")):
            exact = scale * figure(paper.analysis, method, indicator, sex=sex, age=age)
            assert_says(rows[title]["", head], "{}", exact)
    chapters = [paper.translate(chapter.title) for chapter in paper.document.chapters if isinstance(chapter, Section)]
    assert chapters[:4] == [
        "How far can this be trusted?",
        "Quality of the data",
        "Completeness of registration",
        "Mortality",
    ]


@needs_outside_data
def test_south_africa_has_its_hump_and_its_sample():
    paper = Paper(analysis_of(SHARED / "real" / "south-africa-2001-2007"))
    assert_says(paper.prose(), "The death rate at ages 30–34 is {} times that at 15–19", 8)
    assert "The population of 2007 seems to come from a sample" in paper.prose(chapter="limits")
    assert "Assuming a stable population. It does not hold" in paper.all_words()


@needs_outside_data
def test_brazil_does_not_blame_the_date_of_a_census_that_all_its_states_share():
    prose = Paper(analysis_of(SHARED / "real" / "brazil-states-1980-2010")).prose()
    assert "date of one of the censuses" not in prose
    assert "It cannot be measured in Distrito Federal" in prose


def test_the_further_rise_of_the_open_group_is_told_with_its_size():
    paper = paper_of(**registers(completeness=0.8))
    rises = [
        figure(paper.analysis, "recommended", "mx", sex=sex, age="85+") / registered
        for sex in ("female", "male")
        for registered in [1 / figure(paper.analysis, "life_table", "e", sex=sex, age=85, period="2010-07-02")]
    ]
    assert_says(
        paper.prose(), "At ages {} and over the rate rises by up to {}%", 85, approx(100 * max(rises) - 100, abs=8)
    )
