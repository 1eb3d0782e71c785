"""Builds reports without printing them, and reads them back."""

import base64
import html
import re
import zipfile
from dataclasses import replace

import pandas as pd

from cabalidad.common.language import language
from cabalidad.publishing import press, printing
from cabalidad.publishing.branding import branding_of
from cabalidad.publishing.document import Figure
from cabalidad.publishing.fonts import faces_for
from cabalidad.publishing.html import render_html
from cabalidad.publishing.outcome import Outcome
from cabalidad.publishing.report_context import ReportContext
from cabalidad.publishing.technical.outline import outline
from cabalidad.reading.settings import parse_settings
from cabalidad.reading.source import SourceFile
from tests.support import stable_tables, study_of

TWO_METHODS = ("growth_balance", "preston_1978")
CHILDREN = "area,date,age,women,children_born,children_surviving\n" + "".join(
    f"{area},2010-07-01,{age},1000,{born},{born - dead * times}\n"
    for area, times in (("Norte", 1), ("Sur", 2))
    for age, born, dead in (("15-19", 240, 15), ("20-24", 1330, 90), ("25-29", 2750, 200), ("30-34", 4000, 320))
)
"""An invented table of two areas, which several methods take and all are quick on."""
GROWTH = "[methods.preston_1978]\ngrowth_rate = 0.025\n"


def stable_study(completeness, settings="", files=None):
    """One stable population, or one per area if `completeness` is a mapping. `files` are attachments, by name."""
    by_area = completeness if isinstance(completeness, dict) else {"": completeness}
    population, deaths, _e5 = stable_tables(completeness=1)
    study = study_of(
        GROWTH,
        population=pd.concat(population.assign(area=area) for area in by_area),
        deaths=pd.concat(deaths.assign(area=area, deaths=deaths["deaths"] * share) for area, share in by_area.items()),
    )
    attached = (SourceFile(name, content) for name, content in (files or {}).items())
    return replace(study, settings=parse_settings(f"{settings}\n{GROWTH}".encode()), files=(*study.files, *attached))


def page_of(analysis, lang="en"):
    """The HTML, with its figures left undrawn."""
    context = ReportContext(analysis)
    document = outline(context)
    assert not context.crashes
    drawings = {block: "" for block in document.blocks() if isinstance(block, Figure)}
    return render_html(document, drawings, branding_of(analysis.study), language(lang))


def skip_drawing_and_printing(monkeypatch):
    monkeypatch.setattr(press, "_is_worthwhile", lambda _jobs: False)
    monkeypatch.setattr(printing, "render_pdf", lambda html: (b"%PDF", Outcome()))
    monkeypatch.setattr(printing, "draw_figure", lambda *_arguments: '<svg xmlns="http://www.w3.org/2000/svg"/>')


def small_page(body):
    """A page in the bundled fonts that is quick to print."""
    faces = "".join(
        f'@font-face {{ font-family: "{face.family}"; font-weight: {face.weight}; font-style: {face.style}; '
        f"src: url(data:font/ttf;base64,{base64.b64encode(face.path.read_bytes()).decode()}); }}"
        for face in faces_for(body)
    )
    sheet = (
        '@page { margin: 0 } body { margin: 0; font-family: "Source Sans Pro", "DejaVu Sans" } svg { display: block }'
    )
    return f"<style>{faces}{sheet}</style>{body}"


def text_of(page):
    body = re.sub(r"</(td|th|p|li|h\d)>|<br>", " ", page.partition("</style>")[2])
    return " ".join(html.unescape(re.sub("<[^>]+>", "", body)).split())


def workbook_xml(path):
    with zipfile.ZipFile(path) as book:
        return "".join(book.read(name).decode() for name in book.namelist() if name.startswith("xl/worksheets/"))
