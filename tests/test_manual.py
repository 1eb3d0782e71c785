"""The manual against the product: generated pages are current, links lead somewhere, and the examples run."""

import io
import re
import shlex
import shutil
import zipfile

import pytest
import yaml
from pypdf import PdfReader

from cabalidad.common.release import VERSION
from cabalidad.study.examples import example_names
from cabalidad.synthesis.analysis import catalogue
from tests.publishing.support import skip_drawing_and_printing
from tests.support import FIXTURES, ROOT, command
from tools import reference_pages

PACKAGE = ROOT / "report" / "cabalidad"
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.S | re.M)


@pytest.mark.parametrize("name", reference_pages.PAGES)
def test_generated_pages_are_current(name):
    current = (ROOT / "docs" / name).read_text(encoding="utf-8") == reference_pages.page(name)
    assert current, "run: python -m tools.reference_pages"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_to_files_and_headings(page):
    for target, heading in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if heading:
            titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert heading in map(reference_pages.anchor, titles)


def test_the_manual_names_every_example_and_counts_the_methods():
    assert all(f"`{name}`" in (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8") for name in example_names())
    assert f"its {len(catalogue())} demographic methods" in (ROOT / "README.md").read_text(encoding="utf-8")


def test_the_citation_and_the_changelog_are_of_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["version"] == VERSION
    assert re.search(r"^## (\S+)", (ROOT / "CHANGELOG.md").read_text(encoding="utf-8"), re.M)[1] == VERSION


def test_the_guide_for_contributors_names_files_that_exist():
    guide = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
    paths = re.findall(r"`([\w.-]+/[\w./-]+\.(?:py|toml|yml))`", guide)
    assert len(paths) > 10
    assert [path for path in paths if not (ROOT / path).exists() and not (PACKAGE / path).exists()] == []


def test_each_method_is_described_on_exactly_one_page():
    described = [name for page in PAGES for name in re.findall(r"^### `(\w+)`: ", page.read_text("utf-8"), re.M)]
    assert sorted(name for name in described if name in catalogue()) == sorted(catalogue())


@pytest.mark.parametrize("page", ["tutorial.md", "inicio-rapido.md", "archives.md"])
def test_the_documented_commands_run(page, tmp_path, monkeypatch):
    shutil.copytree(FIXTURES / "files" / "office-es", tmp_path / "tests" / "fixtures" / "files" / "office-es")
    monkeypatch.chdir(tmp_path)
    made = None
    for kind, text in blocks(f"docs/{page}"):
        if kind == "toml":
            (tmp_path / made / "study.toml").write_text(text, encoding="utf-8")
        for line in text.splitlines() if kind == "sh" else ():
            program, *words = shlex.split(line, comments=True)
            with monkeypatch.context() as patch:
                # Drawing and printing take most of the time. The tutorial's archive is made and verified in full.
                if page != "tutorial.md" or words[0] not in ("archive", "verify"):
                    skip_drawing_and_printing(patch)
                run = command(*words)
            assert (program, run.exit_code) == ("cabalidad", 0), f"{line}\n{run.output}"
            made = {"init": words[1], "import": words[-1]}.get(words[0], made)
    if page == "tutorial.md":
        (archive,) = tmp_path.glob("*.zip")
        pdf = zipfile.ZipFile(archive).read("cabalidad-archive/data/outputs/report.pdf")
        assert len(PdfReader(io.BytesIO(pdf)).pages) > 1


def test_the_python_examples_run(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "inputs" / "ecuador-1974", tmp_path / "inputs" / "ecuador-1974")
    monkeypatch.chdir(tmp_path)
    skip_drawing_and_printing(monkeypatch)
    names = {}  # the page is one session, in which each example goes on from the last
    for _kind, code in blocks("docs/python.md"):
        exec(code, names)
    assert {"growth_balance", "preston_1978", "recommended"} <= set(names["completeness"]["method"])
    assert all(path.is_file() for path in map(tmp_path.joinpath, ("growth-balance.png", "ecuador.zip")))


def test_the_example_of_a_schema_warns_and_fails_as_its_comments_say(capsys):
    (code,) = (text for kind, text in blocks("docs/checks.md") if kind == "python")
    with pytest.warns(UserWarning, match="Mean parity falls from 2.75"):
        exec(code, {})
    assert re.search(r"part_exceeds_whole +1\n", capsys.readouterr().out)
