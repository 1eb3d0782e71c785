"""What a printed paper's pages look like, read from the PDF alone."""

import io
import math
import re
from dataclasses import dataclass
from pathlib import Path

from pypdf import PdfReader, Transformation

from cabalidad.publishing.branding import PAPERS

MILLIMETRE = 72 / 25.4
MARGINS = {round(paper.height * MILLIMETRE): (paper.top, paper.bottom) for paper in PAPERS.values()}
LARGEST_TABLE_HEAD, SMALLEST_HEADING, CAPTION, COLOPHON = 8.5, 10, 9.3, 8
"""Sizes of type in report.css."""
WIDEST_GAP = 0.2


@dataclass(frozen=True)
class Run:
    text: str
    baseline: float
    size: float
    bold: bool


@dataclass(frozen=True)
class Pages:
    """Pages are numbered from 1."""

    count: int
    gaps: dict[int, float]
    """The blank at the foot of each page, as a share of the height of the text."""
    split_tables: dict[int, str]
    """The pages on to which a table runs, with its label, such as `Table 3.`."""
    split_main_tables: dict[int, str]
    """Those of them that start before the annexes."""
    stranded_headings: dict[int, str]
    """The pages that end with a heading."""
    captions: dict[str, int]
    """The page of each label, in the order in which they are printed."""
    chapters: dict[str, int]
    """The page of the summary, and of each chapter and annex."""
    lone_colophon: bool

    def wide_gaps(self, but_before=()):
        """Those over a fifth, except on the first page, the last, and before the pages in `but_before`."""
        inner = (page for page in range(2, self.count) if page + 1 not in but_before)
        return {page: round(self.gaps[page], 2) for page in inner if self.gaps[page] > WIDEST_GAP}


def pages_of(pdf):
    """`pdf` is a path, or the bytes of the file."""
    reader = PdfReader(pdf if isinstance(pdf, Path) else io.BytesIO(pdf))
    gaps, split, stranded, captions, runs = {}, {}, {}, {}, []
    last_table, in_annexes, main_tables = None, False, set()
    for number, page in enumerate(reader.pages, start=1):
        head, foot = (margin * MILLIMETRE for margin in MARGINS[round(page.mediabox.height)])
        top = float(page.mediabox.height) - head
        runs = sorted((run for run in runs_of(page) if foot < run.baseline < top), key=lambda run: -run.baseline)
        gaps[number] = (runs[-1].baseline - foot) / (top - foot) if runs else 1.0
        if runs and runs[0].bold and runs[0].size <= LARGEST_TABLE_HEAD:
            split[number] = last_table
        if runs and runs[-1].bold and runs[-1].size >= SMALLEST_HEADING:
            stranded[number] = runs[-1].text
        for run in runs:
            in_annexes |= run.size >= SMALLEST_HEADING and run.bold and run.text.startswith(("Annex A", "Anexo A"))
            if run.bold and run.size == CAPTION and (label := re.match(r"(\w+) T?\d+\.", run.text)):
                captions.setdefault(label[0], number)
                last_table = label[0] if label[1] in ("Table", "Cuadro") else last_table
                main_tables |= set() if in_annexes else {last_table}
    marks = (mark for mark in reader.outline if not isinstance(mark, list))
    chapters = {mark.title: reader.get_destination_page_number(mark) + 1 for mark in list(marks)[1:]}
    lone_colophon = all(run.size == COLOPHON and not run.bold for run in runs)
    split_main = {page: label for page, label in split.items() if label in main_tables}
    return Pages(len(reader.pages), gaps, split, split_main, stranded, captions, chapters, lone_colophon)


def runs_of(page):
    """pypdf's own visitor of text misplaces the labels of charts, so this follows the operators that show it."""
    fonts = {name: font.get_object() for name, font in page["/Resources"]["/Font"].items()}
    letters = {name: _letters(font) for name, font in fonts.items()}
    found, chosen, forms = [], [], [Transformation()]

    def context(operator, operands, outer, inner):
        if operator == b"Tf":
            chosen[:] = operands
        elif operator == b"Do":
            forms.append(Transformation(outer).transform(forms[-1]))
        elif operator == b"TJ":
            name, size = chosen
            codes = b"".join(part.original_bytes for part in operands[0] if hasattr(part, "original_bytes")).hex()
            text = "".join(letters[name].get(code, "") for code in re.findall("....", codes)).strip()
            placed = Transformation(inner).transform(Transformation(outer)).transform(forms[-1]).ctm
            baseline, points = placed[5], round(size * math.hypot(*placed[:2]), 1)
            found.append(Run(text, baseline, points, "Bold" in fonts[name]["/BaseFont"]))

    def leave(operator, *_rest):
        if operator == b"Do":
            forms.pop()

    page.extract_text(visitor_operand_before=context, visitor_operand_after=leave)
    return [run for run in found if run.text]


def _letters(font):
    pairs = re.findall(r"<(\w{4})> <(\w+)>", font["/ToUnicode"].get_data().decode())
    return {code: bytes.fromhex(letters).decode("utf-16-be") for code, letters in pairs if letters != "ffff"}
