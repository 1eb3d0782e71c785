"""Every method against the truth of a projected population.

known_errors.csv holds the errors (estimate less truth) that a separate implementation of the same formulas left on the
same population: in years for life expectancies, per 1,000 for migration, and otherwise in per cent. They come from
discretization alone, except in the last column, where the second census is 3% short. We allow half as much again.
"""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from cabalidad.demography.variable_r.flows import state_table
from cabalidad.demography.variable_r.growth import Growth, reaching_exact_ages
from cabalidad.demography.variable_r.integrated import preston_integrated
from cabalidad.demography.variable_r.mortality import match_cumulated_share, preston_bennett, years_in_state
from cabalidad.study.ages import Ages
from tests.methods.variable_r.projection import (
    MIDDLES,
    OPEN_AGE,
    PER_YEAR,
    decade,
    grouped,
    standard_odds,
    standard_years,
)
from tests.support import analysis_of, figure, study_of

KNOWN = pd.read_csv(Path(__file__).with_name("known_errors.csv"), index_col="error")
PLAIN = "censuses smooth 5"
WORST_RATES = {"exact smooth 1": 0.3, "exact smooth 5": 0.6, "censuses smooth 1": 4.2, PLAIN: 1.6}
"""With emigration: the known error of the worst group's migration rate, per 1,000."""
THROUGH_THE_STUDY = (
    "age_reconstruction",
    "preston_bennett",
    "birth_rate",
    "seg_cumulated",
    "completeness_regression",
    "coverage_regression",
    "joint_regression",
    "life_table_from_deaths",
    "net_reproduction",
    "net_migration",
)


def percent(estimate, truth):
    return 100 * (np.asarray(estimate) / truth - 1)


def worst(errors):
    errors = np.asarray(errors)
    return errors[abs(errors).argmax()]


def setting(name):
    source, fertility, width, *extra = name.split()
    truth = decade(fertility == "waves", "emigration" in extra)
    return truth, int(width), source == "exact", 0.97 if "short" in extra else 1.0


@cache
def estimates(width, completeness):
    """All the settings of one width are the areas of one study. They share their mortality, and so e(85)."""
    names = [*KNOWN.columns, *(f"{name} emigration" for name in WORST_RATES)] if completeness == 1 else [PLAIN]
    tables = {}
    for name in (name for name in names if setting(name)[1] == width):
        truth, *shape = setting(name)
        for kind, table in truth.tables(*shape, completeness).items():
            tables.setdefault(kind, []).append(table.assign(area=name))
    common = f"group_width = {width}\nopen_e = {decade(False, False).e(OPEN_AGE)}\n"
    extra = {"birth_rate": f"completeness = {completeness}\n"}
    settings = "".join(f"[methods.{name}]\n{common}{extra.get(name, '')}" for name in THROUGH_THE_STUDY)
    study = study_of(settings, **{kind: pd.concat(parts) for kind, parts in tables.items()})
    rows = analysis_of(study, *THROUGH_THE_STUDY).estimates.itertuples()
    return {(row.area, row.method, row.indicator, row.age): row.value for row in rows}


def study_errors(name, completeness=1.0):
    truth, width, _exact, coverage = setting(name)
    values = estimates(width, completeness)

    def one(method, indicator, age=""):
        return values[name, method, indicator, str(age)]

    def by_group(method, indicator, first, end):
        return np.array([one(method, indicator, label) for label in Ages.cut_at(range(first, end, width), end).labels])

    def gap(form, first, end):
        return 100 * worst(by_group("age_reconstruction", f"relative_error_{form}", first, end))

    young = 70 // width
    emigrants, people = grouped(truth.emigrants, width)[:young], grouped(truth.person_years, width)[:young]
    b, mean_coverage = truth.birth_rate, np.sqrt(coverage)
    return {
        "forward_worst": gap("forward", 0, 75),
        "backward_worst": gap("backward", 5, 75),
        "backward_first": gap("backward", 0, width),
        "from_births_worst": gap("from_births", 5, 60),
        "share_worst": gap("share", 0, 75),
        "bennett_e5": one("preston_bennett", "e", 5) - truth.e(5),
        "bennett_worst": worst([one("preston_bennett", "e", age) - truth.e(age) for age in range(10, 55, 5)]),
        "bennett_e0": one("preston_bennett", "e", 0) - truth.e(0),
        "birth_rate": percent(one("birth_rate", "birth_rate"), b),
        "birth_rate_from_deaths": percent(one("birth_rate", "birth_rate_from_deaths"), b),
        "cumulated_median": percent(one("seg_cumulated", "completeness"), completeness),
        "cumulated_worst": worst(
            percent([one("seg_cumulated", "ratio", age) for age in range(5, 65, 5)], completeness)
        ),
        "regression_completeness": percent(one("completeness_regression", "completeness"), completeness),
        "regression_birth_rate": percent(one("completeness_regression", "birth_rate"), b),
        "coverage_ratio": percent(one("coverage_regression", "census_coverage_ratio"), coverage),
        "coverage_birth_rate": percent(one("coverage_regression", "birth_rate"), b),
        "joint_completeness": percent(one("joint_regression", "completeness"), completeness / mean_coverage),
        "joint_coverage": percent(one("joint_regression", "census_coverage_ratio"), coverage),
        "joint_birth_rate": percent(one("joint_regression", "birth_rate"), b),
        "deaths_e0": one("life_table_from_deaths", "e", 0) - truth.e(0),
        "deaths_e5": one("life_table_from_deaths", "e", 5) - truth.e(5),
        "nrr": percent(one("net_reproduction", "nrr"), truth.nrr),
        "grr_from_mean_age": percent(one("net_reproduction", "grr_from_mean_age"), truth.grr),
        "grr": percent(one("net_reproduction", "grr"), truth.grr),
        "renewal_sum": percent(one("net_reproduction", "renewal_sum"), 1),
        "migration_worst": 1000 * worst(by_group("net_migration", "net_migration_rate", 0, 70) + emigrants / people),
        "migration_overall": 1000 * (one("net_migration", "net_migration_rate") + emigrants.sum() / people.sum()),
    }


def library_errors(truth, width, exact, coverage=1.0):
    """What a study cannot ask for: the population's own standard as the model family."""
    growth, people = truth.growth(width, exact, coverage)
    growth = Growth(growth.rates + grouped(truth.emigrants, width) / people, width, growth.open_e)
    e = preston_bennett(growth, people, "population")

    family = standard_years(np.geomspace(4, 0.2, 150), width)
    e0, matched_rate = match_cumulated_share(growth, people, 35, family.sum(axis=-1), family)

    ages, p5 = np.arange(5, 81, width), truth.p(5)
    reaching = reaching_exact_ages(people[:-1], width)[5 // width - 1 :][: len(ages)] / people.sum()
    odds = standard_odds(ages) / standard_odds(5) * (1 / p5 - 1)
    with_p5, without = (
        preston_integrated(growth, reaching, (1 + odds) * p5 - 1, p5),
        preston_integrated(growth, reaching, odds),
    )
    child_odds = standard_odds(np.arange(1, 5)) / standard_odds(5)
    last = 80 // width
    pooled_rate = (growth.rates * people)[last:].sum() / people[last:].sum()
    to_80 = Growth(np.append(growth.rates[:last], pooled_rate), width, truth.e(80))
    fitted = to_80.per_birth(with_p5.table_years(truth.e(80), child_odds))
    true_people = grouped(truth.person_years, width)
    return {
        "bennett_population_radix": worst([e[age // width] - truth.e(age) for age in range(10, 55, 5)]),
        "match_e0": e0 - truth.e(0),
        "match_birth_rate": percent(matched_rate, truth.birth_rate),
        "integrated_birth_rate": percent(with_p5.birth_rate, truth.birth_rate),
        "integrated_e5": with_p5.e5(truth.e(80)) - truth.e(5),
        "integrated_share_worst": worst(
            percent(fitted[: 75 // width] / fitted.sum(), true_people[: 75 // width] / true_people.sum())
        ),
        "integrated_no_p5_birth_rate": percent(without.birth_rate, truth.birth_rate),
        "integrated_no_p5_e0": without.table_years(truth.e(80), child_odds).sum() - truth.e(0),
    }


@cache
def errors_of(name):
    return pd.Series(study_errors(name) | library_errors(*setting(name)), dtype=float)[KNOWN.index]


@pytest.mark.parametrize("column", KNOWN.columns)
def test_every_method_recovers_the_truth(column):
    found = pd.DataFrame({"found": errors_of(column), "known": KNOWN[column]})
    within = abs(found["found"]) <= np.maximum(1.5 * abs(found["known"]), 0.05)
    assert within.all(), found[~within]


def test_a_short_second_census_biases_each_figure_as_it_is_known_to():
    known = KNOWN["censuses smooth 5 short"]
    large = abs(known) > 1
    assert errors_of(known.name)[large].to_numpy() == pytest.approx(known[large].to_numpy(), rel=0.1)


@pytest.mark.parametrize(("column", "worst_rate"), WORST_RATES.items())
def test_recorded_emigration_does_no_harm_and_is_itself_recovered(column, worst_rate):
    errors = errors_of(f"{column} emigration")
    assert (abs(errors - errors_of(column)).drop("migration_worst") <= 0.5).all()
    assert abs(errors["migration_worst"]) <= 1.5 * worst_rate
    assert abs(errors["migration_overall"]) <= 1.5 * 0.04


def test_unrecorded_emigration_reads_as_mortality():
    truth = decade(False, True)
    study = study_of("[methods.preston_bennett]\nmigration = false", **truth.tables())
    e5 = figure(analysis_of(study, "preston_bennett"), "preston_bennett", "e", age=5)
    assert e5 - truth.e(5) == pytest.approx(-7, abs=1)


def test_registering_70_per_cent_of_deaths_changes_no_relative_error():
    unchanged = KNOWN.index[KNOWN.index.str.match("cumulated|regression|joint|deaths|birth_rate")]
    partial = pd.Series(study_errors(PLAIN, completeness=0.7))[unchanged]
    assert partial.to_numpy() == pytest.approx(errors_of(PLAIN)[unchanged].to_numpy(), abs=1e-9)


@pytest.mark.parametrize(("width", "exact", "error"), [(1, True, 0.05), (5, False, 1.5 * 0.23)])
def test_the_years_of_working_life_are_recovered(width, exact, error):
    truth = decade(False, False)
    growth, people = truth.growth(width, exact)
    working = 1 / (1 + np.exp(-(MIDDLES - 18) / 2)) / (1 + np.exp((MIDDLES - 62) / 4))
    shares = grouped(working * truth.person_years, width) / grouped(truth.person_years, width)
    assert abs(percent(years_in_state(growth, people, truth.births, shares), working @ truth.years)) <= error


def two_years_of_deaths(truth, width):
    """The deaths that the decade's rates give in the populations at its two ends."""
    labels, rates = Ages.cut_at(range(0, OPEN_AGE + 1, width)).labels, truth.deaths / truth.person_years
    return pd.concat(
        pd.DataFrame({"year": year, "sex": "female", "age": labels, "deaths": grouped(people * rates, width)})
        for year, people in ((2000, truth.first), (2010, truth.second))
    )


@pytest.mark.parametrize(("width", "e0_error", "births_error"), [(1, 0.09, 0.2), (5, 0.02, 0.15)])
def test_two_death_distributions_recover_constant_mortality(width, e0_error, births_error):
    truth, method = decade(falling_mortality=False), "two_death_distributions"
    settings = f"[methods.{method}]\ngroup_width = {width}\nopen_e = {truth.e(OPEN_AGE)}"
    analysis = analysis_of(study_of(settings, deaths=two_years_of_deaths(truth, width)), method)
    assert figure(analysis, method, "e", age=0) == pytest.approx(truth.e(0), abs=max(0.05, 1.5 * e0_error))
    assert figure(analysis, method, "births") == pytest.approx(truth.births, rel=1.5 * births_error / 100)
    assert figure(analysis, method, "birth_rate") == pytest.approx(truth.birth_rate, rel=0.005)


@cache
def marriages(waves):
    """Weddings grow by 2% a year and divorce triples in 50 years. By twentieth of a year of duration."""
    step, duration = 1 / PER_YEAR, MIDDLES[: 80 * PER_YEAR]
    pattern, widowhood = 0.005 * duration * np.exp(-duration / 7), 0.003 * np.exp(0.075 * duration)
    stock, lived, divorced, weddings = np.zeros_like(duration), 0, 0, 0
    for count in range(-80 * PER_YEAR, 10 * PER_YEAR):
        time = (count + 0.5) * step
        divorce = 1.4 * pattern * 3 ** (time / 50)
        half = np.exp(-(divorce + widowhood) * step / 2)
        new = 1000 * step * np.exp(0.02 * time) * (1 + waves * 0.15 * np.sin(2 * np.pi * time / 22))
        later = np.append(new, (stock * half)[:-1]) * half
        if count == 0:
            first = stock
        if count >= 0:
            lived, weddings = lived + step * (stock + later) / 2, weddings + new
            divorced = divorced + divorce * step * (stock + later) / 2
        stock = later
    leaving = (divorced / lived + widowhood) * step
    lasting = step * np.exp(leaving / 2 - np.cumsum(leaving))
    return (first, stock, lived, divorced), weddings, lasting.sum(), lasting @ (divorced / lived)


@pytest.mark.parametrize("width", [1, 5])
@pytest.mark.parametrize("waves", [False, True])
def test_the_length_of_marriage_and_the_chance_of_divorce_are_recovered(waves, width):
    cells, weddings, true_duration, true_divorce = marriages(waves)
    starts = np.arange(0, 51, width)
    first, second, lived, divorced = (np.add.reduceat(cell, starts * PER_YEAR) for cell in cells)
    exact = state_table(Growth((second - first) / lived, width, 5 / 0.75), lived, weddings, divorced)
    labels, period = Ages.cut_at(starts).labels, {"start": "2000-01-01", "end": "2009-12-31"}
    study = study_of(
        marriages_intact=pd.concat(
            pd.DataFrame({"date": date, "duration": labels, "marriages": counts})
            for date, counts in (("2000-01-01", first), ("2010-01-01", second))
        ),
        marriages=pd.DataFrame([period | {"marriages": weddings}]),
        divorces=pd.DataFrame(period | {"duration": labels, "divorces": divorced}),
    )
    analysis = analysis_of(study, "marital_survival")
    counted = [figure(analysis, "marital_survival", name) for name in ("expected_duration", "divorce_probability")]
    assert exact.expected_duration == pytest.approx(true_duration, abs=1.5 * 0.07)
    assert exact.exit_probability == pytest.approx(true_divorce, abs=1.5 * 0.001)
    # Under waves, two counts ten years apart misjudge the years lived in between: the error measured is 0.15.
    assert counted[0] == pytest.approx(true_duration, abs=0.2 if waves else 1.5 * 0.07)
    assert counted[1] == pytest.approx(true_divorce, abs=1.5 * 0.001)
