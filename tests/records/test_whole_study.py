"""Ten years of simulated deaths, registered late, with two census workbooks: estimates, paper and archive."""

import json
import re
import zipfile

import pandas as pd
import pytest

import cabalidad
from cabalidad.common.language import LANGUAGES
from cabalidad.publishing.document import Table
from cabalidad.publishing.technical.outline import outline
from tests.archiving.conftest import quick_rendering, rewrite  # noqa: F401
from tests.paper import test_rules as rules
from tests.paper.support import Paper
from tests.records.support import LAGS, SPECIMENS, deaths, register, ten_years, write
from tests.support import FIXTURES, analysis_of, command

METHODS = ("ggb", "seg", "life_table", "recommended")


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    return [write(tmp_path_factory.mktemp("study"), files) for files in ten_years()]


@pytest.fixture(scope="module")
def paper(folders):
    return Paper(analysis_of(folders[0]))


def test_records_give_the_estimates_of_their_clean_tables(paper, folders):
    ours, theirs = (analysis.estimates.astype(str) for analysis in (paper.analysis, analysis_of(folders[1])))
    assert set(METHODS) <= set(ours["method"])
    pd.testing.assert_frame_equal(ours, theirs)


def test_the_paper_and_the_technical_report_show_late_registration(paper):
    text = paper.prose(chapter="completeness")
    late, lacking = (
        int(re.search(pattern, text)[1]) for pattern in (r"(\d+)% do so only after", r"or (\d+)% of its final")
    )
    assert (late, lacking) == pytest.approx([100 * sum(LAGS[1:])] * 2, abs=1)
    rows = paper.table("Deaths by year of occurrence")
    table = paper.analysis.study.tables["deaths"].rows.groupby("period")["deaths"].sum()
    assert {year: rules.value(cells["", "Registered so far"]) for year, cells in rows} == table.to_dict()
    titles = [
        paper.translate(block.title)
        for block in outline(paper.context).blocks()
        if isinstance(block, Table) and "occurrence" in getattr(block.title, "template", "")
    ]
    assert titles == ["Deaths by year of occurrence, and when they were registered"]


def test_the_paper_keeps_the_rules_of_every_paper(paper):
    rules.test_each_table_and_figure_is_printed_once_and_cited(paper)
    rules.test_nothing_is_said_of_data_that_the_study_lacks(paper)
    for lang in LANGUAGES:
        rules.test_no_file_option_or_identifier_is_named(paper, lang)
        rules.test_no_sentence_has_a_hole_in_it(paper, lang)


@pytest.fixture
def study(tmp_path):
    records = register(deaths(300)).astype(str)
    records.loc[0, "Sex"] = "7"
    return write(tmp_path / "study", {"register.csv": records}, '[files."register.csv"]\ndate_order = "day_first"')


@pytest.fixture
def archive(study, tmp_path, quick_rendering):  # noqa: F811
    assert command("archive", study, "-o", tmp_path / "record.zip").exit_code == 0
    return tmp_path / "record.zip"


def test_an_archive_has_the_tables_and_hashes_and_reads_as_its_study(archive, study):
    with zipfile.ZipFile(archive) as members:
        manifest = json.loads(members.read("cabalidad-archive/manifest.json"))
    assert (manifest["format"], list(manifest["inputs"]), list(manifest["records"])) == (
        2,
        ["study.toml"],
        ["register.csv"],
    )
    assert cabalidad.read(archive).fingerprint == cabalidad.read(study).fingerprint
    pd.testing.assert_frame_equal(cabalidad.check(archive, lang="es"), cabalidad.check(study, lang="es"))


def test_an_archive_is_verified_from_its_tables_and_against_its_records(archive, study):
    assert "not the records, which were not compared" in " ".join(command("verify", archive).stdout.split())
    renamed = (study / "register.csv").rename(study / "renamed.csv")
    assert command("verify", archive, "--records", study).exit_code == 0
    (study / "register.csv").write_bytes(renamed.read_bytes().replace(b"female", b"male", 1))
    renamed.unlink()
    result = cabalidad.verify(archive, records=study)
    assert not result
    assert "register.csv is not the file of records that was archived: its hash differs." in result.messages


def test_tables_that_the_records_do_not_give_are_found(archive, study, rewrite):  # noqa: F811
    def move_a_death(members):
        members["data/records/deaths.csv"] = members["data/records/deaths.csv"].replace(
            b"2020,female,1,", b"2020,female,1,1", 1
        )

    rewrite(move_a_death, rehash=True)
    assert (
        "The records do not give the archived table: Registered deaths."
        in cabalidad.verify(archive, records=study).messages
    )


def test_format_2_opens_and_is_verified_against_its_records(quick_rendering):  # noqa: F811
    """The fixture is never made again: every later release must open it."""
    result = cabalidad.verify(FIXTURES / "archives" / "format-2.zip", records=SPECIMENS / "office_es_csv")
    assert result, result.messages


def test_a_zip_file_of_records_is_a_study_and_no_archive(study, tmp_path):
    with zipfile.ZipFile(tmp_path / "download.zip", "w") as download:
        download.write(study / "register.csv", "register.csv")
    assert list(cabalidad.read(tmp_path / "download.zip").tables) == ["deaths"]
