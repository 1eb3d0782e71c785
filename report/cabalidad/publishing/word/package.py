"""The file around the text: its styles, page, properties and logo, and a zip that holds no clock."""

import io
import re
import zipfile
from datetime import datetime, time
from xml.etree import ElementTree

import docx
from docx.document import Document as WordDocument
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt
from docx.text.paragraph import Paragraph
from jinja2 import Template
from PIL import Image, ImageOps

from cabalidad.common.language import Language
from cabalidad.common.release import VERSION
from cabalidad.common.resources import bundled
from cabalidad.common.text import _
from cabalidad.publishing.branding import PaperSize
from cabalidad.publishing.document import Document
from cabalidad.publishing.numbering import Numbering
from cabalidad.publishing.png import Picture
from cabalidad.publishing.word.text import element, without_isolates

_PROOFING = _("en-GB")
"""The tag of the dictionary with which Word checks the spelling. Each catalogue gives its own."""
_LONGEST_PROPERTY = 255
_LOGO_BOX = 120, 48
_NO_DATE = (1980, 1, 1, 0, 0, 0)
_SVG_EXTENSION = (
    '<a:extLst {namespaces}><a:ext uri="{{96DAC541-7B7A-43D3-8B79-37D633B846F1}}"><asvg:svgBlip r:embed="{part}" '
    'xmlns:asvg="http://schemas.microsoft.com/office/drawing/2016/SVG/main"/></a:ext></a:extLst>'
)


def blank_document(paper: PaperSize, translate: Language) -> WordDocument:
    """Makes python-docx's blank document, with our styles in place of its own and without its leftovers."""
    word = docx.Document()
    values = {"language": translate(_PROOFING), "annex": translate(_("Annex {number}.", number="%1"))}
    for part, name in ((word.styles.element, "styles"), (word.part.numbering_part.element, "numbering")):
        source = (bundled("templates") / f"word-{name}.xml.j2").read_text(encoding="utf-8")
        part[:] = list(parse_xml(Template(source, autoescape=True).render(values)))
    for owner in (word.part, word.part.package):
        for key, related in list(owner.rels.items()):
            if related.reltype.endswith(("stylesWithEffects", "thumbnail", "customXml", "extended-properties")):
                del owner.rels[key]
    # Without this, Word would open the document in the compatibility mode of 2010.
    word.settings.element.xpath(".//w:compatSetting[@w:name='compatibilityMode']")[0].set(qn("w:val"), "15")
    page = word.sections[0]
    page.page_width, page.page_height = Mm(paper.width), Mm(paper.height)
    page.top_margin, page.bottom_margin = Mm(paper.top), Mm(paper.bottom)
    page.left_margin = page.right_margin = Mm(paper.side)
    page.header_distance = page.footer_distance = Mm(9)
    page.different_first_page_header_footer = True
    return word


def describe(word: WordDocument, document: Document, text: Numbering, translate: Language) -> None:
    properties = word.core_properties
    properties._element.clear()
    for name, value in {
        "title": document.title,
        "subject": document.subject,
        "author": list(document.authors) or document.institution,
        "keywords": f"sha256:{document.fingerprint}",
        "comments": f"Cabalidad {VERSION}",
        "language": translate(_PROOFING),
    }.items():
        setattr(properties, name, without_isolates(text.plain(value))[:_LONGEST_PROPERTY])
    if document.published:
        properties.created = properties.modified = datetime.combine(document.published, time(12))


def add_picture(paragraph: Paragraph, picture: Picture, description: str) -> None:
    shape = paragraph.add_run().add_picture(io.BytesIO(picture.png), Pt(picture.width), Pt(picture.height))
    shape._inline.docPr.set("descr", without_isolates(description))
    for side in "TBLR":  # or LibreOffice puts a margin around it
        shape._inline.set(f"dist{side}", "0")


def add_logo(paragraph: Paragraph, logo: tuple[bytes, str], description: str) -> None:
    """Adds the logo. An SVG goes in as it is, which Word shows since 2016, over the PNG that the format demands."""
    content, media_type = logo
    is_svg = media_type == "image/svg+xml"
    image = Image.new("RGBA", (1, 1)) if is_svg else ImageOps.exif_transpose(Image.open(io.BytesIO(content)))
    width, height = _size_of_svg(content) if is_svg else image.size
    scale = min(_LOGO_BOX[0] / width, _LOGO_BOX[1] / height)
    png = io.BytesIO()
    image.convert("RGBA").save(png, "PNG", icc_profile=None)
    add_picture(paragraph, Picture(png.getvalue(), width * scale, height * scale), description)
    beside_title = {"wrap": "around", "vAnchor": "text", "hAnchor": "margin", "xAlign": "right", "y": 1}
    paragraph._p.get_or_add_pPr().append(
        element("framePr", w=round(20 * width * scale) + 20, hSpace=240, **beside_title)
    )
    if is_svg:
        package = paragraph.part.package
        part = Part(package.next_partname("/word/media/logo%d.svg"), media_type, content, package)
        link = paragraph.part.relate_to(part, RELATIONSHIP_TYPE.IMAGE)
        extension = parse_xml(_SVG_EXTENSION.format(namespaces=nsdecls("a", "r"), part=link))
        paragraph._p.xpath(".//a:blip")[-1].append(extension)


def as_bytes(word: WordDocument) -> bytes:
    stamped, plain = io.BytesIO(), io.BytesIO()
    word.save(stamped)
    with zipfile.ZipFile(stamped) as old, zipfile.ZipFile(plain, "w") as new:
        for name in old.namelist():
            member = zipfile.ZipInfo(name, _NO_DATE)
            member.create_system = 0
            new.writestr(member, old.read(name), zipfile.ZIP_DEFLATED)
    return plain.getvalue()


def _size_of_svg(content: bytes) -> tuple[float, float]:
    root = ElementTree.fromstring(content)
    for sizes in (f"{root.get('width')} {root.get('height')}", root.get("viewBox", "")):
        numbers = [float(size) for size in re.findall(r"\d*\.?\d+", sizes)][-2:]
        if len(numbers) == 2 and all(numbers) and "%" not in sizes:
            return numbers[0], numbers[1]
    return 1, 1
