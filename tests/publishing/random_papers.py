"""Seeded papers of meaningless words, with blocks of the kinds and sizes that real papers have."""

import random
from datetime import date

from cabalidad.common.text import _
from cabalidad.methods.framework.exhibits import Column
from cabalidad.publishing.branding import PAPERS, Branding
from cabalidad.publishing.document import Bullets, Document, Figure, Formula, Paragraph, Section, Table
from cabalidad.publishing.html import render_html
from cabalidad.publishing.pdf import render_pdf
from tests.support import english

WORDS = "the of deaths census registered completeness in and population mortality adults a estimate by ages"
LOGO = b'<svg xmlns="http://www.w3.org/2000/svg" width="160" height="80"><rect width="160" height="80"/></svg>'


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.heights = {}

    def words(self, least, most=None):
        return " ".join(self.random.choices(WORDS.split(), k=self.random.randint(least, most or least))).capitalize()

    def paragraph(self):
        return Paragraph(self.words(25, 150) + ".", self.random.choice(["body"] * 6 + ["caution", "small"]))

    def figure(self, height=None):
        figure = Figure("test", self.words(6, 30), [], remark=self.words(5, 40))
        self.heights[figure] = height or self.random.choice([150, 190, 230, 280, 340, 460])
        return figure

    def numbers(self, rows):
        columns = [Column(self.words(1, 3), [self.random.random() for _row in range(rows)], ".3f") for _ in range(3)]
        return Table(self.words(5, 25), [Column("Age", [str(5 * row) for row in range(rows)]), *columns], self.words(9))

    def wordy(self):
        rows = range(self.random.randint(3, 9))
        columns = [
            Column("Method", [self.words(2, 7) for _row in rows]),
            Column("Result", [self.random.random() for _row in rows], ".2f"),
            Column("Does the assumption hold here?", [self.words(4, 35) for _row in rows]),
        ]
        return Table(self.words(8), columns, subheads={0: self.words(6), 2: self.words(9)}, strong_rows={1})

    def exhibit(self):
        rows = self.random.choice([4, 6, 9, 14, 18, 28, 45])
        return self.random.choice([self.figure, self.figure, self.wordy, lambda: self.numbers(rows)])()

    def blocks(self):
        blocks = [self.paragraph()]
        for _each in range(self.random.randint(1, 4)):
            chance = self.random.random()
            bullets = Bullets([self.words(5, 40) for _item in range(4)], style="numbered")
            blocks += (
                [self.exhibit(), self.paragraph()] if chance < 0.45 else [bullets if chance < 0.6 else self.paragraph()]
            )
        return blocks + [self.exhibit() for _each in range(self.random.random() < 0.2)]

    def chapter(self):
        parts = [Section(self.words(2, 6), self.blocks()) for _part in range(self.random.choice([0, 0, 2]))]
        return Section(self.words(2, 6), [*self.blocks(), *parts])

    def worksheet(self):
        formula = Formula(r"c = \dfrac{N(x)}{D(x)}", _("Total"))
        return Section(self.words(3), [self.paragraph(), formula, self.numbers(self.random.choice([8, 17, 19, 60]))])

    def summary(self, words=150):
        return Section("Summary", [Paragraph(self.words(words), "lead"), self.numbers(5), self.figure(220)])

    def paper(self, chapters=4, **changes):
        references = Bullets([self.words(12, 30) for _item in range(self.random.randint(3, 12))], style="references")
        fields = {
            "title": self.words(3, 22),
            "subtitle": "",
            "authors": ["A. Author", "B. Author"],
            "institution": "Statistical Office",
            "fingerprint": "0" * 64,
            "source": "",
            "summary": self.summary(),
            "chapters": [*(self.chapter() for _each in range(chapters)), Section("References", [references])],
            "annexes": [
                Section(
                    "Worksheets", [self.worksheet() for _each in range(self.random.randint(0, 2))] or [self.paragraph()]
                )
            ],
            "subject": self.words(5, 14),
            "published": date(2024, 3, 1),
        }
        return Document(**fields | changes)

    def drawings(self):
        return {
            figure: f'<svg xmlns="http://www.w3.org/2000/svg" width="476pt" height="{height}pt" '
            f'viewBox="0 0 476 {height}"><rect width="476" height="{height}" fill="#ccd"/></svg>'
            for figure, height in self.heights.items()
        }

    def printed(self, document, paper="a4", css="", template=None, appendix=""):
        branding = Branding(PAPERS[paper], (LOGO, "image/svg+xml"), css, template, "page.j2")
        pdf, outcome = render_pdf(render_html(document, self.drawings(), branding, english, appendix))
        assert not outcome.messages
        return pdf
