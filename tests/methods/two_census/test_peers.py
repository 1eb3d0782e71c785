"""Results of the R package DDM 1.3-21 on its own data sets. Each row names its source and its tolerance."""

import tomllib

import pandas as pd
import pytest

from cabalidad.common.options import as_toml
from tests.methods.two_census.populations import STANDARD, WITH_DEATHS, run
from tests.support import SHARED, analysis_of, figures, mismatches, needs_outside_data, study_of

pytestmark = needs_outside_data
STUDIES = ["mozambique-1997-2007", "south-africa-2001-2007", "brazil-states-1991-2000"]


def tables_of(name):
    paths = (SHARED / "real" / name / f"{table}.csv" for table in ("population", "deaths", "migration"))
    return {path.stem: path.read_text(encoding="utf-8") for path in paths if path.exists()}


@pytest.mark.parametrize("file", ["peer.csv", "peer-variants.csv"])
@pytest.mark.parametrize("name", STUDIES)
def test_the_peer_figures_are_matched(name, file, tmp_path):
    folder = SHARED / "real" / name
    given = tomllib.loads((folder / "study.toml").read_text(encoding="utf-8"))["methods"]
    rows = pd.read_csv(folder / file, dtype=str, keep_default_na=False)
    assert set(rows["method"]) == set(STANDARD)
    for changes, variant in rows.groupby(rows.get("options", rows["method"].str[:0])):
        methods = sorted(set(variant["method"]))
        changed = tomllib.loads(changes.replace(";", "\n"))
        settings = "".join(f"methods.{method} = {as_toml(given[method] | changed)}\n" for method in methods)
        variant.to_csv(tmp_path / "expected.csv", index=False)
        analysis = run(tables_of(name), *methods, settings=settings)
        assert mismatches(analysis, tmp_path / "expected.csv") == [], changes


def test_four_censuses_with_deaths_of_the_census_years_need_no_options():
    analysis = analysis_of(study_of(**tables_of("brazil-states-1980-2010")), *WITH_DEATHS)
    assert len(figures(analysis, "ggb_seg", "completeness")) == 27 * 3
    # The frontier states, which drew many migrants, give absurd figures: none may pass as sound.
    rows = analysis.estimates.query("indicator == 'completeness' and (value > 1.1 or value < 0.5)")
    assert set(rows["status"]) == {"doubtful"}
