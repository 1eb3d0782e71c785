"""Tables as offices have them. Unless a test says otherwise, the expected figure is the simulation's truth."""

import pandas as pd
import pytest

from cabalidad.common.language import language
from cabalidad.methods.framework.exhibits import Comment, Worksheet
from cabalidad.study.ages import Ages
from cabalidad.study.simulated.registers import SINGLE
from tests.methods.two_census.populations import (
    STANDARD,
    TRUE_COMPLETENESS,
    WITH_DEATHS,
    completeness,
    regrouped,
    run,
    women,
)
from tests.support import checks_of, english, figure, figures


def near_truth(error, methods=WITH_DEATHS):
    return pytest.approx(dict.fromkeys(methods, TRUE_COMPLETENESS), abs=error)


def with_deaths_of(*years, **scenario):
    tables, _observed = women(yearly=True, **scenario)
    return {**tables, "deaths": tables["deaths"][tables["deaths"]["year"].isin(years)]}


@pytest.mark.parametrize("years", [(2000, 2010), (2001, 2002, 2005, 2009), (2003, 2004, 2005, 2006, 2007)])
def test_deaths_of_some_years_are_filled_with_a_note(years):
    analysis = run(with_deaths_of(*years))
    assert completeness(analysis) == near_truth(0.015)
    assert checks_of(analysis, "ggb") == {"events_filled"}


def test_deaths_of_one_census_year_work_with_a_caution():
    analysis = run(with_deaths_of(2010, life_expectancy_gain=0))
    assert completeness(analysis) == near_truth(0.015)
    assert checks_of(analysis, "seg") == {"events_filled", "events_sparse"}
    assert set(figures(analysis, "seg", "completeness")["status"]) == {"doubtful"}


def test_open_ages_that_differ_come_down_to_the_lowest():
    tables, _observed = women(yearly=True)
    people, deaths = tables["population"], tables["deaths"]
    early = people["date"] < "2005"
    mixed = {
        "population": pd.concat([regrouped(people[early], Ages.five_years(80)), people[~early]]),
        "deaths": pd.concat(
            [regrouped(deaths.query("year < 2003"), Ages.five_years(75)), deaths.query("year >= 2003")]
        ),
    }
    alike = {name: regrouped(table, Ages.five_years(75)) for name, table in tables.items()}
    found = completeness(run(mixed))
    assert found == pytest.approx(completeness(run(alike)))
    assert found == near_truth(0.015)


def test_single_years_give_what_their_five_year_groups_give():
    tables, _observed = women(ages=SINGLE)
    grouped = {name: regrouped(table, Ages.five_years(100)) for name, table in tables.items()}
    found = completeness(run(tables))
    assert found == pytest.approx(completeness(run(grouped)))
    assert found == near_truth(0.01)


@pytest.mark.parametrize(
    "starts",
    [[0, 1, *range(5, 86, 10)], range(0, 81, 10)],
    ids=["5-14", "0-9"],
)
def test_ten_year_groups_are_split_with_a_note(starts):
    tables, _observed = women()
    methods = (*WITH_DEATHS, "preston_coale", "three_life_tables")
    analysis = run({name: regrouped(table, Ages.cut_at(starts)) for name, table in tables.items()}, *methods)
    assert completeness(analysis) == near_truth(0.015)
    assert all("groups_split" in checks_of(analysis, method) for method in methods)


def test_broader_groups_are_refused_with_the_reason():
    tables, _observed = women()
    analysis = run({**tables, "deaths": regrouped(tables["deaths"], Ages.cut_at([0, 5, 15, 45, 65]))})
    assert analysis.estimates.empty
    assert all("15-44 is too broad" in english(run.lacks[0]) for run in analysis.runs)


def test_migration_in_broad_groups_is_shared_out():
    tables, _observed = women(tables=("population", "deaths", "migration"), migration=-0.005)
    tables["migration"] = regrouped(tables["migration"], Ages.cut_at([0, 15, 30, 45, 65]))
    analysis = run(tables, *STANDARD)
    assert completeness(analysis, STANDARD) == near_truth(0.03, STANDARD)
    assert "migration_spread" in checks_of(analysis, "seg")


def test_seven_years_suit_all_but_the_cohort_methods():
    analysis = run(women(census_years=(2000.5, 2007.5))[0], *WITH_DEATHS, "carrier_hobcraft")
    assert completeness(analysis, STANDARD) == near_truth(0.01, STANDARD)
    refused = {run.method.id for run in analysis.runs if "7.0 years apart" in " ".join(map(english, run.lacks))}
    assert refused == {"forward_projection", "cohort_survival", "carrier_hobcraft"}


def test_three_censuses_give_each_pair_its_own_result():
    tables, observed = women({"coverage": (1, 0.96, 1)}, census_years=(1990.5, 2000.5, 2009.5))
    rows = figures(run(tables, "ggb_seg"), "ggb_seg", "census_coverage_ratio")
    assert [period[:4] + period[10:15] for period in rows["period"]] == ["1990/2000", "2000/2009"]
    assert rows["value"].tolist() == pytest.approx(observed.coverage_ratio[0, :, 0], abs=0.002)


def test_shuffled_rows_give_identical_results():
    tables = with_deaths_of(2000, 2003, 2010)
    shuffled = {name: table.sample(frac=1, random_state=1) for name, table in tables.items()}
    pd.testing.assert_frame_equal(run(shuffled).estimates, run(tables).estimates, check_exact=True)


@pytest.fixture(scope="module")
def small_areas():
    """A town of 20,000 women, and copies of it with ever more zeros."""
    tables, _observed = women(ages=Ages.five_years(100), size=40_000)

    def zeroed(name, where):
        table = tables[name].copy()
        table.loc[table.eval(where), name] = 0.0
        return {**tables, name: table}

    areas = {
        "whole": tables,
        "no_centenarians": zeroed("population", "age == '100+' and date < '2005'"),
        "no_oldest": zeroed("population", "age in ['95-99', '100+']"),
        "hole": zeroed("population", "age == '30-34' and date > '2005'"),
        "new": zeroed("population", "date < '2005'"),
        "no_deaths": zeroed("deaths", "deaths >= 0"),
    }
    together = {name: pd.concat(own[name].assign(area=area) for area, own in areas.items()) for name in tables}
    return tables, run(together, *WITH_DEATHS, "carrier_hobcraft", "preston_coale", "three_life_tables")


def checks_in(analysis, area, method):
    return {finding.check for finding in analysis.findings if (finding.area, finding.method) == (area, method)}


def test_an_empty_old_group_does_not_lose_the_area(small_areas):
    _tables, analysis = small_areas
    for area in ("no_centenarians", "no_oldest"):
        assert completeness(analysis, area=area) == near_truth(0.015)
        assert "empty_groups" in checks_in(analysis, area, "seg")
        assert "empty_groups_matter" not in checks_in(analysis, area, "seg")
    assert "empty_groups_matter" in checks_in(analysis, "hole", "seg")


def test_an_area_without_an_answer_fails_alone(small_areas):
    tables, analysis = small_areas
    assert completeness(analysis, area="whole") == completeness(run(tables))
    for method in WITH_DEATHS:
        assert not {"new", "no_deaths"} & set(figures(analysis, method, "completeness")["area"])
        assert checks_in(analysis, "new", method) == {"no_population"}
        assert len(checks_in(analysis, "no_deaths", method)) == 1


def test_every_area_with_an_answer_has_its_exhibits_in_spanish(small_areas):
    translate, (_tables, analysis) = language("es"), small_areas
    assert all(translate(finding.message) for finding in analysis.findings)
    for result in (result for method_run in analysis.runs for result in method_run.results):
        for area in (~result.failed).nonzero()[0]:
            exhibits = list(result.exhibits(area))
            sheets = [exhibit for exhibit in exhibits if isinstance(exhibit, Worksheet)]
            assert sheets
            assert all(len({len(column.values) for column in sheet.columns}) == 1 for sheet in sheets)
            assert all(
                translate(exhibit.text if isinstance(exhibit, Comment) else exhibit.note or exhibit.title)
                for exhibit in exhibits
            )


def test_person_years_and_growth_rates_stand_in_for_the_censuses():
    tables, _observed = women(census_years=(2000.0, 2010.0))
    people = regrouped(tables["population"], Ages.five_years(85)).pivot(index="age", columns="date")["population"]
    exposure = (
        people.set_axis(["first", "second"], axis=1)
        .eval("growth_rate = log(second / first) / 10\nperson_years = (second - first) / growth_rate")
        .assign(start="2000-01-01", end="2009-12-31", sex="female")
        .reset_index()[["start", "end", "sex", "age", "person_years", "growth_rate"]]
    )
    methods = (*STANDARD, "martin")
    analysis = run({"exposure": exposure, "deaths": tables["deaths"]}, *methods)
    assert completeness(analysis, methods) == near_truth(0.015, methods)
    beside_censuses = run({**tables, "exposure": exposure}, "seg")
    assert figure(beside_censuses, "seg", "completeness") == figure(run(tables, "seg"), "seg", "completeness")
