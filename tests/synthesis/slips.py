"""Sound simulated populations, and the slips that people make in copying their tables."""

import numpy as np
import pandas as pd

from cabalidad.demography.simulation import observe, project
from cabalidad.demography.simulation.variety import varied
from cabalidad.study.simulated.registers import ABRIDGED, register_tables, truth_table

COUNTS = {"population": "population", "deaths": "deaths"}
TIMES = {"population": "date", "deaths": "year"}


def sound_populations(seed, count, one_census=False):
    """Gives the tables of populations without any fault but incomplete registration, and their truth."""
    random = np.random.default_rng(seed)
    scenario, faults = varied(random, count, {}, completeness=(0.6, 1))
    observed = observe(project(scenario), faults, random)
    made = register_tables(observed, ABRIDGED)
    tables = {name: made[name].astype({name: float}) for name in COUNTS}
    if one_census:
        tables = {
            "population": tables["population"].query("date < '2001'"),
            "deaths": tables["deaths"].query("year < 2002"),
        }
    return tables, truth_table(observed).query("indicator == 'completeness'")


def _inner_year(deaths, random):
    return random.choice(sorted(set(deaths["year"]))[1:-1])


def _one_time(tables, name, random):
    """Picks the rows of one date or year, or of all."""
    times = tables[name][TIMES[name]]
    return times == random.choice(sorted(set(times))) if random.random() < 0.6 else times.notna()


def _scaled(tables, name, rows, factor):
    return tables | {name: tables[name].assign(**{name: tables[name][name].mask(rows, lambda own: own * factor)})}


def year_lost(tables, random):
    """Its rows are missing, or hold zeros, or hold only the first few months."""
    deaths = tables["deaths"]
    rows, share = deaths["year"] == _inner_year(deaths, random), random.choice([np.nan, 0, 0.1, 0.3, 0.5, 0.7])
    return tables | {"deaths": deaths[~rows]} if np.isnan(share) else _scaled(tables, "deaths", rows, share)


def year_doubled(tables, random):
    return _scaled(tables, "deaths", tables["deaths"]["year"] == _inner_year(tables["deaths"], random), 2)


def year_shifted(tables, random):
    """Every year bears the label of its neighbour, or one does."""
    years = tables["deaths"]["year"]
    moved = years == _inner_year(tables["deaths"], random) if random.random() < 0.3 else True
    return tables | {"deaths": tables["deaths"].assign(year=years + moved * random.choice([-1, 1]))}


def sexes_swapped(tables, random):
    name = random.choice(list(COUNTS))
    sex = tables[name]["sex"].astype(str)
    swapped = sex.mask(_one_time(tables, name, random), sex.map({"female": "male", "male": "female"}))
    return tables | {name: tables[name].assign(sex=swapped)}


def in_thousands(tables, random):
    name = random.choice(list(COUNTS))
    return _scaled(tables, name, _one_time(tables, name, random), 0.001)


def group_emptied(tables, random):
    name = random.choice(list(COUNTS))
    rows = _one_time(tables, name, random) & (tables[name]["age"] == random.choice(ABRIDGED.labels))
    return _scaled(tables, name, rows & (tables[name]["sex"] != random.choice(["female", "male", "neither"])), 0)


def census_misdated(tables, random):
    dates = tables["population"]["date"].astype(str)
    date = random.choice(sorted(set(dates)))
    wrong = f"{int(date[:4]) + random.choice([-5, -3, -2, -1, 1, 2, 3, 5])}{date[4:]}"
    return tables | {"population": tables["population"].assign(date=dates.replace(date, wrong))}


SLIPS = (year_lost, year_doubled, year_shifted, sexes_swapped, in_thousands, group_emptied, census_misdated)


def has_errors(tables, slip, seed):
    """Makes the slip in each area in a way of its own."""
    random = np.random.default_rng(seed)
    areas = sorted(set(tables["population"]["area"]))
    slipped = [slip({name: table[table["area"] == area] for name, table in tables.items()}, random) for area in areas]
    return {name: pd.concat([own[name] for own in slipped]) for name in tables}
