"""A clean simulated country, and ways to plant a fault in one of its tables."""

from functools import cache

import numpy as np
import pandas as pd

from cabalidad.quality.run import check_study
from cabalidad.study.ages import Ages
from cabalidad.study.simulated.inquiries import inquiry_tables
from tests.support import simulated, study_of

FIRST, SECOND = "2000-07-02", "2010-07-02"
SINGLE_AGES = Ages.cut_at(range(101))
_CHECKED_INQUIRIES = ("children", "parity", "orphanhood", "siblings", "widowhood", "exposure", "life_table")


@cache
def clean_tables(single_ages=False):
    """Two million people, with sampling noise."""
    tables, observed = simulated(seed=1, **({"ages": SINGLE_AGES} if single_ages else {}))
    inquiries = inquiry_tables(observed, np.random.default_rng(1))
    return tables | {name: table for name, table in inquiries.items() if name in _CHECKED_INQUIRIES}


def picked(table, labels):
    """Each label is one value or a list of them."""
    return np.all([table[name].isin(np.atleast_1d(value)) for name, value in labels.items()], axis=0) | np.zeros(
        len(table), bool
    )


def scaled(columns, factor, **labels):
    def plant(table):
        names = columns.split()
        table = table.astype(dict.fromkeys(names, float))
        table.loc[picked(table, labels), names] *= factor
        return table

    return plant


def without(**labels):
    return lambda table: table[~picked(table, labels)]


def as_total(deaths, year):
    total = deaths[deaths["year"] == year].groupby(["year", "sex"], as_index=False)["deaths"].sum()
    return pd.concat([deaths[deaths["year"] != year], total.assign(age="0+")], ignore_index=True)


def swapped(table):
    return table.assign(sex=table["sex"].map({"female": "male", "male": "female"}))


def findings_of(settings="", **tables):
    return check_study(study_of(settings, **tables)).findings


def of_check(findings, check):
    return [finding for finding in findings if finding.check == check]
