"""What must hold for every method, whatever the shape of the study."""

import random

import numpy as np
import pandas as pd
import pytest

from cabalidad.common.age_labels import parse_age
from cabalidad.common.language import language
from cabalidad.common.tables import TABLES
from cabalidad.study.ages import Ages
from cabalidad.synthesis.analysis import catalogue
from tests.support import analysis_of, analysis_of_case, case_folder, study_of, table_of, write_everything

GROUPINGS = [
    range(101),
    [0, 1, *range(5, 86, 5)],
    range(0, 66, 5),
    range(0, 51, 5),
    range(0, 81, 10),
    [0, 1, *range(5, 76, 10)],
    [0, 2, *range(5, 101, 5)],
    [0, 15, 65],
    [0],
]
SETTINGS = (case_folder("invented") / "study.toml").read_text(encoding="utf-8")


def invented(name):
    return table_of("invented", name).astype(
        dict.fromkeys(set(TABLES[name].values) & set(table_of("invented", name)), float)
    )


def regrouped(table, starts):
    ages = Ages.cut_at(starts)
    start = table["age"].map(lambda label: parse_age(label)[0])
    table = table.assign(age=np.array(ages.labels)[np.searchsorted(ages.starts, start, side="right") - 1])
    return table.groupby(list(table.columns[:-1]), as_index=False).sum()


def awkward_tables(seed):
    """The invented study with tables, sexes, years and ages taken away, in a population of any size down to none."""
    draw, noise = random.Random(seed), np.random.default_rng(seed)
    scale = draw.choice([1, 1, 1e-2, 1e-3, 1e-4, 1e-5])
    tables = {}
    for name in TABLES:
        if name != "population" and draw.random() < (0.1 if name == "deaths" else 0.45):
            continue
        table = invented(name)
        if name in ("population", "deaths", "migration"):
            table = regrouped(table, draw.choice([*GROUPINGS, GROUPINGS[1], GROUPINGS[1], GROUPINGS[1]]))
        for column in ("area", "sex", "date", "year"):
            if column in table and draw.random() < 0.2:
                labels = sorted(set(table[column]))
                table = table[table[column].isin(draw.sample(labels, draw.randint(1, len(labels))))]
        if "age" in table and draw.random() < 0.15:
            start = table["age"].map(lambda label: parse_age(label)[0])
            kept = start >= draw.choice([5, 15, 25]) if draw.random() < 0.5 else start < draw.choice([15, 30, 60])
            table = table[kept] if kept.any() else table
        if name != "life_table":
            counts = [column for column in TABLES[name].values if column != "growth_rate"]
            factor = 0 if draw.random() < 0.04 else scale * noise.uniform(0.9, 1.1, (len(table), 1))
            table = table.assign(**(table[counts] * factor).round())
        tables[name] = table
    return tables


@pytest.mark.parametrize("seed", range(4))
def test_no_method_crashes_and_everything_that_it_says_can_be_written(seed):
    analysis = analysis_of(study_of(SETTINGS, **awkward_tables(seed)))
    write_everything(analysis, language("es"))
    estimates = analysis.estimates
    assert not estimates.duplicated(["area", "sex", "period", "method", "indicator", "age"]).any()
    assert not ((estimates["lower"] > estimates["value"]) | (estimates["upper"] < estimates["value"])).any()


def test_the_invented_example_shows_every_method():
    assert [run.method.id for run in analysis_of_case("invented").applied] == list(catalogue())


def test_an_area_gets_the_same_figures_alone_and_with_its_rows_shuffled():
    tables = {name: table_of("invented", name).query("area == 'Z2'").sample(frac=1, random_state=1) for name in TABLES}
    alone = analysis_of(study_of(SETTINGS, **tables)).estimates
    together = analysis_of_case("invented").estimates.query(
        "area == 'Z2' and not method.str.endswith('standardization')"
    )
    pd.testing.assert_frame_equal(alone, together.reset_index(drop=True), check_categorical=False, rtol=1e-9)
