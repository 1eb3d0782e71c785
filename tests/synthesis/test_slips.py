"""After one slip in a sound study, the headline is still within its interval, or doubtful, or absent."""

from functools import cache

import pytest

from tests.support import analysis_of, figures, study_of
from tests.synthesis.slips import SLIPS, census_misdated, has_errors, sound_populations, year_lost, year_shifted

POPULATIONS = 24
TRACELESS = (year_shifted, census_misdated)
"""These can leave the tables as coherent as they were. docs/limits.md says so."""


@cache
def sound(one_census):
    return sound_populations(5, POPULATIONS, one_census)


def headlines(tables, truth):
    """Gives the recommended completeness of each area and sex, and whether it is confidently wrong."""
    labels = {"area": str, "sex": str}
    rows = figures(analysis_of(study_of(**tables), "recommended"), "recommended", "completeness").astype(labels)
    rows = rows.merge(truth.astype(labels).rename(columns={"value": "truth"})[[*labels, "truth"]], on=list(labels))
    return rows.assign(wrong=(rows["status"] == "ok") & ~rows["truth"].between(rows["lower"], rows["upper"]))


@cache
def unspoiled(one_census):
    return headlines(*sound(one_census))


def test_the_sound_studies_are_not_simply_all_doubtful():
    rows = unspoiled(False)
    assert len(rows) == 3 * POPULATIONS
    assert (rows["status"] == "ok").mean() > 0.9
    assert rows["wrong"].mean() < 0.1  # what a 90% interval promises


@pytest.mark.parametrize("one_census", [False, True], ids=["two censuses", "one census"])
@pytest.mark.parametrize("slip", SLIPS, ids=lambda slip: slip.__name__)
def test_a_slip_never_gives_a_confident_wrong_headline(slip, one_census):
    tables, truth = sound(one_census)
    rows = headlines(has_errors(tables, slip, seed=1), truth)
    if slip in TRACELESS:
        assert rows["wrong"].mean() < 0.1  # the intervals still keep their promise
    else:
        unlucky = unspoiled(one_census).query("wrong")["area"]
        assert rows[rows["wrong"] & ~rows["area"].isin(unlucky)].empty


def test_many_a_lost_year_is_repaired_and_not_merely_doubted():
    tables, truth = sound(False)
    rows = headlines(has_errors(tables, year_lost, seed=1), truth)
    assert (rows["status"] == "ok").mean() > 0.5  # four of the six ways of losing a year are plain
