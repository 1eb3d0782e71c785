"""The page in a real browser, from an untidy workbook to the downloaded report."""

import shutil
import tomllib
from urllib.parse import urljoin

import pytest
from playwright.sync_api import expect, sync_playwright
from pypdf import PdfReader

import cabalidad
from cabalidad.common.language import language
from cabalidad.common.text import Text
from tests.app.support import running_server, untidy_workbook
from tests.support import case_folder, command

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
SLOW = 240_000
"""Milliseconds. It only keeps a test from waiting for ever."""

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="the tests of the page in a browser need Chromium on the PATH")


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=SLOW)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-background-networking"])


@pytest.fixture
def open_page(browser):
    """Opens a laptop's window. Afterwards, nothing may have been logged as an error or asked of another server."""
    problems = []

    def opened(address, locale="en-GB"):
        page = browser.new_context(locale=locale, viewport={"width": 1280, "height": 640}).new_page()
        page.set_default_timeout(SLOW)
        ours = (urljoin(address, "/"), "data:")
        page.on("console", lambda message: problems.append(message.text) if message.type == "error" else None)
        page.on("pageerror", problems.append)
        page.on("request", lambda request: None if request.url.startswith(ours) else problems.append(request.url))
        page.goto(address)
        return page

    yield opened
    for context in browser.contexts:
        context.close()
    assert problems == []


def fits_the_window(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize("lang", ["en", "es"])
def test_from_an_untidy_workbook_to_the_pdf(open_page, tmp_path, lang):
    def said(english):
        return language(lang)(Text(english))

    def follow(words):
        assert fits_the_window(page)
        with page.expect_navigation():
            page.get_by_role("main").get_by_role("link", name=said(words)).first.press("Enter")

    folder, reason = tmp_path / "study", "Ages <15 are poor"
    with running_server(folder) as (_process, address):
        page = open_page(address, f"{lang}-US")
        assert "token" not in page.url
        with page.expect_navigation():
            workbook = {"name": "Anuario año 1.xlsx", "mimeType": "application/zip", "buffer": untidy_workbook()}
            page.get_by_label(said("Choose files")).set_input_files(workbook)
        follow("See how the files were read")
        year = page.locator(".finding.error").get_by_label(said("Year or period of the events")).first
        year.fill("1974")
        year.press("Enter")
        expect(page.locator("td.count")).to_have_count(2 * 17)  # two sexes by sixteen groups and the unknown age
        follow("Check the data")
        follow("See the results")
        follow("Brass's growth balance")
        before = page.locator("#fit").inner_html()
        with page.expect_response(lambda response: response.request.method == "POST"):
            page.get_by_role("slider").first.press("ArrowRight")
        expect(page.locator("#fit")).not_to_have_js_property("innerHTML", before)
        follow("Adopt this method")
        page.get_by_label(said("The reason, which the report prints")).fill(reason)
        with page.expect_navigation():
            page.get_by_role("button", name=said("Save the choice")).press("Enter")
        follow("Publish")
        page.get_by_label(said("Title"), exact=True).fill("Ecuador & <its> register")
        page.get_by_role("button", name=said("Write the report")).press("Enter")
        expect(page.get_by_role("progressbar")).to_be_visible()
        expect(page.frame_locator("iframe").get_by_role("heading", level=1)).to_have_text("Ecuador & <its> register")
        downloads = {}
        for label in ("PDF", "Word", "Workbook", "Archive"):
            with page.expect_download() as download:
                page.get_by_role("link", name=said(label), exact=True).click()
            downloads[download.value.suggested_filename] = download.value.path()
        assert fits_the_window(page)

    assert (
        tomllib.loads((folder / "study.toml").read_text(encoding="utf-8"))["methods"]["growth_balance"]["min_age"] == 10
    )
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(downloads["report.pdf"]).pages).split())
    assert said("Summary") in text and reason in text
    if lang == "es":
        assert command("report", folder, "-o", tmp_path / "out", "--word").exit_code == 0
        for name in ("report.pdf", "report.docx", "workbook.xlsx"):
            assert downloads[name].read_bytes() == (tmp_path / "out" / name).read_bytes(), name
    else:
        archive = shutil.copy(downloads["archive.zip"], tmp_path / "archive.zip")
        assert cabalidad.estimate(archive, "recommended").equals(cabalidad.estimate(folder, "recommended"))


def test_a_folder_and_a_drop_are_copied_and_killing_the_server_loses_nothing(open_page, tmp_path):
    source = shutil.copytree(case_folder("nicaragua-1971"), tmp_path / "source")
    (source / "older").mkdir()
    (source / "older" / "children.csv").write_text("an earlier version")
    with running_server(tmp_path / "study") as (_process, address):
        page = open_page(address)
        with page.expect_navigation():
            page.get_by_label("Choose a folder").set_input_files(source)
        expect(page.get_by_role("main")).to_contain_text("Files that were left in them: 1.")
        dropped = page.evaluate_handle(
            "() => { const drag = new DataTransfer(); drag.items.add(new File(['a'], 'notes.md')); return drag }"
        )
        with page.expect_navigation():
            page.dispatch_event("#drop", "drop", {"dataTransfer": dropped})
        page.get_by_role("link", name="5 Publish").click()
        with page.expect_response(lambda response: response.url.endswith("/details")):
            page.get_by_label("Institution").fill("The office")
        page.close()

    names = {path.name for path in (tmp_path / "study").iterdir()}
    assert names == {path.name for path in case_folder("nicaragua-1971").iterdir()} | {"notes.md"}
    with running_server(tmp_path / "study") as (_process, address):
        page = open_page(address.replace("/?", "/publish?"))
        expect(page.get_by_label("Institution")).to_have_value("The office")
