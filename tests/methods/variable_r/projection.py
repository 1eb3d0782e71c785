"""A female population with falling mortality and fertility, projected in twentieths of a year, so its truth is known.

It is stable at t = -100 and counted at t = 0 and 10. The truth is the life table of that decade's death rates.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from cabalidad.demography.variable_r.growth import Growth
from cabalidad.study.ages import Ages

PER_YEAR, OPEN_AGE, YEARS = 20, 85, 10
STEP = 1 / PER_YEAR
EDGES = np.arange(110 * PER_YEAR + 1) * STEP
MIDDLES = EDGES[:-1] + STEP / 2
DECADE = {"start": "2000-01-01", "end": "2009-12-31"}


def standard_odds(age):
    return np.expm1(0.14 * -np.expm1(-1.2 * age) + 0.003 * age + 0.00006 / 0.09 * np.expm1(0.09 * age))


def grouped(cells, width):
    return np.add.reduceat(cells, np.arange(0, OPEN_AGE + 1, width) * PER_YEAR, axis=-1)


def standard_years(k, width):
    """L(x) of the tables whose odds of dying are k times the standard's."""
    return grouped(STEP / (1 + np.asarray(k)[..., None] * standard_odds(MIDDLES)), width)


@dataclass(frozen=True, eq=False)
class Decade:
    """By twentieth of a year of age."""

    first: np.ndarray
    second: np.ndarray
    person_years: np.ndarray
    deaths: np.ndarray
    emigrants: np.ndarray
    daughters: np.ndarray

    @property
    def births(self):
        return self.daughters.sum()

    @property
    def birth_rate(self):
        return self.births / self.person_years.sum()

    @property
    def lx(self):
        return np.exp(-np.append(0, np.cumsum(self.deaths / self.person_years) * STEP))

    @property
    def years(self):
        return STEP * np.sqrt(self.lx[:-1] * self.lx[1:])

    def p(self, age):
        return self.lx[age * PER_YEAR]

    def e(self, age):
        return self.years[age * PER_YEAR :].sum() / self.p(age)

    @property
    def nrr(self):
        return (self.daughters / self.person_years * self.years).sum()

    @property
    def grr(self):
        return (self.daughters / self.person_years).sum() * STEP

    def growth(self, width, exact, coverage=1.0):
        """The growth rates and person-years that a method is given."""
        first, second = grouped(self.first, width), coverage * grouped(self.second, width)
        person_years = grouped(self.person_years, width) if exact else YEARS * (second - first) / np.log(second / first)
        return Growth((second - first) / person_years, width, self.e(OPEN_AGE)), person_years

    def tables(self, width=5, exact=False, coverage=1.0, completeness=1.0):
        """In the clean form. `exact` gives true person-years in place of the censuses."""
        ages = Ages.cut_at(range(0, OPEN_AGE + 1, width))

        def table(time, **columns):
            return pd.DataFrame({**time, "sex": "female", "age": ages.labels, **columns})

        growth, person_years = self.growth(width, exact=True)
        censuses = [
            table({"date": "2000-01-01"}, population=grouped(self.first, width)),
            table({"date": "2010-01-01"}, population=coverage * grouped(self.second, width)),
        ]
        births = table(DECADE, births=grouped(self.daughters, width)).rename(columns={"age": "mother_age"})
        return {
            **(
                {"exposure": table(DECADE, person_years=person_years, growth_rate=growth.rates)}
                if exact
                else {"population": pd.concat(censuses, ignore_index=True)}
            ),
            "deaths": table(DECADE, deaths=completeness * grouped(self.deaths, width)),
            "births": births[births["births"] > 0],
            "life_table": table({}, lx=self.lx[ages.starts.astype(int) * PER_YEAR], Lx=grouped(self.years, width)),
            **(
                {"migration": table(DECADE, net_migrants=-grouped(self.emigrants, width))}
                if self.emigrants.any()
                else {}
            ),
        }


@cache
def decade(waves=False, emigration=False, falling_mortality=True):
    odds_at_edges, odds_at_middles = standard_odds(EDGES[:-1]), standard_odds(MIDDLES)
    shape = np.where((MIDDLES > 15) & (MIDDLES < 50), (MIDDLES - 15) ** 2 * (50 - MIDDLES) ** 3, 0)
    shape = shape / (shape.sum() * STEP) / 2.05
    leaving = emigration * (0.01 * np.exp(-(((MIDDLES - 25) / 8) ** 2)) + 0.003 * np.exp(-MIDDLES / 8))
    staying = np.exp(-leaving * STEP / 2)

    def k(time):
        return np.exp(np.interp(time, [-40, 20], np.log([2.2, 0.6]))) if falling_mortality else 1.0

    def fertility(time):
        return shape * np.interp(time, [-15, 25], [6.5, 3.5]) * (1 + waves * 0.15 * np.sin(2 * np.pi * time / 22))

    alive = np.exp(-np.cumsum(leaving) * STEP) / (1 + k(-100) * odds_at_middles)
    rates = np.linspace(0, 0.05, 101)
    renewal = (np.exp(-rates[:, None] * MIDDLES) * alive * fertility(-100)).sum(axis=-1) * STEP
    people = 10_000 * alive * np.exp(-np.interp(0, -np.log(renewal), rates) * MIDDLES)
    person_years, deaths, daughters = (np.zeros_like(people) for _total in range(3))
    for step in range(-100 * PER_YEAR, YEARS * PER_YEAR):
        time = (step + 0.5) * STEP
        at_edges, at_middles = 1 / (1 + k(time) * odds_at_edges), 1 / (1 + k(time) * odds_at_middles)
        # Each cohort lives half the step in its own cell of age, and half in the next.
        finishing, entering = np.append(at_edges[1:], 0) / at_middles, at_middles / at_edges
        crossing = np.append(0, (people * finishing * staying)[:-1])
        born = fertility(time) * STEP * (people + crossing * entering * staying) / 2
        crossing[0] = born.sum()
        later = crossing * entering * staying
        if step == 0:
            first = people
        if step >= 0:
            person_years += STEP * (people + later) / 2
            deaths += people * (1 - finishing) + crossing * (1 - entering)
            daughters += born
        people = later
    return Decade(first, people, person_years, deaths, leaving * person_years, daughters)
