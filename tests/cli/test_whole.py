"""The commands on a study with a whole and a region."""

import pandas as pd
import pytest

import cabalidad
from tests.support import command, stable_tables


@pytest.fixture
def folder(tmp_path):
    study = tmp_path / "study"
    study.mkdir()
    for name, table in zip(("population", "deaths"), stable_tables()[:2], strict=True):
        pd.concat(table.assign(area=area) for area in "ABC").to_csv(study / f"{name}.csv", index=False)
    (study / "regiones.csv").write_text("área;superior\nA;Norte\nB;Norte\n", encoding="cp1252")
    (study / "study.toml").write_text('whole = "País"\npublished = 2025-03-31\n', encoding="utf-8")
    return study


@pytest.mark.parametrize(
    ("pick", "areas"),
    [
        ([], ["A", "B", "C", "Norte", "País"]),
        (["--area", "pais"], ["A", "B", "C", "Norte", "País"]),
        (["--area", "Norte"], ["A", "B", "Norte"]),
        (["--area", "A", "--area", "C"], ["A", "C"]),
    ],
)
def test_import_keeps_a_sum_only_with_all_its_parts(folder, tmp_path, pick, areas):
    assert command("import", folder, "-o", tmp_path / "clean", *pick).exit_code == 0
    assert cabalidad.read(tmp_path / "clean").areas == areas


def test_the_archive_of_a_region_verifies_and_keeps_its_date(folder, tmp_path):
    archive = tmp_path / "norte.zip"
    assert command("archive", folder, "-o", archive, "--area", "Norte").exit_code == 0
    assert command("verify", archive).exit_code == 0
    study = cabalidad.read(archive)
    assert (study.areas, study.settings.published.isoformat()) == (["Norte"], "2025-03-31")
