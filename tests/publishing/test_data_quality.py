import numpy as np
import pandas as pd
import pytest

from cabalidad.publishing.document import Figure, Table
from cabalidad.publishing.technical.data_quality import data_quality
from tests.quality.planting import clean_tables, swapped
from tests.support import analysis_of, english, study_of


def chapter_of(**tables):
    return data_quality(analysis_of(study_of(**tables), "age_heaping", "age_sex_accuracy"))


def tables_of(blocks):
    return {english(block.title): block for block in blocks if isinstance(block, Table)}


def figures_of(blocks):
    return {block.name.removeprefix("data_quality-"): block for block in blocks if isinstance(block, Figure)}


def test_each_figure_is_drawn_where_its_data_are():
    clean = clean_tables(single_ages=True)
    found = figures_of(chapter_of(**{name: clean[name] for name in ("population", "children", "orphanhood")}))
    assert " ".join(found) == "pyramid single-ages digits age-ratios sex-ratios cohorts parity children-dead relatives"
    males, females = found["pyramid"].panels[0][1].layers
    assert (males.y < 0).all()
    assert (females.y - males.y).sum() == pytest.approx(100, abs=0.01)


def test_the_scorecard_tells_a_pass_from_a_lack_of_data():
    aspects, verdicts, *_rest = tables_of(chapter_of(population=swapped(clean_tables()["population"])))[
        "Scorecard of the data"
    ].columns
    card = dict(zip(map(english, aspects.values), map(english, verdicts.values), strict=True))
    assert card["Balance of the sexes"] == "Warning"
    assert card["Reporting of age"] == "No check failed"
    assert card["Survival of relatives"] == "Not assessable"


def test_the_chapter_does_not_grow_with_the_areas():
    population = swapped(clean_tables()["population"])
    few, many = (
        chapter_of(population=pd.concat(population.assign(area=f"a{n}") for n in range(count))) for count in (2, 40)
    )
    sizes = [
        {title: len(table.columns[0].values) for title, table in tables_of(analysed).items()}
        for analysed in (few, many)
    ]
    assert sizes[0] == sizes[1]
    cohorts = [figures_of(analysed)["cohorts"].panels[0][1].layers[0].y for analysed in (few, many)]
    assert np.allclose(cohorts[1], 20 * cohorts[0])
