"""The sentences that set figures against each other. The figures are invented, so the words follow by inspection."""

from types import SimpleNamespace

import numpy as np
import pytest

from cabalidad.methods.framework.headlines import BIRTH_COMPLETENESS, COMPLETENESS, E0, E5, Q1, Q5, Q15_60
from cabalidad.publishing.technical import prose
from cabalidad.synthesis.estimate_arrays import BY_METHOD, CONSENSUS, ESTIMATED, RECOMMENDED, REGISTERED
from cabalidad.synthesis.verdict import Verdict
from tests.support import english

METHODS = SimpleNamespace(methods=[SimpleNamespace(title=letter) for letter in "PQRST"])


def table(values, kind=CONSENSUS, **fields):
    usual = {"sex": "female", "round": 2010, "start": 2000, "end": 2010, "basis": ESTIMATED, "lower": np.nan}
    rows = np.zeros(len(values), kind)
    for name, column in {**usual, "value": values, **fields}.items():
        rows[name] = column
    return rows


def two_rounds(earlier, later, **fields):
    """The later round comes first, so that the order of the rows cannot stand in for that of time."""
    return np.concatenate([table(later, **fields), table(earlier, round=2000, start=1990, end=2000, **fields)])


def by_method(values, **fields):
    return table(values, BY_METHOD, method=range(len(values)), **fields)


@pytest.mark.parametrize(
    ("female", "male", "said"),
    [
        (71.3, 66.1, "Females live 5.2 years longer than males."),
        (66.1, 68.4, "Males live 2.3 years longer than females, which is rare and may be a fault of the data."),
        (70.5, 70.0, "Females live 0.5 years longer than males."),
        (70.4, 70.0, "The two sexes differ by less than half a year."),
        (70.0, 70.4, "The two sexes differ by less than half a year."),
        (71.34, 66.06, "Females live 5.2 years longer than males."),  # The reader sees 71.3 and 66.1.
    ],
)
def test_the_sex_that_lives_longer_is_named_with_its_lead_in_the_last_round(female, male, said):
    assert english(prose.meaning(E0, two_rounds([50, 60], [male, female], sex=["male", "female"]))) == said


def test_no_lead_is_claimed_from_a_doubtful_figure_or_from_another_indicator():
    sexes = ["female", "male"]
    assert prose.meaning(E0, table([71, 66], sex=sexes, doubtful=[False, True])) is None
    assert prose.meaning(Q15_60, table([0.1, 0.9], sex=sexes)) is None


@pytest.mark.parametrize(
    ("completeness", "missing", "factor", "unsafe"),
    [(0.7, 30, "1.43", False), (0.51, 49, "1.96", False), (0.49, 51, "2.04", True), (0.2, 80, "5.00", True)],
)
def test_the_deaths_that_go_unregistered_are_the_rest_of_the_hundred(completeness, missing, factor, unsafe):
    verdict = Verdict("", "both", "incomplete", completeness=(completeness, completeness - 0.1, completeness + 0.05))
    assert english(prose.consequence(verdict)) == (
        f"About {missing} of every 100 adult deaths thus go unregistered, and the registered rates must be "
        f"multiplied by {factor}." + " So large a correction is itself unsafe." * unsafe
    )


@pytest.mark.parametrize("kind", ["complete", "not_measurable"])
def test_no_correction_is_asked_for_without_a_shortfall(kind):
    assert prose.consequence(Verdict("", "both", kind, completeness=(0.97, 0.9, 1.04))) is None


@pytest.mark.parametrize(
    ("headline", "value", "said"),
    [
        (COMPLETENESS, 0.714, "The completeness of adult death registration is estimated at 71%"),
        (BIRTH_COMPLETENESS, 0.926, "The completeness of birth registration is estimated at 93%"),
        (E0, 63.24, "Life expectancy at birth is put at 63.2 years"),
        (E5, 64.87, "Life expectancy at age 5 is put at 64.9 years"),
        (Q1, 0.0412, "Deaths before age one, per 1,000 births, come to 41.2"),
        (Q5, 0.0567, "Deaths before age five, per 1,000 births, come to 56.7"),
        (Q15_60, 0.2184, "Deaths before age 60, per 1,000 people who reach 15, come to 218"),
    ],
)
def test_each_indicator_is_stated_in_its_own_words_and_unit_for_the_last_round(headline, value, said):
    best = two_rounds([value / 2], [value], sex="both")
    assert english(prose.statement(headline, best)) == f"{said} (data of 2000–2010)."
    assert english(prose.statement(headline, best, "2000–2010")) == f"{said}."


def test_an_uncorrected_life_expectancy_is_not_called_an_estimate():
    said = prose.statement(E5, table([64.9], basis=REGISTERED), "2000–2010")
    assert english(said) == "Life expectancy at age 5: 64.9 years for females."


def test_each_sex_keeps_its_own_figure_and_its_own_doubt():
    best = table([0.75, 0.81, 0.69], sex=["both", "male", "female"], doubtful=[False, True, False])
    assert english(prose.by_sex(COMPLETENESS, best)) == "69% for females, 81%† for males and 75% for both sexes"


def test_medians_of_different_methods_are_not_set_side_by_side():
    best = table([0.69, 0.81, 0.9], sex=["female", "male", "both"], methods=[2, 2, 3])
    assert english(prose.statement(COMPLETENESS, best)).endswith("estimated at 90% (data of 2000–2010).")


def test_an_interval_runs_upwards_and_is_that_of_the_sex_named():
    best = table([60, 65], sex=["male", "female"], lower=[58.1, 63.2], upper=[61.3, 67.4])
    assert english(prose.interval(E0, best)) == "For females, the 90% interval runs from 63.2 to 67.4 years."
    shares = table([0.7], sex="both", lower=0.62, upper=0.79)
    assert english(prose.interval(COMPLETENESS, shares)) == "For both sexes, the 90% interval runs from 62% to 79%."
    assert prose.interval(E0, table([60])) is None
    assert english(prose.span_between(Q5, 0.0412, 0.0567)) == "41.2–56.7"


def test_the_lowest_and_the_highest_estimate_are_credited_to_their_methods():
    estimates = by_method([0.72, 0.75, 0.2, 0.68, 1.4], doubtful=[False, False, True, False, True])
    assert english(prose.agreement(METHODS, COMPLETENESS, estimates)) == (
        "For females, 3 estimates run from 68%, by “S”, to 75%, by “Q”. Another 2 are left out as doubtful. "
        "The methods that are not in doubt agree only roughly."
    )


def test_doubtful_estimates_are_compared_when_fewer_than_two_are_sound():
    said = prose.agreement(METHODS, E0, by_method([61, 60], doubtful=[True, False], sex="male"))
    assert english(said) == (
        "For males, 2 estimates run from 60.0 years, by “Q”, to 61.0† years, by “P”. The methods agree closely."
    )


def test_agreement_is_not_graded_when_every_estimate_is_doubtful():
    said = prose.agreement(METHODS, E0, by_method([61, 60], doubtful=True), sex_known=True)
    assert english(said) == (
        "The 2 estimates compared run from 60.0† years, by “Q”, to 61.0† years, by “P”. All of them are doubtful, so "
        "little can be read into how far they agree."
    )


def test_estimates_that_print_alike_are_given_no_range():
    said = prose.agreement(METHODS, COMPLETENESS, by_method([0.701, 0.699, 0.703]))
    assert english(said) == "For females, 3 estimates round to the same figure. The methods agree closely."


@pytest.mark.parametrize(
    ("headline", "median", "close", "rough"),
    [
        (E0, 60, 0.03, 0.08),
        (COMPLETENESS, 0.6, 0.06, 0.15),
        (BIRTH_COMPLETENESS, 0.8, 0.06, 0.15),
        (Q5, 0.05, 0.1, 0.25),
    ],
)
def test_agreement_is_graded_by_the_range_over_the_median(headline, median, close, rough):
    """The limits are the project's own conventions. Each is tried from both sides."""
    grades = {
        0.98 * close: "agree closely.",
        1.02 * close: "agree only roughly.",
        0.98 * rough: "agree only roughly.",
        1.02 * rough: "disagree, a sign that the data break some of their assumptions.",
    }
    for spread, grade in grades.items():
        estimates = by_method(median * np.array([1, 1 + spread / 2, 1 - spread / 2]))
        assert english(prose.verdict(headline, estimates)) == f"The methods {grade}"


def test_a_trend_runs_from_the_first_round_to_the_last():
    years = np.array([2010, 1990, 2000])
    best = table([0.9, 0.6, 0.95], round=years, start=years - 10, end=years, doubtful=[False, True, False])
    assert english(prose.trend(COMPLETENESS, best)) == (
        "For females it was 60%† with the data of 1980–1990, and 90% with those of 2000–2010."
    )


def across(headline, values, unmeasurable=(), areas=None, **fields):
    """The areas are A, B, C and so on. Each also has an earlier round, with half its figure."""
    context = SimpleNamespace(comparison=SimpleNamespace(areas="ABCDEFGH"[: areas or len(values)]))
    context.unmeasurable = list(unmeasurable)
    best = two_rounds(np.array(values) / 2, values, area=range(len(values)), **fields)
    return english(prose.across_areas(context, headline, best))


SHARES = [0.8, 0.3, 0.95, 0.6, 0.72, 1.3, 0.66]
CASE = "(females, 2000–2010)"


def test_each_of_a_few_areas_keeps_its_own_figure():
    assert across(Q5, [0.05, 0.02, 0.04], doubtful=[False, True, False]) == (
        f"Under-five mortality, per 1,000 {CASE}: 50.0 in A, 20.0† in B and 40.0 in C."
    )


@pytest.mark.parametrize(
    ("headline", "times", "said"),
    [
        (COMPLETENESS, 1, f"registration runs from 30% in B to 130% in F {CASE}. The median of 7 areas is 72%."),
        (E0, 50, f"birth runs from 15.0 years in B to 65.0 years in F {CASE}. The median of 7 areas is 36.0 years."),
        (Q5, 0.1, f"per 1,000 {CASE}: from 30.0 in B to 130.0 in F. The median of 7 areas is 72.0."),
    ],
)
def test_many_areas_run_from_the_lowest_to_the_highest(headline, times, said):
    assert across(headline, times * np.array(SHARES)).endswith(said)


@pytest.mark.parametrize(
    ("doubtful", "fields", "said"),
    [
        (
            [1, 5],
            {},
            f"60% in D to 95% in C {CASE}. The median of 5 areas is 72%. Another 2 areas are left out as doubtful.",
        ),
        (
            [0, 1, 2, 5],
            {},
            f"30%† in B to 130%† in F {CASE}. The median of 7 areas is 72%. The figures of 4 areas are doubtful.",
        ),
        (range(7), {}, f"30%† in B to 130%† in F {CASE}. The median of 7 areas is 72%. All the figures are doubtful."),
        (
            [1, 5],
            {"basis": RECOMMENDED, "unmeasurable": [5]},
            f"30%† in B to 95% in C {CASE}. The median of 6 areas is 69%. One area is left out as doubtful. "
            "The figure of 1 area is doubtful.",
        ),
    ],
)
def test_doubtful_areas_are_counted_whether_left_out_or_kept(doubtful, fields, said):
    text = across(COMPLETENESS, SHARES, doubtful=np.isin(range(7), doubtful), **fields)
    assert text == f"The completeness of adult death registration runs from {said}"


def test_the_only_area_with_a_figure_is_named():
    assert across(Q5, [0.05], areas=7).endswith(f"{CASE}: 50.0 in A, the only area with a figure.")


def test_areas_whose_periods_differ_are_each_given_their_own():
    best = table([43, 70, 71, 72, 73, 79], area=range(6), start=[1980] + [2000] * 5, end=[1991] + [2010] * 5)
    context = SimpleNamespace(comparison=SimpleNamespace(areas="ABCDEF"), unmeasurable=[])
    assert english(prose.across_areas(context, E0, best)).startswith(
        "Life expectancy at birth runs from 43.0 years in A in 1980–1991 to 79.0 years in F in 2000–2010 (females, the "
        "last period with a figure in each area)."
    )
