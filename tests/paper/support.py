"""Builds papers without printing them, and reads their words."""

from functools import cache

import numpy as np

from cabalidad.common.language import language
from cabalidad.demography.simulation import observe, project
from cabalidad.demography.simulation.variety import FAULT_NAMES, varied
from cabalidad.publishing.document import Bullets, Figure, Formula, Paragraph, Section, Table, within
from cabalidad.publishing.numbering import Numbering
from cabalidad.publishing.paper.outline import paper
from cabalidad.publishing.report_context import ReportContext
from cabalidad.study.simulated.registers import ABRIDGED, register_tables
from tests.methods.test_awkward_studies import SETTINGS, awkward_tables
from tests.support import ROOT, analysis_of, analysis_of_case, study_of
from tests.synthesis.slips import SLIPS, sound_populations

EXAMPLES = sorted(path.name for path in (ROOT / "inputs").iterdir() if path.is_dir())
SIMULATED = [f"simulated-{seed}" for seed in range(8)]
SPOILED = [f"slip-{at}" for at in range(len(SLIPS))]
AWKWARD = [f"awkward-{seed}" for seed in range(4)]


class Paper:
    def __init__(self, analysis):
        self.analysis = analysis
        self.context = ReportContext(analysis)
        self.document = paper(self.context)
        assert not self.context.crashes

    def blocks(self, kind, chapter=None):
        sections = [block for block in self.document.blocks() if isinstance(block, Section) and block.key == chapter]
        return [block for block in (within(sections) if chapter else self.document.blocks()) if isinstance(block, kind)]

    def translate(self, words, lang="en", spec=""):
        return self._numbering(lang).plain(words, spec).replace("\xa0", " ").replace("−", "-")

    @cache  # noqa: B019
    def _numbering(self, lang):
        return Numbering(self.document, language(lang))

    def summary(self, lang="en"):
        return " ".join(
            self.translate(block.text, lang) for block in self.document.summary.blocks if isinstance(block, Paragraph)
        )

    def prose(self, lang="en", chapter=None):
        """The running text, less the sources that the authors typed."""
        paragraphs = [block for block in self.blocks(Paragraph, chapter) if block.style != "small"]
        items = [item for block in self.blocks(Bullets, chapter) if block.style != "references" for item in block.items]
        words = [*(part for paragraph in paragraphs for part in (paragraph.head, paragraph.text) if part), *items]
        return " ".join(self.translate(word, lang) for word in words)

    def all_words(self, lang="en"):
        """The prose, and whatever the headings, tables, figures and formulas say."""
        words = [block.title for block in self.blocks(Section | Table | Figure)]
        words += [block.note for block in self.blocks(Table | Figure)] + [
            block.symbols for block in self.blocks(Formula)
        ]
        for table in self.blocks(Table):
            words += table.subheads.values()
            words += [cell for column in table.columns for cell in (column.head, column.group)]
            words += [cell for column in table.columns if not column.format for cell in column.values]
        for name, chart in (panel for figure in self.blocks(Figure) for panel in figure.panels):
            words += [name, chart.x_label, chart.y_label, *chart.rows, *(layer.label for layer in chart.layers)]
        return " ".join([self.prose(lang), *(self.translate(word, lang) for word in words)])

    def table(self, title):
        """The cells of the one table whose title starts so, by the first cell of each row and by (group, head)."""
        (table,) = [block for block in self.blocks(Table) if self.translate(block.title).startswith(title)]
        heads = [(self.translate(column.group), self.translate(column.head)) for column in table.columns]
        cells = [[self.translate(cell, spec=column.format) for cell in column.values] for column in table.columns]
        return [(row[0], dict(zip(heads, row, strict=True))) for row in zip(*cells, strict=True)]

    def has_table(self, title):
        return any(self.translate(block.title).startswith(title) for block in self.blocks(Table))

    def figure(self, name):
        (figure,) = [block for block in self.blocks(Figure) if block.name == name]
        return figure


def paper_of(settings="", **tables):
    return Paper(analysis_of(study_of(settings, **tables)))


def simulated_study(seed):
    """A population with faults drawn at random: one area or several, with a whole or not, and one to three censuses."""
    random = np.random.default_rng(seed)
    areas, censuses = (1, 1, 3, 8)[seed % 4], (2000.5, 2010.5, 2020.5)[: 2 + seed % 3 // 2]
    present = {name: random.random(areas) < 0.4 for name in FAULT_NAMES}
    scenario, faults = varied(random, areas, present, completeness=(0.5, 1.1), census_years=censuses)
    made = register_tables(observe(project(scenario), faults, random), ABRIDGED)
    tables = {name: made[name] for name in ("population", "deaths")}
    if seed % 5 == 1:
        tables = {
            "population": made["population"].query("date < '2001'"),
            "deaths": made["deaths"].query("year < 2002"),
        }
    return study_of('whole = "Land"' if areas > 1 and seed >= 4 else "", **tables)


@cache
def named_paper(name):
    kind, _dash, seed = name.rpartition("-")
    if kind == "simulated":
        return Paper(analysis_of(simulated_study(int(seed))))
    if kind == "slip":
        tables, _truth = sound_populations(int(seed), 1)
        return paper_of(**SLIPS[int(seed)](tables, np.random.default_rng(int(seed) + 1)))
    if kind == "awkward":
        return paper_of(SETTINGS, **awkward_tables(int(seed)))
    return Paper(analysis_of_case(name))
