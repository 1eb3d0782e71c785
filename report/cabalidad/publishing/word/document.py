"""Writes a document's blocks in Word's own styles, so that an office can edit and restyle them."""

from itertools import count

from docx.shared import Pt
from docx.text.paragraph import Paragraph as WordParagraph

from cabalidad.common.language import Language
from cabalidad.common.release import VERSION
from cabalidad.common.text import Message, Text, _, joined
from cabalidad.publishing.branding import Branding
from cabalidad.publishing.document import Block, Bullets, Document, Figure, Formula, Paragraph, Section, Table, within
from cabalidad.publishing.formulas import equations
from cabalidad.publishing.grids import WIDTH, grids
from cabalidad.publishing.html import running_title
from cabalidad.publishing.numbering import Numbering
from cabalidad.publishing.png import equation_picture, figure_picture
from cabalidad.publishing.word import package
from cabalidad.publishing.word.tables import add_table
from cabalidad.publishing.word.text import add_field, add_runs, bookmarked, write
from cabalidad.publishing.wording import listed

# The names of styles are their identifiers in templates/word-styles.xml.j2.
_PARAGRAPHS = {"body": "BodyText", "lead": "Lead", "caution": "Caution", "small": "Small"}
_LISTS = {"body": "ListBullet", "caution": "CautionBullet", "references": "Bibliography", "numbered": "ListNumber"}
_NUMBERED_LIST = 4
"""The abstractNumId of the numbered list in templates/word-numbering.xml.j2."""
_NUMBER = "\0"


def render_word(document: Document, branding: Branding, translate: Language) -> bytes:
    writer = _Writer(document, branding, translate)
    writer.margins()
    writer.title()
    for block in document.blocks():
        writer.block(block)
    writer.colophon()
    package.describe(writer.word, document, writer.text, translate)
    return package.as_bytes(writer.word)


class _Writer:
    def __init__(self, document: Document, branding: Branding, translate: Language) -> None:
        self.document, self.branding, self.translate = document, branding, translate
        self.word = package.blank_document(branding.paper, translate)
        self.text = Numbering(document, translate)
        self.in_annexes = set(within(document.annexes))
        self.bookmarks = count()

    def margins(self) -> None:
        page = self.word.sections[0]
        write(page.header.paragraphs[0], running_title(self.document, self.text))
        for footer in (page.footer, page.first_page_footer):
            add_field(footer.paragraphs[0], "PAGE", "1")

    def title(self) -> None:
        document = self.document
        if self.branding.logo:
            package.add_logo(self._add("Logo"), self.branding.logo, self.text.plain(document.institution))
        subject = joined(document.subtitle, document.subject, by=" · ")
        byline = joined(
            listed(document.authors) if document.authors else None, self.translate(document.published), by=" · "
        )
        for style, words in (
            ("Institution", document.institution),
            ("Title", document.title),
            ("Subtitle", subject),
            ("Byline", byline),
        ):
            if self.text.plain(words):
                self._add(style, words)

    def block(self, block: Block) -> None:
        match block:
            case Section():
                self._heading(block)
            case Paragraph():
                paragraph = self._add(_PARAGRAPHS[block.style])
                if block.head:
                    write(paragraph, self.text.markup(block.head) + " ", "Strong")
                write(paragraph, self.text.markup(block.text))
            case Bullets():
                self._list(block)
            case Formula():
                self._formula(block)
            case Table():
                self._table(block)
            case Figure():
                self._figure(block)

    def colophon(self) -> None:
        self.word.paragraphs[-1].paragraph_format.keep_with_next = True
        made = _(
            "Made with Cabalidad {version}. The same files and options always give the same figures.", version=VERSION
        )
        fingerprint = joined(_("Fingerprint of the input files (SHA-256):"), self.document.fingerprint)
        self._add("Colophon", joined(made, fingerprint, by="\n"))

    def _add(self, style: str, words: Message | None = None) -> WordParagraph:
        paragraph = self.word.add_paragraph()
        paragraph._p.style = style
        write(paragraph, self.text.markup(words))
        return paragraph

    def _heading(self, section: Section) -> None:
        if section not in self.text.numbers:
            self._add("SummaryHeading", section.title)
            return
        level = min(1 + self.text.numbers[section].count("."), 3)
        paragraph = self._add(f"{'Annex' * (section in self.in_annexes)}Heading{level}")
        with bookmarked(paragraph, self.text.anchor(section), next(self.bookmarks)):
            write(paragraph, self.text.markup(section.title))
        if section.new_page or section is [*self.document.chapters, *self.document.annexes][0]:
            paragraph.paragraph_format.page_break_before = True

    def _list(self, bullets: Bullets) -> None:
        if bullets.head:
            self._add("CautionHead" if bullets.style == "caution" else "ListHead", bullets.head)
        items = [self._add(_LISTS[bullets.style], item) for item in bullets.items]
        if bullets.style == "numbered":
            from_one = self.word.part.numbering_part.element.add_num(_NUMBERED_LIST)
            from_one.add_lvlOverride(0).add_startOverride(1)
            for item in items:
                item._p.get_or_add_pPr().get_or_add_numPr().get_or_add_numId().val = from_one.numId

    def _formula(self, formula: Formula) -> None:
        paragraph = self._add("Formula")
        parts = equations(formula.tex, self.translate)
        depth = max(equation.depth for equation in parts)
        for at, equation in enumerate(parts):
            add_runs(paragraph, "\N{EM SPACE} " * bool(at))
            package.add_picture(paragraph, equation_picture(equation, depth, WIDTH), equation.tex)
        self._add("Note", formula.symbols)

    def _table(self, table: Table) -> None:
        self._caption(table, _("Table {number}.", number=_NUMBER))
        subheads = {at: self.text.markup(words) for at, words in table.subheads.items()}
        parts = grids(table, self.text)
        for grid in parts:
            if grid is not parts[0]:
                self._add("Continued", joined(_("Table {number}.", number=self.text.numbers[table]), _("(continued)")))
            add_table(self.word, grid, subheads, table.strong_rows, is_last=grid is parts[-1])
        note = self._add("Note", self._note(table))  # even if empty, or Word would join two tables in a row
        if not note.text:
            note.paragraph_format.space_before = note.paragraph_format.space_after = Pt(0)

    def _figure(self, figure: Figure) -> None:
        self._caption(figure, _("Figure {number}.", number=_NUMBER))
        paragraph = self._add("Figure")
        picture = figure_picture(figure, self.translate, self.document.most_height_of(figure))
        package.add_picture(paragraph, picture, self.text.plain(figure.title))
        if note := self._note(figure):
            self._add("Note", note)
        else:
            paragraph.paragraph_format.keep_with_next = False
            paragraph.paragraph_format.space_after = Pt(9)

    def _caption(self, block: Table | Figure, label: Text) -> None:
        """Adds a caption. Its sequence has the name that Word's own captions take in this language."""
        before, after = self.translate(label).split(_NUMBER)
        paragraph = self._add("Caption")
        add_runs(paragraph, before, "CaptionLabel")
        with bookmarked(paragraph, self.text.anchor(block), next(self.bookmarks)):
            add_field(paragraph, rf"SEQ {before.strip()} \* ARABIC", self.text.numbers[block], "CaptionLabel")
        add_runs(paragraph, after, "CaptionLabel")
        write(paragraph, " " + self.text.markup(block.title))

    def _note(self, block: Table | Figure) -> Text | None:
        source = self.document.source_of(block)
        return joined(block.note, source and _("Source: {source}", source=source)) if block.note or source else None
