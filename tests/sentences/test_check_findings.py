"""What a check of the data says that it saw is held against arithmetic on the table in which a fault was planted."""

import pandas as pd
import pytest

from tests.quality.planting import FIRST, SECOND, clean_tables, findings_of, of_check, picked, scaled, swapped
from tests.sentences.patterns import assert_says, fits
from tests.support import analysis_of, english, figure, study_of, table_of

FEMALE_2000, FEMALE_2010 = {"sex": "female", "date": FIRST}, {"sex": "female", "date": SECOND}


def planted(check, table, plant, sex="female", others=()):
    """Gives what the check saw, and a function that adds up a column of the faulty table."""
    rows = plant(clean_tables()[table])
    found = of_check(findings_of(**{name: clean_tables()[name] for name in others}, **{table: rows}), check)
    seen = " ".join(english(finding.seen) for finding in found if sex in (None, finding.sex))
    return seen, lambda column=table, **labels: rows.loc[picked(rows, labels), column].sum()


def to_a_day(count):
    """The censuses are half a day short of ten years apart, and a day's births are 1/1,826 of a five-year group."""
    return pytest.approx(count, rel=1 / 1826)


def test_an_outlying_group_stands_between_its_neighbours_in_order():
    seen, count = planted("age_outlier", "population", scaled("population", 0.1, age="35-39", **FEMALE_2000))
    pattern = "The group 35-39 has {}, between {} and {} in the groups on either side."
    assert_says(seen, pattern, *(count(age=age, **FEMALE_2000) for age in ("35-39", "30-34", "40-44")))


def test_young_children_are_set_against_the_older():
    seen, count = planted("few_young_children", "population", scaled("population", 0.68, date=FIRST, age=["0", "1-4"]))
    young, middle, old = (count(age=age, **FEMALE_2000) for age in (["0", "1-4"], "5-9", "10-14"))
    pattern = "There are {} children aged 0-4 for every 100 aged 5-9, and {} aged 5-9 for every 100 aged 10-14."
    assert_says(seen, pattern, 100 * young / middle, 100 * middle / old)


def test_a_dip_at_age_one_is_noted():
    """The counts are those of Costa Rica in 1973, in Pujol, Moya and Orellana (1979)."""
    census = table_of("costa-rica-1973", "population")
    (found,) = of_check(findings_of(population=census), "few_young_children")
    assert (found.severity, found.age) == ("note", "1")
    assert_says(found.seen, "There are {} children aged 1, between {} aged 0 and {} aged 2.", 43_947, 49_588, 53_019)
    assert not of_check(findings_of(population=census.replace("43947", "50000")), "few_young_children")


@pytest.mark.parametrize(("others", "missed"), [((), True), (("migration",), False)])
def test_migration_is_said_to_be_lacking_only_if_the_study_has_none(others, missed):
    rows = scaled("population", 1.25, date=SECOND, age="25-29")(clean_tables()["population"])
    findings = findings_of(population=rows, **{name: clean_tables()[name] for name in others})
    messages = [english(finding.message) for finding in of_check(findings, "cohort_grows")]
    assert {"no data on migration" in message for message in messages} == {missed}


def test_too_many_old_people_are_those_counted():
    seen, count = planted("too_many_old", "population", scaled("population", 5, date=FIRST, age="85+"))
    assert_says(seen, "There are {} people aged {} and over", count(age="85+", **FEMALE_2000), 85)


def test_a_growing_cohort_has_each_count_at_its_own_census():
    seen, count = planted("cohort_grows", "population", scaled("population", 1.25, date=SECOND, age="25-29"))
    after, before = count(age="25-29", **FEMALE_2010), count(age="15-19", **FEMALE_2000)
    assert_says(
        seen, "The cohort aged 25-29 in {} numbers {}, but numbered {} in {}.", 2010, after, to_a_day(before), 2000
    )


def test_people_lost_between_censuses_are_counted_ten_years_older():
    seen, count = planted("balancing_equation", "population", scaled("population", 0.6, date=SECOND))
    survivors = count(**FEMALE_2010) - count(age=["0", "1-4", "5-9"], **FEMALE_2010)
    assert_says(
        seen,
        "Of the {} people of {}, only {} were counted in {}:",
        count(**FEMALE_2000),
        2000,
        to_a_day(survivors),
        2010,
    )


def test_men_and_women_keep_their_own_counts():
    seen, count = planted("sex_ratio_by_age", "population", scaled("population", 0.6, sex="male", age="20-24"), None)
    men, women = (count(sex=sex, date=FIRST, age="20-24") for sex in ("male", "female"))
    assert_says(seen, "At ages 20-24 there are {} males and {} females;", men, women)
    least, most = map(float, fits(seen, "; {} to {} males per 100 females would be credible.").groups())
    assert 100 * men / women < least < 100 < most


def test_boys_and_girls_keep_their_own_counts():
    seen, count = planted("sex_ratio_at_birth", "births", scaled("births", 0.85, sex="female", year=2005), None)
    assert_says(seen, "Boys born: {}. Girls born: {}.", *(count(sex=sex, year=2005) for sex in ("male", "female")))


def test_swapped_sexes_show_as_too_few_boys_and_too_many_old_men():
    seen, _count = planted("sexes_swapped", "population", swapped, None)
    young, old = map(
        float, fits(seen, "There are {} males per 100 females among children, and {} among the old.").groups()
    )
    assert young < 100 < old


def test_swapped_sexes_show_as_fewer_deaths_of_men():
    seen, _count = planted("sexes_swapped", "deaths", swapped, None)
    men, women = (float(group.replace(",", "")) for group in fits(seen, "{} males died and {} females.").groups())
    assert men < women


def test_a_jump_sets_the_year_against_its_neighbour():
    seen, count = planted("yearly_jump", "deaths", scaled("deaths", 0.5, year=1999))
    pattern = "There are {} a year in 1999, against {} in 2000."
    assert_says(seen, pattern, *(count(sex="female", year=year) for year in (1999, 2000)))


def test_parity_falls_from_the_younger_women_to_the_older():
    seen, count = planted("parity_rises", "children", scaled("children_born children_surviving", 0.6, age="35-39"))
    parities = [
        count("children_born", sex="female", age=age) / count("women", sex="female", age=age)
        for age in ("30-34", "35-39")
    ]
    assert_says(seen, "Mean parity falls from {} at ages 30-34 to {} at 35-39.", *parities)


def test_more_older_women_than_younger():
    seen, count = planted("women_decrease", "children", scaled("women", 1.4, age="30-34"), None, ["population"])
    pattern = "There are {} women aged 30-34, more than the {} aged 25-29."
    assert_says(seen, pattern, *(count("women", sex="female", age=age) for age in ("30-34", "25-29")))


def test_survivors_rise_from_the_younger_age_to_the_older():
    table = "sex,age,lx\nfemale,0,1000\nfemale,1-14,950\nfemale,15-59,970\nfemale,60+,700\n"
    (finding,) = of_check(findings_of(life_table=table), "survivors_rise")
    assert_says(finding.seen, "The column lx rises from {} to {} at age 15-59.", 950, 970)


@pytest.mark.parametrize(("label", "other"), [("age", {"sex": "male"}), ("sex", {"age": "0+"})])
def test_the_unknown_are_a_share_of_all_including_themselves(label, other):
    extra = pd.DataFrame([{"year": 2005, "deaths": 3000, label: "unknown", **other}])
    seen, count = planted(f"unknown_{label}", "deaths", lambda table: pd.concat([table, extra]), None)
    total = count(year=2005, **other) if label == "age" else count(year=2005)
    assert_says(seen, f"Of unknown {label}: {{}}, or {{}}% of the total.", 3000, 100 * 3000 / total)


def test_a_total_that_differs_from_its_parts_is_told_from_their_sum():
    table = "date,sex,age,population\n" + "".join(
        f"{FIRST},{sex},0+,{count}\n" for sex, count in (("female", 5100), ("male", 4900), ("both", 12_000))
    )
    (finding,) = of_check(findings_of(population=table), "both_differs")
    assert_says(finding.seen, "has {} for both sexes, but females and males add up to {}.", 12_000, 10_000)


def test_an_empty_group_is_told_from_the_count_expected():
    seen, count = planted("empty_group", "deaths", scaled("deaths", 0.01, age="85+", year=2005), others=["population"])
    pattern = "The group 85+ has {}, where at least about {} would be expected."
    left = count(sex="female", year=2005, age="85+")
    assert_says(seen, pattern.partition(",")[0] + ",", left)
    assert left < float(fits(seen, pattern)[2]) < 100 * left  # The floor lies below the true count.


def test_impossible_parities_are_counted_in_women_and_in_children():
    """The schema allows a birth every 15 months from age 11, so an eighth child can come before age 20."""
    table = f"date,age,parity,women\n{FIRST},15-19,0,700\n{FIRST},15-19,1,280\n{FIRST},15-19,30,4\n"
    (finding,) = of_check(findings_of(parity=table), "parity_too_high")
    pattern = "Women aged 15-19 with more than {} children: {}. They hold {}% of the children."
    assert_says(finding.seen, pattern, 8, 4, 100 * 120 / 400)


def test_the_check_quotes_the_age_sex_index_of_the_estimates_table():
    census = scaled("population", 1.35, sex="male", age=["10-14", "25-29", "45-49"])(clean_tables()["population"])
    analysis = analysis_of(study_of(population=census[census["date"] == FIRST]), "age_sex_accuracy")
    (finding,) = of_check(analysis.data_findings, "age_sex_accuracy")
    index = figure(analysis, "age_sex_accuracy", "un_index_adjusted")
    assert_says(finding.seen, "adjusted for size, is {} (highly inaccurate).", index)


def test_heaping_names_the_digit_that_attracts():
    """Ages that end in 5 have six times the people: 6 in 15, which is 30 points over a tenth."""
    counts = [6e4 if age % 10 == 5 else 1e4 for age in range(101)]
    census = pd.DataFrame({"date": FIRST, "sex": "both", "age": [*range(100), "100+"], "population": counts})
    (finding,) = of_check(findings_of(population=census), "age_heaping")
    pattern = "ages 23 to {} is {} (very rough) and Myers's is {} out of 90. … given is {}, with {}% in place"
    assert_says(finding.seen, pattern, 62, 500 * 7 / 15, 30, 5, 40)
