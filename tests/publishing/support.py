"""Builds reports without printing them, and reads them back."""

import html
import re
import zipfile
from dataclasses import replace

import pandas as pd

from cabalidad.common.language import language
from cabalidad.publishing.branding import branding_of
from cabalidad.publishing.document import Figure
from cabalidad.publishing.html import render_html
from cabalidad.publishing.material import Material
from cabalidad.publishing.outline import outline
from cabalidad.reading.settings import parse_settings
from cabalidad.reading.source import SourceFile
from tests.support import stable_tables, study_of

TWO_METHODS = ("growth_balance", "preston_1978")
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
    material = Material(analysis)
    document = outline(material)
    assert not material.faults
    drawings = {block: "" for block in document.blocks() if isinstance(block, Figure)}
    return render_html(document, drawings, branding_of(analysis.study), language(lang))


def text_of(page):
    body = re.sub(r"</(td|th|p|li|h\d)>|<br>", " ", page.partition("</style>")[2])
    return " ".join(html.unescape(re.sub("<[^>]+>", "", body)).split())


def workbook_xml(path):
    with zipfile.ZipFile(path) as book:
        return "".join(book.read(name).decode() for name in book.namelist() if name.startswith("xl/worksheets/"))
