import pandas as pd
import pytest

from cabalidad.common.age_labels import parse_age
from cabalidad.quality.run import check_study
from cabalidad.study.ages import Ages, common_ages
from cabalidad.study.census_events import around, yearly_mean
from tests.support import study_of


def stacks(**tables):
    return check_study(study_of(**tables)).study.stacks


def test_age_labels():
    assert [parse_age(label) for label in ("7", "5-9", "85+", "9-5", "five")] == [
        (7, 8),
        (5, 10),
        (85, float("inf")),
        None,
        None,
    ]


def test_common_ages_are_those_that_both_can_be_merged_into():
    assert common_ages(Ages.cut_at([0, 1, 5, 10, 15, 20]), Ages.cut_at([0, 5, 15])).labels == ["0-4", "5-14", "15+"]


def test_areas_with_the_same_ages_share_a_stack_and_keep_their_codes():
    rows = "01,0-4,1\n01,5+,2\n02,0-4,3\n02,5+,4\n03,0-9,5\n03,10+,6\n".replace("\n", ",2000-01-01,male\n")
    first, second = stacks(population="area,age,population,date,sex\n" + rows)
    assert (list(first.areas), list(second.areas)) == (["01", "02"], ["03"])
    assert first.series("population", "male")[0].counts.tolist() == [[1, 2], [3, 4]]


def test_unknown_ages_are_prorated_by_sex_and_both_is_their_sum():
    rows = "female,0-4,10\nfemale,5+,30\nfemale,unknown,4\nmale,0,5\nmale,1-4,5\nmale,5+,10\n".replace("\n", ",2000\n")
    (stack,) = stacks(deaths="sex,age,deaths,year\n" + rows)
    (both,) = stack.series("deaths")
    assert both.ages.labels == ["0-4", "5+"]
    assert both.counts[0] == pytest.approx([11 + 10, 33 + 10])


def test_a_given_both_is_kept_as_given():
    (stack,) = stacks(deaths="year,sex,age,deaths\n2000,female,0+,1\n2000,male,0+,2\n2000,both,0+,4\n")
    assert stack.series("deaths")[0].counts.item() == 4


def test_women_are_not_counted_once_per_sex_of_their_children():
    header = "date,sex,age,women,children_born,children_surviving\n"
    (stack,) = stacks(children=header + "2000-01-01,female,20-24,100,50,45\n2000-01-01,male,20-24,100,60,50\n")
    values = stack.series("children")[0].values
    assert (values["women"].item(), values["children_born"].item()) == (100, 110)


@pytest.mark.parametrize(
    ("years", "chosen"),
    [(range(1970, 1980), [1973, 1974, 1975]), ([1975, 1976], [1975]), ([1968, 1978], [1978]), ([1990], [])],
)
def test_a_census_takes_the_three_years_around_it_or_the_nearest(years, chosen):
    deaths = pd.DataFrame({"year": years, "sex": "male", "age": "0+", "deaths": 1})
    (stack,) = stacks(deaths=deaths, population="date,sex,age,population\n1974-06-08,male,0+,9\n")
    found = around(stack.series("population", "male")[0].period, stack.series("deaths", "male"))
    assert [series.period.start.year for series in found] == chosen


def test_counts_over_a_period_become_a_yearly_mean():
    (stack,) = stacks(deaths="start,end,sex,age,deaths\n1973-01-01,1975-12-31,male,0+,30\n")
    assert yearly_mean(stack.series("deaths", "male"), Ages.cut_at([0])).item() == 10
