"""Simulated answers about children and relatives, whose true mortality and fertility are known."""

from functools import cache

import pandas as pd

from cabalidad.common.text import Text
from cabalidad.demography.model_tables import model_family
from cabalidad.demography.simulation import Faults, Scenario
from cabalidad.methods.framework.exhibits import Chart, Comment, Worksheet
from cabalidad.study.simulated.inquiries import inquiry_tables
from tests.support import english, simulated

CONSTANT_FERTILITY = 5.5
BIRTHS_REGISTERED = 0.8
SCENARIO = Scenario(fertility=CONSTANT_FERTILITY, final_fertility=CONSTANT_FERTILITY)
"""West mortality, with a female life expectancy that gains 0.3 years a year."""


@cache
def simulated_tables(scenario=SCENARIO, childless_unstated=0.0):
    tables, observed = simulated(scenario, Faults(birth_completeness=BIRTHS_REGISTERED))
    return tables | inquiry_tables(observed, None, childless_unstated)


def true_dying(sex, start, end, year):
    """The scenario's own model life table in that year."""
    expectancy = SCENARIO.life_expectancy + SCENARIO.life_expectancy_gain * (year - SCENARIO.census_years[0])
    return model_family("west", sex, 1983).at_level((expectancy - 17.5) / 2.5).death_probability(start, end)


def in_areas(**tables):
    return pd.concat(table.assign(area=area) for area, table in tables.items())


def results_of(analysis, method):
    return next(run for run in analysis.runs if run.method.id == method).results


def messages_of(analysis, method):
    """What the method says of its data, and why it gives no estimate if it gives none."""
    results = results_of(analysis, method)
    return " ".join(english(finding.seen) for result in results for finding in result.findings())


def exhibits_of(analysis, method, area=0):
    """Builds them all, and checks that each is whole."""
    shown = [
        exhibit
        for result in results_of(analysis, method)
        if not result.failed[area]
        for exhibit in result.exhibits(area)
    ]
    for exhibit in shown:
        if isinstance(exhibit, Worksheet):
            assert len({len(column.values) for column in exhibit.columns}) == 1
        assert isinstance(exhibit.text if isinstance(exhibit, Comment) else exhibit.title, Text)
    return shown


def chart_titles(analysis, method):
    return [english(exhibit.title) for exhibit in exhibits_of(analysis, method) if isinstance(exhibit, Chart)]
