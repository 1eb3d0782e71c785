"""The whole and its regions. What is expected is the analysis of the same counts added up with pandas."""

import numpy as np
import pandas as pd
import pytest

from cabalidad.common.language import language
from cabalidad.common.tables import TABLES
from cabalidad.quality.run import check_study
from tests.support import analysis_of, stable_tables, study_of, table_of

WHOLE = 'whole = "All"'
REGIONS = "area,parent\nA,North\nB,North\n"
ACROSS_AREAS = ["direct_standardization", "indirect_standardization"]
LABELS = ["area", "sex", "period", "method", "indicator", "age"]


def random_parts(tables, seed, areas="ABC"):
    """Gives each area a size of its own, and a little noise at each age that leaves proportions possible."""
    random = np.random.default_rng(seed)
    sizes = random.uniform(0.5, 3, len(areas))
    parts = {}
    for name, table in tables.items():
        counts = [column for column in TABLES[name].values if column in table]
        figures = table[counts].replace("", np.nan).astype(float)
        scaled = (figures.mul(size * random.uniform(0.98, 1.02, len(table)), axis=0).round() for size in sizes)
        parts[name] = pd.concat(
            [table.assign(area=area, **own) for area, own in zip(areas, scaled, strict=True)], ignore_index=True
        )
    return parts


def by_hand(parts, areas, name):
    sums = {}
    for table, rows in parts.items():
        counts = [column for column in TABLES[table].values if column in rows]
        labels = [column for column in rows if column not in counts]
        own = rows[rows["area"].isin(list(areas))].assign(area=name)
        sums[table] = own.groupby(labels, sort=False)[counts].sum(min_count=1).reset_index()
    return sums


def estimates(study, areas, *methods):
    rows = analysis_of(study, *methods).estimates
    rows = rows[rows["area"].isin(areas)].astype(dict.fromkeys(rows.select_dtypes("category"), str))
    return rows.sort_values(LABELS).reset_index(drop=True)


def simple_parts(areas="ABC", **changes):
    return random_parts(dict(zip(("population", "deaths"), stable_tables(**changes)[:2], strict=True)), 1, areas)


def series_of(study, area, table, sex="female"):
    """By period: the counts as given, by age."""
    (stack,) = [stack for stack in study.stacks if area in stack.areas]
    row, column = stack.areas.tolist().index(area), TABLES[table].values[0]
    return {
        (series.period.label, series.part): dict(zip(series.ages.labels, series.values[column][row], strict=True))
        for series in stack.series(table, sex)
    }


def said(checked, check, area="All"):
    return [
        language("en")(finding.seen) for finding in checked.findings if (finding.check, finding.area) == (check, area)
    ]


def test_a_sum_is_estimated_as_if_added_by_hand_and_changes_no_part():
    names = [name for name in TABLES if name not in ("life_table", "exposure")]
    tables = {name: table_of("invented", name).query("area == 'Z2'").reset_index(drop=True) for name in names}
    deaths = tables["deaths"]
    unknown = [deaths.query("age == '0'").assign(age="unknown"), deaths.query("sex == 'male'").assign(sex="unknown")]
    tables["deaths"] = pd.concat([deaths, *(rows.assign(deaths="4") for rows in unknown)], ignore_index=True)
    parts = random_parts(tables, seed=2)
    found = estimates(study_of(WHOLE, areas=REGIONS, **parts), ["A", "B", "C", "North", "All"])

    alone = estimates(study_of(**parts), list("ABC"))
    pd.testing.assert_frame_equal(
        found[found["area"].isin(list("ABC"))].reset_index(drop=True), alone, check_exact=True
    )

    sums = [by_hand(parts, "ABC", "All"), by_hand(parts, "AB", "North")]
    expected = estimates(
        study_of(**{name: pd.concat(summed[name] for summed in sums) for name in parts}), ["All", "North"]
    )
    found, expected = (rows[~rows["method"].isin(ACROSS_AREAS)] for rows in (found, expected))
    assert expected["method"].nunique() > 30
    found = found[found["area"].isin(["All", "North"])]
    pd.testing.assert_frame_equal(found.reset_index(drop=True), expected.reset_index(drop=True), rtol=1e-7)


def test_a_given_whole_is_not_added_again_nor_pooled_in_the_standard():
    parts = simple_parts()
    north = by_hand(parts, "AB", "North")
    given = {name: pd.concat([parts[name], north[name]]) for name in parts}
    areas = ["A", "B", "C", "North", "All"]
    found, summed = (
        estimates(study_of(WHOLE, areas=REGIONS, **given_tables), areas, *ACROSS_AREAS)
        for given_tables in (given, parts)
    )
    assert set(found["area"]) == set(areas)
    pd.testing.assert_frame_equal(found, summed)
    # The pooled standard is the whole itself, whose standardized rate is therefore its crude rate.
    rate = found.query("area == 'All' and method == 'direct_standardization' and indicator == 'standardized_rate'")
    assert rate["value"].item() == pytest.approx(
        parts["deaths"]["deaths"].sum() / parts["population"]["population"].sum()
    )


def test_naming_the_whole_as_the_standard_is_the_same_as_pooling():
    settings = (WHOLE, f'{WHOLE}\n[methods.direct_standardization]\nstandard = "All"')
    pooled, named = (
        estimates(study_of(setting, **simple_parts()), ["A"], "direct_standardization") for setting in settings
    )
    assert len(named)
    pd.testing.assert_frame_equal(named, pooled)


def test_a_part_with_the_name_of_the_whole_is_an_error():
    checked = check_study(study_of('whole = "a"', **simple_parts("ABCDEFGHI")))
    assert {finding.severity for finding in checked.findings if finding.check == "whole_differs"} == {"error"}


def of_area_b(rows, year):
    return (rows["area"] == "B") & (rows["year"].astype(int) == year)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda deaths: deaths[~of_area_b(deaths, 1980)],
        lambda deaths: deaths.drop(deaths.index[of_area_b(deaths, 1980)][5]),
        lambda deaths: deaths.assign(deaths=deaths["deaths"].mask(of_area_b(deaths, 1980), 0)),
    ],
    ids=["absent", "with an error", "broken"],
)
def test_a_year_that_one_part_cannot_give_is_not_added(spoil):
    parts = simple_parts(years=(1979, 1980, 1981))
    checked = check_study(study_of(WHOLE, **parts | {"deaths": spoil(parts["deaths"])}))
    assert [period for period, _part in series_of(checked.study, "All", "deaths")] == ["1979", "1981"]
    (reason,) = said(checked, "part_lacking")
    assert reason.endswith(": B.")


def test_censuses_of_different_days_are_not_added():
    parts = simple_parts()
    parts["population"].loc[parts["population"]["area"] == "C", "date"] = "1980-07-03"
    checked = check_study(study_of(WHOLE, areas=REGIONS, **parts))
    assert not series_of(checked.study, "All", "population")
    assert series_of(checked.study, "North", "population")
    assert len(said(checked, "part_lacking")) == 2


def added(table, header, *rows, sex="both"):
    checked = check_study(study_of(WHOLE, **{table: "\n".join([f"area,{header}", *rows])}))
    return checked, series_of(checked.study, "All", table, sex)


def test_different_age_groups_are_added_in_those_that_are_shared():
    rows = ["A,2010,both,0,1", "A,2010,both,1-4,2", "A,2010,both,5-9,-4", "A,2010,both,10+,8"]
    checked, found = added("migration", "year,sex,age,net_migrants", *rows, "B,2010,both,0-4,-16", "B,2010,both,5+,32")
    assert found == {("2010", ""): {"0-4": -13, "5+": 36}}
    assert said(checked, "parts_regrouped")


def test_ages_that_a_part_lacks_are_left_out_with_their_share_of_the_unknown():
    rows = ["A,2010,both,0-4,30", "A,2010,both,5+,10", "A,2010,both,unknown,8", "B,2010,both,5+,100"]
    checked, found = added("deaths", "year,sex,age,deaths", *rows)
    assert found == {("2010", ""): {"5+": 110}}
    assert checked.study.stacks[-1].series("deaths")[0].counts.item() == pytest.approx(112)


def test_both_sexes_are_added_where_only_some_parts_tell_them_apart():
    rows = ["A,2010,both,0+,100", "B,2010,female,0+,20", "B,2010,male,0+,30", "B,2010,unknown,0+,1"]
    checked, found = added("deaths", "year,sex,age,deaths", *rows)
    assert found == {("2010", ""): {"0+": pytest.approx(151)}}
    assert not series_of(checked.study, "All", "deaths", "female")


def test_no_birth_is_lost_where_a_part_leaves_out_an_empty_group_of_mothers():
    rows = ["A,2010,10-14,1", "A,2010,15-19,10", "B,2010,15-19,20", "B,2010,20-24,40"]
    assert added("births", "year,mother_age,births", *rows)[1] == {("2010", ""): {"10-14": 1, "15-19": 30, "20-24": 40}}


def test_a_parity_without_a_row_is_zero_but_an_age_without_any_is_unknown():
    rows = ["A,2010-07-01,20-24,0,5", "A,2010-07-01,20-24,3,1", "A,2010-07-01,25-29,0,2", "B,2010-07-01,20-24,0,7"]
    found = added("parity", "date,age,parity,women", *rows)[1]
    assert found == {("2010-07-01", "0"): {"20-24": 12}, ("2010-07-01", "3"): {"20-24": 1}}


def test_growth_rates_are_weighed_by_person_years():
    rows = ["A,2010,both,0+,1000,0.01", "B,2010,both,0+,3000,0.03"]
    checked, _found = added("exposure", "year,sex,age,person_years,growth_rate", *rows)
    (series,) = checked.study.stacks[-1].series("exposure")
    assert series.values["growth_rate"].item() == pytest.approx((10 + 90) / 4000)


@pytest.mark.parametrize(
    ("table", "header", "rows"),
    [
        ("life_table", "sex,age,mx", ["both,0-4,0.01", "both,5+,0.02"]),
        ("orphanhood", "date,age,respondents,mother_alive", ["2010-07-01,5-9,1000,990", "2010-07-01,10-14,1000,980"]),
    ],
)
def test_rates_and_proportions_are_not_added(table, header, rows):
    checked = check_study(
        study_of(WHOLE, **{table: "\n".join([f"area,{header}", *(f"{a},{r}" for a in "AB" for r in rows)])})
    )
    assert not checked.study.sums.tables
    assert said(checked, "not_added")


def test_a_column_that_a_part_lacks_stays_blank():
    rows = ["A,2010-07-01,5-9,900,890,880", "B,2010-07-01,5-9,700,690,"]
    checked, _found = added("orphanhood", "date,age,respondents,mother_alive,father_alive", *rows)
    (series,) = checked.study.stacks[-1].series("orphanhood")
    assert (series.has("father_alive"), series.values["mother_alive"].item()) == (False, 1580)
    assert "father_alive" in said(checked, "part_lacking")[0]


@pytest.mark.parametrize(("respondents", "warns"), [(900, False), (90_000, True)])
def test_a_part_with_a_far_larger_sample_is_told(respondents, warns):
    rows = "".join(
        f"{area},1980-07-02,5-9,{count},800\n" for area, count in zip("ABC", (900, 900, respondents), strict=True)
    )
    population = pd.concat(stable_tables()[0].assign(area=area) for area in "ABC")
    study = study_of(WHOLE, population=population, orphanhood="area,date,age,respondents,mother_alive\n" + rows)
    assert bool(said(check_study(study), "unequal_samples")) == warns


def test_wrong_counts_in_a_large_part_cast_doubt_on_the_sum():
    parts = simple_parts()
    assert "doubtful" not in set(estimates(study_of(WHOLE, **parts), ["All"], "death_rates")["status"])
    deaths = parts["deaths"]
    deaths["deaths"] = deaths["deaths"].mask(deaths["area"] == "C", deaths["deaths"] / 1000)
    assert "doubtful" in set(estimates(study_of(WHOLE, **parts), ["All"], "death_rates")["status"])


@pytest.mark.parametrize("area", ["A", "North", "All"])
def test_one_area_alone_has_the_estimates_that_it_has_among_the_others(area):
    study = study_of(WHOLE, areas=REGIONS, **simple_parts())
    alone = study.of_areas([area])
    assert alone.areas == [area]
    found = estimates(alone, study.areas, "growth_balance")
    assert len(found)
    pd.testing.assert_frame_equal(found, estimates(study, [area], "growth_balance"))
