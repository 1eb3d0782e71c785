"""A document as one self-contained HTML file."""

import base64
import re
from collections.abc import Mapping, Sequence
from typing import Any

from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from cabalidad.common.errors import UsageError
from cabalidad.common.language import Language
from cabalidad.common.release import VERSION
from cabalidad.common.resources import bundled
from cabalidad.common.text import Message, _, joined
from cabalidad.publishing.branding import Branding
from cabalidad.publishing.charts import draw_figure
from cabalidad.publishing.document import Block, Document, Figure, Section
from cabalidad.publishing.fonts import faces_for
from cabalidad.publishing.formulas import equations
from cabalidad.publishing.grids import grids
from cabalidad.publishing.numbering import Numbering
from cabalidad.publishing.templating import new_environment

_PAGE = "report.html.j2"
# First in the file, ahead of anything that a study's template writes: a browser then runs and fetches nothing.
_OPENING = (
    '<!DOCTYPE html>\n<html lang="{language}">\n<head>\n<meta charset="utf-8">\n'
    '<meta http-equiv="Content-Security-Policy" content="default-src \'none\'; img-src data:; font-src data:; '
    "style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'\">\n"
)


def render_html(
    document: Document, drawings: Mapping[Figure, str], branding: Branding, translate: Language, appendix: str = ""
) -> str:
    """Renders a document as HTML.

    `appendix` comes from `render_appendix`, and follows whatever the study's template writes.
    """
    text = Numbering(document, translate)
    macros = _macros(document, drawings, text, translate)
    parts = {name: macros[name]() for name in ("summary", "contents", "chapters", "annexes", "colophon")}
    title, authors = text.plain(document.title), [text.plain(author) for author in document.authors]
    values = {
        "title": title,
        "subtitle": text.plain(document.subtitle),
        "authors": authors,
        "byline": translate(authors),
        "institution": text.plain(document.institution),
        "language": translate.code,
        "fingerprint": document.fingerprint,
        "version": VERSION,
        "subject": text.plain(document.subject),
        "published": translate(document.published),
        "kind": document.kind,
        "logo": _data_url(*branding.logo) if branding.logo else "",
        **parts,
    }
    values["styles"] = _styles(running_title(document, text), branding, "".join(map(str, values.values())) + appendix)
    opening = _OPENING.format(language=translate.code)
    if document.published:
        opening += f'<meta name="dcterms.created" content="{document.published.isoformat()}">\n'
    page = _page(values, branding)
    end = page.rfind("</body>") if "</body>" in page else len(page)
    return opening + page[:end] + appendix + page[end:]


def render_appendix(document: Document, drawings: Mapping[Figure, str], translate: Language) -> str:
    """Renders a whole document as HTML that is to be printed after another."""
    return str(_macros(document, drawings, Numbering(document, translate, appended=True), translate)["appendix"]())


def render_blocks(document: Document, blocks: Sequence[Block], translate: Language) -> Markup:
    """Renders some blocks of a document for another page, with the numbers that they have in the document."""
    figures = (block for block in blocks if isinstance(block, Figure))
    drawings = {figure: draw_figure(figure, translate, document.most_height_of(figure)) for figure in figures}
    return Markup(_macros(document, drawings, Numbering(document, translate), translate)["blocks"](blocks))


def running_title(document: Document, text: Numbering) -> str:
    title = text.plain(joined(document.subtitle, document.title, by=" · "))
    return title if len(title) <= 60 else title[:58].rsplit(" ", 1)[0] + "…"


def _macros(document: Document, drawings: Mapping[Figure, str], text: Numbering, translate: Language) -> dict[str, Any]:
    environment = new_environment()
    environment.filters |= {"translate": text.markup, "plain": text.plain, "data_url": _data_url}
    environment.tests["section"] = lambda block: isinstance(block, Section)
    environment.globals |= {
        "_": lambda template, **values: text.markup(_(template, **values)),
        "kind": lambda block: type(block).__name__,
        "numbers": text.numbers,
        "anchor": text.anchor,
        "anchor_prefix": text.anchor_prefix,
        "grids": lambda table: grids(table, text),
        "drawing": lambda figure: Markup(drawings[figure]),
        "equations": lambda tex: equations(tex, translate),
        "document": document,
        "version": VERSION,
    }
    return vars(environment.get_template("blocks.html.j2").module)


def _page(values: Mapping[str, object], branding: Branding) -> str:
    """Fills the page's template.

    It is given only strings, so a study's own template can reach no file and no object of the program.
    """
    environment = new_environment(ImmutableSandboxedEnvironment)
    if branding.template is None:
        return environment.get_template(_PAGE).render(values)
    try:
        page = environment.from_string(branding.template).render(values)
    except Exception as error:
        raise UsageError(
            _("The template {file} cannot be used: {cause}", file=branding.template_name, cause=_cause(error))
        ) from None
    if re.search(r"<meta\b[^<]*http-equiv\s*=\s*[\"']?\s*(refresh|[^\"'>]*&)", page, re.IGNORECASE):
        raise UsageError(_("The template {file} may not redirect to another page.", file=branding.template_name))
    return page


def _cause(error: Exception) -> Message:
    line = getattr(error, "lineno", None)
    return _("line {line}: {cause}", line=line, cause=str(error)) if line else str(error)


def _styles(head: str, branding: Branding, text: str) -> Markup:
    faces = [
        f'@font-face {{ font-family: "{face.family}"; font-weight: {face.weight}; font-style: {face.style}; '
        f"src: url({_data_url(face.path.read_bytes(), 'font/ttf')}); }}"
        for face in faces_for(text)
    ]
    escaped = "".join(letter if letter.isalnum() else f"\\{ord(letter):x} " for letter in head)
    page = f'@page {{ {branding.paper.css} @top-left {{ content: "{escaped}"; }} }}'
    ours = (bundled("templates") / "report.css").read_text(encoding="utf-8")
    return Markup("\n".join([*faces, page, ours, branding.css.replace("</", "<\\/")]))


def _data_url(content: bytes | str, media_type: str = "image/svg+xml") -> Markup:
    raw = content.encode() if isinstance(content, str) else content
    return Markup(f"data:{media_type};base64,{base64.b64encode(raw).decode()}")
