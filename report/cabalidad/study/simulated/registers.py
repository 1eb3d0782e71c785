"""The simulated censuses and vital registers, and the truth behind them."""

from itertools import pairwise

import numpy as np
import pandas as pd

from cabalidad.common.periods import Period
from cabalidad.demography.simulation import Observed
from cabalidad.demography.simulation.rates import SEX_SHARES
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.study.ages import Ages
from cabalidad.study.simulated.layout import TWO_SEXES, day_of, grouped, long_table, span_columns, with_labels

ABRIDGED = Ages.cut_at([0, 1, *range(5, 86, 5)])
SINGLE = Ages.cut_at(range(101))
_MOTHERS = Ages.cut_at(range(15, 50, 5), 50)
_YEARS_OF_BIRTHS = 15


def register_tables(observed: Observed, ages: Ages = ABRIDGED, yearly: bool = True) -> dict[str, pd.DataFrame]:
    """population, deaths, births and migration (as it truly was). Events are by calendar year, or by interval."""
    history = observed.history
    dates = [str(day_of(year)) for year in history.scenario.census_years]
    by_age = {"sex": TWO_SEXES, "age": ages.labels}

    def events(name: str, by_year: np.ndarray, by_interval: np.ndarray) -> pd.DataFrame:
        if yearly:
            return long_table({"year": history.years, **by_age}, **{name: grouped(by_year, ages)})
        return pd.concat(
            with_labels(long_table(by_age, **{name: grouped(by_interval[:, at], ages)}), **span_columns(*pair))
            for at, pair in enumerate(pairwise(history.scenario.census_years))
        ).reset_index(drop=True)

    last_census = int(history.scenario.census_years[-1])
    kept = history.birth_years >= min(history.years[0], last_census - _YEARS_OF_BIRTHS)
    births = {"year": list(history.birth_years[kept]), "sex": list(TWO_SEXES), "mother_age": _MOTHERS.labels}
    return {
        "population": long_table({"date": dates, **by_age}, population=grouped(observed.censuses, ages)),
        "deaths": events("deaths", observed.deaths, observed.interval_deaths),
        "births": long_table(births, births=grouped(observed.births[:, kept], _MOTHERS)),
        "migration": events("net_migrants", history.migrants, history.interval_migrants),
    }


def truth_table(observed: Observed) -> pd.DataFrame:
    """[area], period, sex, indicator, age, value: labelled as the estimates of the same things are."""
    history = observed.history
    table = _with_both_sexes(history.life_table())
    adult_deaths = history.interval_deaths[..., 15:].sum(axis=-1)

    def with_both(by_sex: np.ndarray, weights: np.ndarray) -> np.ndarray:
        return np.concatenate([by_sex, np.average(by_sex, -1, weights, keepdims=True)], axis=-1)

    figures = {
        ("completeness", ""): with_both(observed.completeness, adult_deaths),
        ("census_coverage_ratio", ""): with_both(observed.coverage_ratio, history.censuses[:, :-1].sum(axis=-1)),
        **{("e", str(age)): table.expectancy(age) for age in (0, 5, 60)},
        ("q5", ""): table.death_probability(0, 5),
        ("q15_60", ""): table.death_probability(15, 60),
    }
    periods = [Period(day_of(first), day_of(second)).label for first, second in pairwise(history.scenario.census_years)]
    axes = {"period": periods, "sex": (*TWO_SEXES, "both")}
    parts = [long_table(axes, value=values).assign(indicator=name, age=age) for (name, age), values in figures.items()]
    truth = pd.concat(parts, ignore_index=True)
    return truth[[*truth.columns.drop("value"), "value"]]


def _with_both_sexes(table: SurvivalTable) -> SurvivalTable:
    lx, years = (
        np.concatenate([column, (column * SEX_SHARES[:, None]).sum(axis=-2, keepdims=True)], axis=-2)
        for column in (table.lx, table.Lx)
    )
    return SurvivalTable(table.ages, lx, years)
