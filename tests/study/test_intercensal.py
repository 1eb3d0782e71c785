"""The rules for gaps, on counts small enough to work by hand."""

import numpy as np
import pytest

from cabalidad.study.intercensal import intercensal, shared_ages
from cabalidad.study.intervals import intervals
from tests.support import study_of

AGES = ("0-4", "5-9", "10+")


def table(header, counts, ages=AGES):
    """`counts` gives the count of every group in each period."""
    return header + "\n" + "".join(f"{when},female,{age},{count}\n" for when, count in counts.items() for age in ages)


def censuses(counts):
    return table("date,sex,age,population", counts)


def deaths(counts):
    return table("year,sex,age,deaths", counts)


LEVEL = censuses({"2000-01-01": 1000, "2010-01-01": 1000})


def intervals_of(**tables):
    (stack,) = study_of(**tables).stacks
    return intervals(stack, "female")


def prepared(**tables):
    (interval,) = intervals_of(**tables)
    died = interval.events("deaths")
    return intercensal(interval, shared_ages([*interval.population, *died]), died, interval.events("migration"))


def test_periods_count_by_their_days_inside_the_interval():
    population = censuses({"2001-10-20": 1000, "2003-03-15": 1000})
    data = prepared(population=population, deaths=deaths({2000: 99, 2001: 10, 2002: 20, 2003: 30, 2004: 99}))
    assert data.deaths[0] == pytest.approx(10 * 73 / 365 + 20 + 30 * 73 / 365)


def test_rates_are_interpolated_between_periods_and_held_beyond_them():
    data = prepared(population=LEVEL, deaths=deaths({2002: 10, 2006: 30}))
    assert data.deaths[0] == pytest.approx(sum([10, 10, 10, 15, 20, 25, 30, 30, 30, 30]), rel=0.002)


def test_filled_deaths_grow_with_the_population():
    data = prepared(population=censuses({"2000-01-01": 1000, "2010-01-01": 2000}), deaths=deaths({2000: 10}))
    assert data.person_years[0] == pytest.approx(10 * 1000 / np.log(2), rel=0.001)
    assert data.deaths[0] == pytest.approx(10 * (2 - 1) / (2**0.1 - 1), rel=0.003)


def test_only_the_nearest_deaths_outside_the_interval_are_used():
    (interval,) = intervals_of(population=LEVEL, deaths=deaths(dict.fromkeys([1990, 2004, 2011, 2012], 10)))
    assert [series.period.label for series in interval.events("deaths")] == ["2004", "2011"]


def test_a_year_inside_a_longer_period_is_not_counted_twice():
    given = table("start,end,sex,age,deaths", {"2000-01-01,2009-12-31": 100, "2004-01-01,2004-12-31": 10})
    assert prepared(population=LEVEL, deaths=given).deaths[0] == pytest.approx(100)


def test_a_year_without_ages_is_filled_like_a_missing_one():
    data = prepared(population=LEVEL, deaths=deaths({2003: 10}) + "2004,female,0+,500\n")
    assert data.deaths[0] == pytest.approx(100, rel=0.002)


def test_counts_under_a_year_apart_or_without_ages_make_no_pair():
    population = censuses(dict.fromkeys(["2000-01-01", "2000-06-01", "2010-01-01"], 1000)) + "2005-01-01,female,0+,9\n"
    assert [interval.period.label for interval in intervals_of(population=population)] == ["2000-06-01/2010-01-01"]


def test_migrants_keep_their_total_whatever_their_groups():
    rows = {"0-9": 60, "10-14": -50, "20-24": -10, "unknown": 12}
    migration = "start,end,sex,age,net_migrants\n" + "".join(
        f"2000-01-01,2009-12-31,female,{age},{count}\n" for age, count in {**rows, "15-19": 0}.items()
    )
    assert prepared(population=LEVEL, migration=migration).migrants[0] == pytest.approx([33, 33, -54])


def test_births_are_totalled_over_the_interval():
    (interval,) = intervals_of(population=LEVEL, births="year,sex,births\n2001,female,50\n")
    data = intercensal(interval, shared_ages(interval.population))
    assert data.total_of_all_ages(interval.events("births")) == pytest.approx(500, rel=0.002)
