"""Simulated studies that the tests of the two-census methods share. Their truth is known."""

import tomllib
from dataclasses import replace
from functools import cache

import pandas as pd

from cabalidad.common.age_labels import parse_age
from cabalidad.demography.simulation import Faults, Scenario, observe, project
from cabalidad.methods.framework.runner import Runner
from cabalidad.quality.run import CheckedStudy
from cabalidad.study.simulated.registers import ABRIDGED, register_tables
from cabalidad.synthesis.analysis import Analysis, catalogue
from tests.support import figure, study_of

TRUE_COMPLETENESS = 0.7
STANDARD = ("ggb", "seg", "seg_delta", "ggb_seg")
WITH_DEATHS = (*STANDARD, "martin", "forward_projection", "cohort_survival")


_history = cache(project)
_read = cache(study_of)


def women(faults=None, ages=ABRIDGED, yearly=False, tables=("population", "deaths"), **scenario):
    """Tables of a population whose fertility and mortality are falling, and its Observed."""
    observed = observe(_history(Scenario(**scenario)), Faults(completeness=TRUE_COMPLETENESS, **(faults or {})))
    every = register_tables(observed, ages, yearly)
    return {name: every[name][every[name]["sex"] == "female"].copy() for name in tables}, observed


def run(tables, *methods, settings=""):
    """Skips the data checks, which take most of the time and would add doubts of their own."""
    study = _read(
        **{name: table if isinstance(table, str) else table.to_csv(index=False) for name, table in tables.items()}
    )
    study = replace(study, settings=study.settings.model_copy(update=tomllib.loads(settings)))
    return Analysis(study, [], Runner(CheckedStudy(study, []), catalogue(), debug=True).run(methods or WITH_DEATHS))


def completeness(analysis, methods=WITH_DEATHS, **labels):
    return {method: figure(analysis, method, "completeness", **labels) for method in methods}


def regrouped(table, ages):
    """The same counts in wider groups."""
    starts = table["age"].astype(str).map(lambda label: parse_age(label)[0])
    labels = pd.cut(starts, [*ages.starts, 200], right=False, labels=ages.labels).astype(str)
    *keys, value = table.columns
    return table.assign(age=labels).groupby(keys, as_index=False, observed=True)[value].sum()
