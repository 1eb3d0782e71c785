"""The first page: the answers."""

from collections.abc import Iterator, Sequence

import numpy as np

from cabalidad.common.findings import has_errors
from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Text, Words, _, joined, ngettext
from cabalidad.methods.framework.exhibits import Chart, Column, Comment
from cabalidad.methods.framework.headlines import COMPLETENESS, Headline
from cabalidad.publishing.chapters import prose
from cabalidad.publishing.chapters.areas import MOST_IN_SUMMARY, main_headlines
from cabalidad.publishing.chapters.headline_charts import areas_counted, areas_ranked, methods_on_one_axis
from cabalidad.publishing.chapters.headline_tables import NUMERIC, doubt_note, sexes_in
from cabalidad.publishing.chapters.methods import featured_cases, figures
from cabalidad.publishing.chapters.remarks import with_titles
from cabalidad.publishing.document import Block, Figure, Link, Paragraph, Section, Table
from cabalidad.publishing.material import Material, together_or_each
from cabalidad.publishing.wording import distinct, figure_of, gist
from cabalidad.synthesis.figures import (
    ESTIMATED,
    RECOMMENDED,
    REGISTERED,
    Row,
    latest,
    rows_of,
)

_MOST_INDICATORS = 6
_MOST_LETTERS = 700
"""Of answers, and half as many of caveats: more would not leave the page room for its table and chart."""

RELATIVE_TO_CENSUS = _(
    "Completeness is measured against the census, which may itself miss people. It says nothing of the deaths of "
    "children under five, which are usually registered worse."
)


def summary(material: Material) -> Section:
    return Section(_("Summary"), list(_blocks(material)))


def _blocks(material: Material) -> Iterator[Block]:
    answers, caveats = answers_and_caveats(material)
    if answers:
        yield Paragraph(joined(*answers), "lead")
    if caveats:
        yield Paragraph(joined(*caveats))
    yield Paragraph(_scope(material))
    if has_errors(material.analysis.data_findings):
        errors = _("The data hold errors. The methods that need the faulty series were not applied.")
        yield Paragraph(errors, "caution")
    headlines = main_headlines(material, _MOST_INDICATORS)
    if headlines and material.one_area:
        yield _key_figures(material, headlines)
    yield from _figure(material, headlines)


def answers_and_caveats(material: Material) -> tuple[list[Text], list[Text]]:
    comparison, headlines = material.comparison, main_headlines(material, 3)
    caveats = [RELATIVE_TO_CENSUS] if COMPLETENESS in headlines else []
    if not material.one_area:
        return [prose.across_areas(comparison, each, comparison.best(each)) for each in headlines[:2]], caveats
    if answers := _commented(material, "answer", synthesis=True):
        return answers, _commented(material, "caveat", synthesis=True) or caveats
    for headline, statement in prose.statements(comparison, headlines):
        answers.append(statement)
        if headline is COMPLETENESS and (meaning := prose.meaning(headline, comparison.best(headline))):
            answers.append(meaning)
    if headlines and latest(comparison.best(headlines[0]))["doubtful"].all():
        caveats.insert(0, _("Every estimate of the first of these is doubtful: read the cautions before using any."))
    commented = _within(_commented(material, "answer", synthesis=False), _MOST_LETTERS // 2)
    answers = [*_within(answers, _MOST_LETTERS - sum(len(gist(each)) for each in commented)), *commented]
    return answers, _within([*caveats, *_commented(material, "caveat", synthesis=False)], _MOST_LETTERS // 2)


def _commented(material: Material, role: str, synthesis: bool) -> list[Text]:
    texts = []
    for run in (run for run in material.runs if (run.method.topic == "synthesis") == synthesis):
        several = together_or_each(featured_cases(material, run))
        for shown in several:
            own = [with_titles(each.text, material) for each in material.exhibits(shown, Comment) if each.role == role]
            if own and len(several) > 1 and role == "answer":
                own[0] = joined(SEX_NAMES[shown.sex], own[0], by=": ")
            texts += own
    return distinct(texts)


def _within(texts: Sequence[Text], letters: int) -> list[Text]:
    lengths = np.cumsum([len(gist(text)) for text in texts])
    return [text for at, text in enumerate(texts) if at == 0 or lengths[at] <= letters]


def _scope(material: Material) -> Text:
    if not material.runs:
        return _("The data allowed no method. What each would need is in {annex}.", annex=Link("not_applied"))
    findings = material.analysis.data_findings
    warnings = len({(each.check, each.table) for each in findings if each.severity == "warning"})
    checks = ngettext(
        "The checks of the data raised {count} kind of warning ({chapter}).",
        "The checks of the data raised {count} kinds of warning ({chapter}).",
        warnings,
        chapter=Link("data_quality"),
    )
    return joined(
        ngettext("The data allowed {count} method.", "The data allowed {count} methods.", len(material.runs)),
        checks if warnings else None if has_errors(findings) else _("The checks of the data raised no warning."),
        _("The conclusions and their limits are in {chapter}.", chapter=Link("conclusions")),
    )


def _key_figures(material: Material, headlines: Sequence[Headline]) -> Table:
    tables = [latest(material.comparison.best(headline)) for headline in headlines]
    signs = {RECOMMENDED: "", ESTIMATED: "a", REGISTERED: "b"}
    mixed = len({basis for table in tables for basis in table["basis"]}) > 1
    labels: list[Words] = [
        joined(headline.label, f"({sign})" if mixed and (sign := signs[table["basis"][0]]) else None)
        for headline, table in zip(headlines, tables, strict=True)
    ]
    columns = [Column(_("Indicator"), labels)]
    for sex in sexes_in(tables):
        rows = [next((row for row in rows_of(table) if row.sex == sex), None) for table in tables]
        pairs = list(zip(headlines, rows, strict=True))
        values = [figure_of(headline, row.value, row.doubtful) if row else None for headline, row in pairs]
        ranges = [_range(headline, row) if row else None for headline, row in pairs]
        if any(ranges):
            columns += [
                Column(_("Value"), values, NUMERIC, group=SEX_NAMES[sex]),
                Column(_("Range"), ranges, NUMERIC, group=SEX_NAMES[sex]),
            ]
        else:
            columns.append(Column(SEX_NAMES[sex], values, NUMERIC))
    notes = {
        RECOMMENDED: _("Recommended figures, with their 90% interval."),
        ESTIMATED: _("Median of the methods, with the lowest and the highest; doubtful ones count only if all are."),
        REGISTERED: _("From the data as given, without correction."),
    }
    bases = [basis for basis in notes if any((table["basis"] == basis).any() for table in tables)]
    note = joined(*(joined(f"({signs[basis]})" if mixed and signs[basis] else None, notes[basis]) for basis in bases))
    return Table(_("Key figures"), columns, joined(note, doubt_note(tables)), source="")


def _range(headline: Headline, row: Row) -> Text | None:
    ends = (row.lower, row.upper) if np.isfinite([row.lower, row.upper]).all() else (row.lowest, row.highest)
    return prose.span_between(headline, *ends)


def _figure(material: Material, headlines: Sequence[Headline]) -> Iterator[Figure]:
    if headlines and not material.one_area:
        few = len(material.study.areas) <= MOST_IN_SUMMARY
        yield (
            areas_ranked(material, headlines[:2], "summary")
            if few
            else areas_counted(material, headlines[0], "summary")
        )
        return
    for headline in headlines:
        if len(table := material.comparison.estimated(headline)) and len(np.unique(latest(table)["method"])) > 1:
            yield methods_on_one_axis(material, headline, "summary", one_panel=True)
            return
    for run in reversed(material.runs):
        shown = featured_cases(material, run)
        if any(material.exhibits(each, Chart) for each in shown):
            yield from figures(material, run, shown, 1)
            return
