"""Invented specimens of traits that real downloads have. The figures are those of each folder's expected/."""

from functools import cache

import pandas as pd
import pytest

from cabalidad.publishing.tables import write_csv
from cabalidad.quality.table_errors import table_errors
from cabalidad.reading.export import write_clean_study
from cabalidad.reading.folder import read_source
from cabalidad.study.study import Study
from tests.reading.sheets import said
from tests.reading.test_specimens import table
from tests.support import FIXTURES

MISREAD = FIXTURES / "misread"


@cache
def specimen(name):
    return read_source(MISREAD / name, debug=True)


@pytest.mark.parametrize("name", sorted(path.parent.name for path in MISREAD.glob("*/expected")))
def test_a_specimen_is_imported_as_expected_and_every_number_is_accounted_for(name, tmp_path):
    reading = specimen(name)
    write_clean_study(reading, MISREAD / name, tmp_path, write_csv)
    for path in (MISREAD / name / "expected").iterdir():
        pd.testing.assert_frame_equal(table(tmp_path / path.name), table(path), check_dtype=False)
    assert not table_errors(Study.from_reading(reading))
    assert not said(reading, "total_differs") + said(reading, "numbers_unexplained")


@pytest.mark.parametrize(
    ("name", "whole", "area", "parent"),
    [
        ("parent-area-among-its-parts", "Serra Azul", "Brezal", "Serra Azul"),
        ("sheets-named-by-initials", "VALDORIA", "Cañaveral", "VALDORIA"),
        ("placeholder-row-cuts-table", "", "BRUMA LAKE", "BRUMA"),
        ("sheets-for-each-level-of-area", "", "Altamar", "Altamar (total)"),
    ],
)
def test_the_nesting_is_kept_and_reads_back(name, whole, area, parent, tmp_path):
    write_clean_study(specimen(name), MISREAD / name, tmp_path, write_csv)
    for reading in (specimen(name), read_source(tmp_path)):
        assert (reading.whole, reading.parents[area]) == (whole, parent)
        assert not [finding for finding in reading.findings if finding.severity == "error"]


def test_namesakes_stay_apart_by_their_codes():
    names = set(specimen("areas-of-the-same-name").tables["population"]["area"])
    assert len(names) == 10
    assert {"0102 SAN TELMO", "0202 SAN TELMO", "ALTAMAR"} <= names


def test_columns_of_codes_are_no_areas_and_months_add_up_to_their_year():
    reading = specimen("code-columns-as-areas")
    assert (list(reading.tables), "area" in reading.tables["deaths"]) == (["deaths"], False)
    assert not said(reading, "total_differs")


def test_periods_that_share_a_year_do_not_overlap():
    deaths = specimen("periods-sharing-an-end").tables["deaths"]
    assert list(deaths["end"].unique()) == ["1994-12-31", "1999-12-31", "2004-12-31"]
    assert list(deaths["area"].unique()) == ["Valdoria", "Norvania"]


def test_the_filter_of_a_query_is_a_warning():
    assert "VIVIENDA.ZONA = 2" in said(specimen("redatam-filter-not-reported"), "partial_table")[0]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("women-with-children-as-population", "names another subject"),
        ("sex-code-9-suggested-as-male", '"2" = "female", "9" = "unknown" }'),
        ("two-unheaded-year-columns", 'columns = { B = "time" }'),
    ],
)
def test_what_cannot_be_known_is_not_guessed(name, words):
    with pytest.raises(ValueError, match=words):
        read_source(MISREAD / name)
