"""The other tables of a simulated study: answers given at the last census, and further registers."""

import math

import numpy as np
import pandas as pd

from cabalidad.demography.arrays import Array, divide, log
from cabalidad.demography.simulation import Observed
from cabalidad.demography.simulation.kin import RESPONDENT_AGES, KinReports, kin_reports
from cabalidad.demography.simulation.marriages import simulate_marriages
from cabalidad.demography.simulation.rates import INFANT_SHAPE
from cabalidad.study.ages import Ages
from cabalidad.study.simulated.layout import TWO_SEXES, day_of, grouped, long_table, span_columns, with_labels
from cabalidad.study.simulated.registers import ABRIDGED

_DAYS = Ages.cut_at([0, 1, 7, 28, 91, 182, 274], 365)
_DURATIONS = Ages.five_years(50)
_MOST_CHILDREN = 20
_SIBLINGS_OF_EACH_SEX = 2
_MARRIAGES_PER_PERSON = 0.007


class _Inquiry:
    def __init__(self, observed: Observed, noise: np.random.Generator | None) -> None:
        self.observed, self.history, self.noise = observed, observed.history, noise
        self.census_years = observed.history.scenario.census_years
        self.date = str(day_of(self.census_years[-1]))
        self.people = observed.censuses[:, -1, :, :RESPONDENT_AGES]
        self.kin: KinReports = kin_reports(observed.history)

    def count(self, expected: Array) -> Array:
        return expected if self.noise is None else self.noise.poisson(expected).astype(float)

    def part_of(self, whole: Array, share: Array) -> Array:
        share = np.nan_to_num(share).clip(0, 1)
        return whole * share if self.noise is None else self.noise.binomial(whole.astype(int), share).astype(float)

    def answers(self, ages: Ages, whole: Array, part: Array) -> tuple[Array, Array]:
        """The expected counts of a whole and of its part, by single age, as drawn for age groups."""
        expected = grouped(whole, ages)
        drawn = self.count(expected)
        return drawn, self.part_of(drawn, divide(grouped(part, ages), expected))


def inquiry_tables(
    observed: Observed, noise: np.random.Generator | None = None, childless_unstated: float = 0.0
) -> dict[str, pd.DataFrame]:
    """Every table but those of `register_tables`. `childless_unstated` is the share of childless women left blank."""
    inquiry = _Inquiry(observed, noise)
    at_census = {
        "children": _children(inquiry),
        "parity": _parity(inquiry, childless_unstated),
        "orphanhood": _orphanhood(inquiry),
        "siblings": _siblings(inquiry),
        "widowhood": _widowhood(inquiry),
    }
    return {
        **{name: with_labels(table, date=inquiry.date) for name, table in at_census.items()},
        "infant_deaths": _infant_deaths(inquiry),
        "cohort_deaths": _cohort_deaths(inquiry),
        "exposure": _exposure(inquiry),
        "life_table": _life_table(inquiry),
        **_marriages(inquiry),
    }


def _groups(first: int, end: int) -> Ages:
    return Ages.cut_at(range(first, end, 5), end)


def _children(inquiry: _Inquiry) -> pd.DataFrame:
    ages, kin, women = _groups(15, 50), inquiry.kin, inquiry.people[:, :1]
    born, surviving = inquiry.answers(ages, women * kin.children_born, women * kin.children_surviving)
    return long_table(
        {"sex": TWO_SEXES, "age": ages.labels},
        women=np.broadcast_to(grouped(women, ages), born.shape),
        children_born=born,
        children_surviving=surviving,
        births_last_year=inquiry.count(grouped(women * kin.births_last_year, ages)),
    )


def _parity(inquiry: _Inquiry, childless_unstated: float) -> pd.DataFrame:
    ages, parities = _groups(15, 50), np.arange(_MOST_CHILDREN + 1)
    mean = inquiry.kin.children_born.sum(axis=1)[:, None]
    poisson = np.exp(-mean) * mean ** parities[:, None] / np.array([[float(math.factorial(n))] for n in parities])
    women = grouped(inquiry.people[:, :1] * poisson, ages)
    unstated = women[:, :1] * childless_unstated
    women[:, :1] -= unstated
    counts = np.concatenate([women, unstated], axis=1).transpose(0, 2, 1)
    axes = {"age": ages.labels, "parity": [*map(str, parities), "unknown"]}
    return long_table(axes, women=counts if inquiry.noise is None else counts.round())


def _orphanhood(inquiry: _Inquiry) -> pd.DataFrame:
    ages, people = _groups(5, 55), inquiry.people.sum(axis=1)
    respondents = grouped(people, ages)
    mother, father = (
        inquiry.part_of(respondents, divide(grouped(people * alive, ages), respondents))
        for alive in (inquiry.kin.mother_alive, inquiry.kin.father_alive)
    )
    return long_table({"age": ages.labels}, respondents=respondents, mother_alive=mother, father_alive=father)


def _siblings(inquiry: _Inquiry) -> pd.DataFrame:
    ages, siblings = _groups(15, 50), inquiry.people[:, :1].repeat(2, axis=1) * _SIBLINGS_OF_EACH_SEX
    reached, alive = inquiry.answers(ages, siblings, siblings * inquiry.kin.siblings_alive)
    return long_table({"sex": TWO_SEXES, "age": ages.labels}, reached_15=reached, alive=alive)


def _widowhood(inquiry: _Inquiry) -> pd.DataFrame:
    ages, people, kin = _groups(20, 65), inquiry.people, inquiry.kin
    married, alive = inquiry.answers(ages, people * kin.ever_married, people * kin.first_spouse_alive)
    return long_table({"sex": TWO_SEXES, "age": ages.labels}, ever_married=married, first_spouse_alive=alive)


def _infant_deaths(inquiry: _Inquiry) -> pd.DataFrame:
    deaths = inquiry.observed.deaths[:, -3:, :, 0].sum(axis=-1)
    reached = (np.append(0, _DAYS.ends) / 365) ** INFANT_SHAPE * deaths[..., None]
    by_band = np.diff(reached if inquiry.noise is None else reached.round(), axis=-1)
    return long_table({"year": inquiry.history.years[-3:], "age_days": _DAYS.labels}, deaths=by_band)


def _cohort_deaths(inquiry: _Inquiry) -> pd.DataFrame:
    history, faults = inquiry.history, inquiry.observed.faults
    years = int(inquiry.census_years[-1]) - 1 - np.arange(15)[::-1]
    age = inquiry.census_years[-1] - years - 1  # of those born at mid-year, less the half year in the tabled ages
    below, part = age.astype(int), age % 1
    alive = inquiry.kin.newborn_survival[:, below] * (1 - part) + inquiry.kin.newborn_survival[:, below + 1] * part
    registered = np.reshape(np.multiply(faults.completeness, faults.child_completeness), (-1, 1))
    born = history.births[:, years - history.birth_years[0]].sum(axis=-1)
    return long_table({"birth_year": years}, deaths=inquiry.count(born * (1 - alive) * registered))


def _exposure(inquiry: _Inquiry) -> pd.DataFrame:
    ages, (start, end) = Ages.five_years(85), inquiry.census_years[-2:]
    first, second = (grouped(inquiry.observed.censuses[:, census], ages) for census in (-2, -1))
    rate = np.nan_to_num(log(divide(second, first))) / (end - start)
    years = np.where(rate == 0, (first + second) / 2 * (end - start), divide(second - first, rate))
    table = long_table({"sex": TWO_SEXES, "age": ages.labels}, person_years=years.round(), growth_rate=rate.round(6))
    return with_labels(table, **span_columns(start, end))


def _life_table(inquiry: _Inquiry) -> pd.DataFrame:
    table = inquiry.history.life_table().regrouped(ABRIDGED.starts)
    lx, years = (column[:, -1].round(6) for column in (table.lx, table.Lx))
    return long_table({"sex": TWO_SEXES, "age": ABRIDGED.labels}, lx=lx, Lx=years)


def _marriages(inquiry: _Inquiry) -> dict[str, pd.DataFrame]:
    start, end = inquiry.census_years[-2:]
    marriages = simulate_marriages(end - start)
    yearly = inquiry.history.censuses[:, -2].sum(axis=(1, 2)) * _MARRIAGES_PER_PERSON
    intact = inquiry.count(yearly[:, None, None] * grouped(marriages.intact, _DURATIONS))
    divorces = inquiry.count(yearly[:, None] * grouped(marriages.divorces, _DURATIONS))
    dates, span = [str(day_of(start)), inquiry.date], span_columns(start, end)
    return {
        "marriages_intact": long_table({"date": dates, "duration": _DURATIONS.labels}, marriages=intact),
        "marriages": with_labels(long_table({}, marriages=inquiry.count(yearly * marriages.contracted)), **span),
        "divorces": with_labels(long_table({"duration": _DURATIONS.labels}, divorces=divorces), **span),
    }
