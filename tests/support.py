"""What the tests share: building studies, and reading figures out of the results."""

import csv
import io
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from cabalidad.cli.main import app
from cabalidad.common.language import language
from cabalidad.demography.simulation import Faults, Scenario, observe, project
from cabalidad.methods.framework.exhibits import Chart, Comment, Worksheet
from cabalidad.reading.folder import read_files, read_source
from cabalidad.reading.source import SourceFile
from cabalidad.study.simulated.registers import ABRIDGED, register_tables
from cabalidad.study.study import Study
from cabalidad.synthesis.analysis import analyse

ROOT = Path(__file__).resolve().parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
SHARED = ROOT.parent / "shared"
english = language("en")

needs_outside_data = pytest.mark.skipif(not SHARED.is_dir(), reason="the outside data in ../shared are not here")


def command(*words):
    """Runs `cabalidad` in this process."""
    return CliRunner().invoke(app, [str(word) for word in words])


def case_folder(name):
    """A bundled example, or else a study that only the tests hold."""
    example = ROOT / "inputs" / name
    return example if example.is_dir() else FIXTURES / "studies" / name


def table_of(name, table):
    """One table of a case, as text, to be altered by a test."""
    return pd.read_csv(case_folder(name) / f"{table}.csv", dtype=str, keep_default_na=False)


def study_of(settings="", **tables):
    """A study in memory. Each table is a DataFrame in the clean form, or CSV text."""
    texts = {
        f"{name}.csv": table if isinstance(table, str) else table.to_csv(index=False) for name, table in tables.items()
    }
    files = [SourceFile(name, text.encode()) for name, text in {**texts, "study.toml": settings}.items()]
    return Study.from_reading(read_files("test", files))


def analysis_of(study, *methods):
    """Unlike the commands, this lets an exception inside a method fail the test."""
    return analyse(study if isinstance(study, Study) else Study.from_reading(read_source(study)), methods, debug=True)


@cache
def analysis_of_case(name):
    return analysis_of(case_folder(name))


def figures(analysis, method, indicator, **labels):
    rows = analysis.estimates
    for column, label in {"method": method, "indicator": indicator, **labels}.items():
        rows = rows[rows[column] == str(label)]
    return rows


def figure(analysis, method, indicator, **labels):
    """The one value that these labels pick out."""
    (value,) = figures(analysis, method, indicator, **labels)["value"]
    return value


def checks_of(analysis, method=""):
    """The ids of one method's findings, or of those about the data."""
    return {finding.check for finding in analysis.findings if finding.method == method}


def mismatches(analysis, expected_csv):
    """The rows of a file of published or peer figures that no estimate matches within its tolerance."""
    key = ["area", "sex", "method", "indicator", "age"]
    found = {}
    for *labels, value in analysis.estimates[[*key, "value"]].itertuples(index=False):
        found.setdefault(tuple(labels), []).append(value)
    wrong = []
    for row in csv.DictReader(io.StringIO(expected_csv.read_text(encoding="utf-8"))):
        values = np.array(found.get(tuple(row[column] for column in key), []))
        if not (abs(values - float(row["expected"])) <= float(row["tolerance"]) + 1e-12).any():
            wrong.append((*(row[column] for column in key), row["expected"], values.tolist()))
    return wrong


def write_everything(analysis, translate):
    """Words every finding, default and exhibit, as the report would."""
    assert all(translate(finding.message) for finding in analysis.findings)
    assert all(translate(run.lacks) for run in analysis.runs if not run.applied)
    for result in (result for run in analysis.runs for result in run.results):
        for area in np.flatnonzero(~result.failed):
            assert all(translate(choice.origin.at(area)) for choice in result.choices.values())
            with np.errstate(all="ignore"):
                exhibits = list(result.exhibits(area))
            for exhibit in exhibits:
                assert translate(exhibit.text if isinstance(exhibit, Comment) else exhibit.title)
                if isinstance(exhibit, Worksheet):
                    assert len({len(column.values) for column in exhibit.columns}) == 1, translate(exhibit.title)
                if isinstance(exhibit, Chart):
                    drawn = [layer for layer in exhibit.layers if hasattr(layer, "x")]
                    assert all(len(layer.x) == len(layer.y) for layer in drawn), translate(exhibit.title)


def stable_tables(rate=0.025, completeness=0.7, open_age=85, census="1980-07-02", years=(1980,), sex="female"):
    """An exactly stable population under Makeham's law, and its true life expectancy at 5."""
    age = np.arange(0.025, 120, 0.05)
    hazard = 0.002 + 0.00005 * np.exp(0.095 * age)
    survivors = np.exp(-0.002 * age - 0.00005 / 0.095 * np.expm1(0.095 * age))
    people = 100_000 * np.exp(-rate * age) * survivors * 0.05
    starts = np.arange(0, open_age + 1, 5)
    labels = [*(f"{start}-{start + 4}" for start in starts[:-1]), f"{open_age}+"]
    census_year = pd.Timestamp(census).year + (pd.Timestamp(census).day_of_year - 0.5) / 366

    def grouped(counts, when):
        return np.add.reduceat(counts, starts * 20) * np.exp(rate * (when - 1980.5))

    population = pd.DataFrame({"date": census, "sex": sex, "age": labels, "population": grouped(people, census_year)})
    deaths = pd.concat(
        pd.DataFrame(
            {"year": year, "sex": sex, "age": labels, "deaths": completeness * grouped(people * hazard, year + 0.5)}
        )
        for year in years
    )
    return population, deaths, survivors[100:].sum() * 0.05 / survivors[99:101].mean()


def simulated(scenario=None, faults=None, seed=None, ages=ABRIDGED, yearly=True):
    """The register tables of a simulated population, and the Observed that holds its truth. A seed adds noise."""
    noise = None if seed is None else np.random.default_rng(seed)
    observed = observe(project(scenario or Scenario()), faults or Faults(), noise)
    return register_tables(observed, ages, yearly), observed
