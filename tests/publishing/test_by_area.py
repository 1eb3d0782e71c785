import re

import pandas as pd
import pytest

from cabalidad.publishing.by_area import folder_names, write_areas
from cabalidad.publishing.output import Extras
from tests.support import study_of


def test_folder_names_are_plain():
    areas = ["São Paulo", "Sao  paulo", "../..", "CON", "東京", "01"]
    assert folder_names(areas) == ["sao-paulo", "sao-paulo-2", "area", "con-2", "area-2", "01"]


@pytest.mark.parametrize("areas", [["a", "A", "a-2", "a 2"], ["x" * 300, "x" * 301], ["", ".", "\\", "\0", "C:/nul"]])
def test_any_names_give_safe_and_distinct_folders(areas):
    names = folder_names(areas)
    assert len(set(names)) == len(areas)
    assert all(re.fullmatch("[a-z0-9][a-z0-9-]{0,45}", name) for name in names)


def test_each_area_gets_its_own_report_from_a_process_of_its_own(tmp_path):
    study = study_of(marriages="area,year,marriages\n../Norte,1980,100\nSur,1980,50\n")
    write_areas(study, tmp_path / "by-area", "en", jobs=2, extras=Extras(word=True))
    index = pd.read_csv(tmp_path / "by-area" / "index.csv")
    assert index.to_numpy().tolist() == [["../Norte", "norte"], ["Sur", "sur"]]
    page = (tmp_path / "by-area" / "norte" / "technical.html").read_text(encoding="utf-8")
    assert "<title>Demographic report: ../Norte</title>" in page
    assert (tmp_path / "by-area" / "sur" / "report.pdf").exists()
    assert (tmp_path / "by-area" / "sur" / "report.docx").exists()
