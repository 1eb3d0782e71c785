"""Invariances, cautions and untidy tables. The truth is that of the projected population."""

import numpy as np
import pandas as pd
import pytest

from cabalidad.common.language import language
from cabalidad.demography.model_tables import model_family
from cabalidad.demography.simulation.scenario import Scenario
from cabalidad.methods.framework.exhibits import Chart, Comment, Worksheet
from cabalidad.synthesis.analysis import catalogue
from tests.methods.variable_r.projection import decade
from tests.methods.variable_r.test_known_truth import two_years_of_deaths
from tests.support import analysis_of, checks_of, figure, figures, simulated, study_of

TWO_DEATHS = "two_death_distributions"
METHODS = [name for name, method in catalogue().items() if ".variable_r." in method.estimate.__module__]
KEY = ["area", "sex", "period", "method", "indicator", "age"]
TRUTH = decade(False, False)


def run(*methods, settings="", **tables):
    return analysis_of(study_of(settings, **tables), *(methods or METHODS))


def values(analysis):
    return analysis.estimates.astype(dict.fromkeys(KEY, str)).set_index(KEY)["value"].sort_index()


def warnings_of(analysis):
    return {
        (finding.method, finding.check)
        for finding in analysis.findings
        if finding.method and finding.severity == "warning"
    }


def merged(table, column, label, *labels):
    """The same table with these age groups added into one."""
    table = table.assign(age=table["age"].replace(list(labels), label))
    return table.groupby([name for name in table if name != column], as_index=False, sort=False)[column].sum()


def assert_presentable(analysis):
    """Every result has a worksheet and a chart, and all of it can be written in Spanish."""
    translate = language("es")
    assert all(translate(finding.message) for finding in analysis.findings)
    for result in (result for run in analysis.runs for result in run.results):
        for area in np.flatnonzero(~result.failed).tolist():
            exhibits = list(result.exhibits(area))
            assert {Worksheet, Chart} <= {type(exhibit) for exhibit in exhibits}, result.method_id
            assert all(translate(choice.origin.at(area)) for choice in result.choices.values())
            for exhibit in exhibits:
                assert translate(exhibit.text if isinstance(exhibit, Comment) else exhibit.title)
                if isinstance(exhibit, Worksheet):
                    assert len({len(column.values) for column in exhibit.columns}) == 1, translate(exhibit.title)


@pytest.fixture(scope="module")
def clean():
    return run(**TRUTH.tables())


def test_faultless_data_raise_only_the_standing_warnings(clean):
    assert len(METHODS) == 14
    assert len(clean.applied) == 12
    assert warnings_of(clean) == {("joint_regression", "collinear"), ("preston_integrated", "no_child_mortality")}
    assert_presentable(clean)


def test_the_two_unsafe_methods_have_no_headline_and_are_always_doubtful(clean):
    deaths_only = run(TWO_DEATHS, deaths=two_years_of_deaths(decade(falling_mortality=False), 5))
    for method, analysis in (("joint_regression", clean), (TWO_DEATHS, deaths_only)):
        assert catalogue()[method].headlines == ()
        assert set(analysis.estimates.query("method == @method")["status"]) == {"doubtful"}
    assert_presentable(deaths_only)


def test_shuffled_rows_give_identical_results(clean):
    shuffled = {name: table.sample(frac=1, random_state=1) for name, table in TRUTH.tables().items()}
    pd.testing.assert_frame_equal(run(**shuffled).estimates, clean.estimates, check_exact=True)


def test_scaling_the_deaths_scales_completeness_and_leaves_the_life_table_alone(clean):
    methods = ("seg_cumulated", "completeness_regression", "joint_regression", "life_table_from_deaths", "birth_rate")
    partial = values(run(*methods, **TRUTH.tables(completeness=0.7)))
    ratio = (partial / values(clean)).dropna().groupby("indicator")
    factors = {"completeness": 0.7, "all_ages_death_completeness": 0.7, "ratio": 0.7, "correction_factor": 1 / 0.7}
    assert {"completeness", "e", "birth_rate", "births_from_deaths"} <= set(ratio.groups)
    for indicator, found in ratio:
        assert found.to_numpy() == pytest.approx(factors.get(indicator, 1), rel=1e-9), indicator


def test_the_known_coverage_ratio_removes_its_bias_and_its_warning(clean):
    tables, method = TRUTH.tables(coverage=0.97), "preston_bennett"
    assert "unequal_coverage" in checks_of(run(method, **tables), method)
    mended = run(method, settings=f"[methods.{method}]\nadd_to_growth_rates = {-np.log(0.97) / 10}", **tables)
    assert figure(mended, method, "e", age=10) == pytest.approx(figure(clean, method, "e", age=10), abs=0.05)
    assert "unequal_coverage" not in checks_of(mended, method)


def test_an_area_gets_the_same_results_whatever_its_neighbours():
    smooth = TRUTH.tables(width=1)
    census = smooth["population"]
    heaped = smooth | {
        "population": census.assign(population=census["population"] * (1 + census["age"].str.endswith("0")))
    }
    tiny = smooth | {"population": census.assign(population=census["population"] // 40_000)}
    empty = smooth | {"population": census.assign(population=0)}
    areas = {"smooth": smooth, "heaped": heaped, "tiny": tiny, "empty": empty}

    def of_areas(*names):
        return run(**{table: pd.concat(areas[name][table].assign(area=name) for name in names) for table in smooth})

    together = of_areas(*areas)
    assert_presentable(together)
    assert "empty" not in set(together.estimates["area"])
    (bennett,) = next(run for run in together.runs if run.method.id == "preston_bennett").results
    assert dict(zip(bennett.areas, bennett.choices["group_width"].value, strict=True)) == {
        "smooth": 1,
        "heaped": 5,
        "tiny": 5,
        "empty": 5,
    }
    apart = pd.concat([values(of_areas("heaped", "tiny")), values(of_areas("smooth"))]).sort_index()
    pd.testing.assert_series_equal(values(together), apart, rtol=1e-9)


def test_ten_year_groups_and_different_open_ages_are_brought_together():
    tables = TRUTH.tables()
    for start in range(15, 75, 10):
        labels = (f"{start}-{start + 9}", f"{start}-{start + 4}", f"{start + 5}-{start + 9}")
        tables["population"] = merged(tables["population"], "population", *labels)
    tables["deaths"] = merged(tables["deaths"], "deaths", "75+", "75-79", "80-84", "85+")
    analysis = run(settings=f"[methods.seg_cumulated]\nopen_e = {TRUTH.e(75)}", **tables)
    assert len(analysis.applied) == 12
    assert "groups_split" in checks_of(analysis, "seg_cumulated")
    assert figure(analysis, "seg_cumulated", "completeness") == pytest.approx(1, abs=0.03)
    assert figure(analysis, "birth_rate", "birth_rate") == pytest.approx(TRUTH.birth_rate, rel=0.01)


def test_tables_that_start_at_5_serve_the_methods_that_need_no_children(clean):
    tables = TRUTH.tables()
    analysis = run(**{name: tables[name].query("age != '0-4'") for name in ("population", "deaths")})
    assert_presentable(analysis)
    assert "birth_rate" not in set(analysis.estimates["indicator"])
    for method, indicator, age in (
        ("seg_cumulated", "completeness", ""),
        ("completeness_regression", "completeness", ""),
        ("life_table_from_deaths", "e", 5),
        ("preston_bennett", "e", 10),
    ):
        assert figure(analysis, method, indicator, age=age) == pytest.approx(figure(clean, method, indicator, age=age))


def test_three_censuses_at_odd_intervals_with_deaths_for_some_years():
    tables, _observed = simulated(Scenario(census_years=(1993.25, 2000.5, 2012.75)))
    deaths = tables["deaths"][tables["deaths"]["year"].astype(int) % 3 == 0]
    analysis = run("seg_cumulated", "birth_rate", population=tables["population"], deaths=deaths)
    completeness = figures(analysis, "seg_cumulated", "completeness")
    assert completeness["period"].nunique() == 2
    assert completeness["value"].to_numpy() == pytest.approx([1] * 6, abs=0.02)
    assert "events_filled" in checks_of(analysis, "seg_cumulated")
    births = figures(analysis, "birth_rate", "births_from_deaths").groupby("sex", observed=True)["value"].sum()
    assert births["both"] == pytest.approx(births["female"] + births["male"])


def stable_in_a_model_table(family, level, rate=0.025):
    """Two censuses of a stable population, its birth rate, and its life table."""
    table = model_family(family, "female", 1983).at_level(level)
    fives = table.regrouped(np.arange(0, 111, 5))
    people = fives.Lx * np.exp(-rate * (fives.ages + 2.5))
    counts = 100_000 * np.append(people[:17], people[17:].sum())
    census = TRUTH.tables()["population"].assign(population=np.append(counts, counts * np.exp(10 * rate)))
    return census, 1 / people.sum(), table


@pytest.mark.parametrize(("family", "level"), [("west", 11.3), ("south", 16), ("latin_american", 18)])
def test_the_methods_with_a_model_family_recover_a_population_built_on_it(family, level):
    census, birth_rate, table = stable_in_a_model_table(family, level)
    settings = (
        f'[methods.cumulated_age_match]\nfamily = "{family}"\n'
        f'[methods.preston_integrated]\nfamily = "{family}"\np5 = {table.survivors(5)}'
    )
    analysis = run("cumulated_age_match", "preston_integrated", settings=settings, population=census)
    assert warnings_of(analysis) == set()
    assert figure(analysis, "cumulated_age_match", "level") == pytest.approx(level, abs=0.02)
    assert figure(analysis, "cumulated_age_match", "crude_death_rate") == pytest.approx(birth_rate - 0.025, abs=2e-5)
    # Five-year groups overstate the number reaching each exact age by up to 2%, most of all at 5.
    assert figure(analysis, "preston_integrated", "birth_rate") == pytest.approx(birth_rate, rel=0.015)
    assert figure(analysis, "preston_integrated", "e", age=5) == pytest.approx(table.expectancy(5), abs=0.5)
    assert figures(analysis, "preston_integrated", "reporting_ratio")["value"][:14].to_numpy() == pytest.approx(
        1, abs=0.02
    )


def test_no_level_is_given_where_the_family_has_none():
    settings = "[methods.cumulated_age_match]\nadd_to_growth_rates = 0.03"
    analysis = run("cumulated_age_match", settings=settings, **TRUTH.tables())
    assert analysis.estimates.empty
    assert "outside_model" in checks_of(analysis, "cumulated_age_match")


CHILDREN = """date,age,women,children_born,children_surviving,births_last_year
2010-01-01,15-19,1000,200,185,70
2010-01-01,20-24,900,1100,1000,210
2010-01-01,25-29,800,2000,1800,220
2010-01-01,30-34,700,2600,2300,160
2010-01-01,35-39,600,2800,2440,80
2010-01-01,40-44,500,2700,2300,20
2010-01-01,45-49,400,2300,1920,2
"""


def test_child_mortality_supplies_p5_and_a_model_table_and_says_so():
    analysis = run(*METHODS, "trussell", population=TRUTH.tables()["population"], children=CHILDREN)
    results = {method_run.method.id: method_run.results[0] for method_run in analysis.applied}
    p5 = results["preston_integrated"].choices["p5"]
    assert "Trussell" in language("en")(p5.origin)
    assert 1 - p5.value[0] == pytest.approx(figure(analysis, "trussell", "q5", age=""), abs=0.01)
    assert figure(analysis, "preston_integrated", "survival", age=5) == pytest.approx(p5.value[0])
    assert results["birth_rate"].choices["life_table"].value == "model"
    assert any("Trussell" in language("en")(remark.text.at(0)) for remark in results["birth_rate"].remarks)
    assert figure(analysis, "birth_rate", "birth_rate") == pytest.approx(TRUTH.birth_rate, rel=0.05)
    assert figure(analysis, "net_reproduction", "nrr") == pytest.approx(TRUTH.nrr, rel=0.03)
    assert {
        ("coverage_regression", "model_adult_mortality"),
        ("net_migration", "model_adult_mortality"),
    } <= warnings_of(analysis)


def test_unregistered_births_are_measured_and_do_not_touch_net_reproduction(clean):
    tables = TRUTH.tables()
    ages = {"15-19": "0-19", "45-49": "45+"}
    births = tables["births"].assign(births=0.8 * 2.05 * tables["births"]["births"]).drop(columns="sex")
    analysis = run(**tables | {"births": births.replace({"mother_age": ages})})
    assert figure(analysis, "birth_rate", "birth_completeness") == pytest.approx(0.8, abs=0.005)
    assert figure(analysis, "net_reproduction", "renewal_sum") == pytest.approx(0.8, abs=0.005)
    assert figure(analysis, "net_reproduction", "tfr") == pytest.approx(figure(clean, "net_reproduction", "tfr"))
    assert {("net_migration", "children_beyond_births"), ("age_reconstruction", "rebuilt_far")} <= warnings_of(analysis)


def test_a_life_table_of_survivors_that_stops_at_70_is_closed_by_a_model():
    tables = TRUTH.tables()
    analysis = run(**tables | {"life_table": tables["life_table"].drop(columns="Lx")[:15]})
    assert_presentable(analysis)
    assert figure(analysis, "birth_rate", "birth_rate") == pytest.approx(TRUTH.birth_rate, rel=0.01)
    assert figure(analysis, "coverage_regression", "census_coverage_ratio") == pytest.approx(1, abs=0.005)


def test_a_spoiled_table_stops_only_the_methods_that_cannot_do_without_it():
    tables = TRUTH.tables()
    applied = {
        method_run.method.id for method_run in run(**tables | {"deaths": tables["deaths"].assign(deaths=-1)}).applied
    }
    assert {"age_reconstruction", "birth_rate", "preston_bennett"} <= applied
    assert not {"seg_cumulated", "life_table_from_deaths"} & applied


def test_immigrants_make_the_stationary_population_rise():
    census = TRUTH.tables()["population"]
    census.loc[census["age"] == "25-29", "population"] *= 1.2
    assert "stationary_rises" in checks_of(run("preston_bennett", population=census), "preston_bennett")


def test_completeness_that_rises_with_age_is_warned_of():
    tables = TRUTH.tables()
    tables["deaths"]["deaths"] *= np.linspace(0.3, 1, 18)
    assert "ratios_not_level" in checks_of(run("seg_cumulated", **tables), "seg_cumulated")


@pytest.mark.parametrize(
    ("options", "censuses", "applies"),
    [
        ("", False, True),
        ("", True, False),
        ("first = [2000]", True, True),
        ("first = [1999]", False, False),
        ("first = [2010]\nsecond = [2000]", False, False),
    ],
)
def test_two_death_distributions_run_without_censuses_or_on_request(options, censuses, applies):
    tables = {"population": TRUTH.tables()["population"]} if censuses else {}
    settings = f"[methods.{TWO_DEATHS}]\n{options}"
    assert bool(run(TWO_DEATHS, settings=settings, deaths=two_years_of_deaths(TRUTH, 5), **tables).applied) == applies


def test_divorces_without_durations_still_leave_the_length_of_marriage():
    stock = "".join(f"{year}-01-01,{duration},500\n" for year in (2000, 2005) for duration in ("0-4", "5-9", "10+"))
    analysis = run(
        "marital_survival",
        marriages_intact=f"date,duration,marriages\n{stock}",
        marriages="start,end,marriages\n2000-01-01,2004-12-31,500",
        divorces="year,duration,divorces\n2002,0+,10",
    )
    # Stationary: 1,500 marriages intact and 100 weddings a year.
    assert figure(analysis, "marital_survival", "expected_duration") == pytest.approx(15, abs=0.01)
    assert {"divorces_unused", "open_duration_low"} <= checks_of(analysis, "marital_survival")
    assert_presentable(analysis)
