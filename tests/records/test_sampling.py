"""A survey's sampling error rests on its number of records, whatever the scale of its weights."""

import numpy as np
import pandas as pd
import pytest

from tests.records.support import SPECIMENS, read, warnings, write
from tests.support import analysis_of, command, figures, stable_tables

WOMEN = pd.read_stata(SPECIMENS / "dhs_ir_dta" / "ZZIR71FL.DTA", convert_categoricals=False)
POPULATION, DEATHS, _E5 = stable_tables(census="2018-06-15", years=(2018,))


def outcome(folder):
    analysis = analysis_of(folder, "trussell", "recommended")
    of_survey = {(own.check, own.severity, own.sex, own.method) for own in analysis.findings if own.severity != "note"}
    return figures(analysis, "recommended", "q5")[["value", "lower", "upper"]].to_numpy(), of_survey


def study(folder, women, settings=""):
    return write(folder, {"women.csv": women, "population.csv": POPULATION, "deaths.csv": DEATHS}, settings)


def test_the_scale_of_the_weights_changes_no_interval_and_no_warning_even_after_import(tmp_path):
    intervals, findings = outcome(study(tmp_path / "usual", WOMEN))
    assert np.isfinite(intervals).all() and len(intervals)
    assert ("few_deaths", "warning", "female", "trussell") in findings
    source = study(tmp_path / "scaled", WOMEN.assign(v005=WOMEN["v005"] * 1e4), 'title = "Survey"')
    assert command("import", source, "-o", tmp_path / "clean").exit_code == 0
    assert '[sample_sizes.children]\n"2018-06-15" = 300\n' in (tmp_path / "clean" / "study.toml").read_text()
    for folder in (source, tmp_path / "clean"):
        assert outcome(folder) == (pytest.approx(intervals), findings)
    # Thirty times the women, with weights that add up to the same.
    larger, _findings = outcome(study(tmp_path / "larger", pd.concat([WOMEN.assign(v005=WOMEN["v005"] / 30)] * 30)))
    assert np.ptp(larger[0]) < 0.8 * np.ptp(intervals[0])


def test_a_sum_of_areas_has_the_records_of_its_parts(tmp_path):
    settings = 'whole = "All"\n[files."women.csv"]\nby_area = "region"'
    study = analysis_of(write(tmp_path, {"women.csv": WOMEN}, settings), "trussell").study
    for stack in study.stacks:
        (series,) = stack.series("children", "female")
        sizes = dict(zip(stack.areas, series.values["women"].sum(axis=-1) * series.sampling_fraction, strict=True))
        wanted = {"All": 300, **WOMEN["v024"].astype(str).value_counts()}
        assert sizes == pytest.approx({area: wanted[area] for area in sizes})
    assert "All" in study.areas


def test_a_size_for_no_series_is_reported(tmp_path):
    reading = read(tmp_path, {"deaths.csv": DEATHS}, "[sample_sizes.deaths]\n2017 = 500")
    assert warnings(reading) == {"settings_unused"}
