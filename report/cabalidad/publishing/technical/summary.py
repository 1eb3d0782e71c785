"""The first page: the answers."""

from collections.abc import Iterator, Sequence

import numpy as np

from cabalidad.common.findings import has_errors
from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Message, Text, _, joined, ngettext
from cabalidad.methods.framework.exhibits import Column, Comment, Points
from cabalidad.methods.framework.headlines import Headline
from cabalidad.publishing.document import Block, CrossReference, Figure, Paragraph, Section, Table
from cabalidad.publishing.report_context import ReportContext
from cabalidad.publishing.technical import prose
from cabalidad.publishing.technical.answers import answers, caveats
from cabalidad.publishing.technical.areas import MOST_IN_SUMMARY
from cabalidad.publishing.technical.data_quality_figures import figures as quality_figures
from cabalidad.publishing.technical.headline_charts import areas_counted, areas_ranked, methods_on_one_axis
from cabalidad.publishing.technical.headline_tables import doubt_note, sexes_in
from cabalidad.publishing.technical.methods import featured_cases, figures
from cabalidad.publishing.technical.warnings import main_warnings, repairs
from cabalidad.publishing.wording import NUMERIC, formatted_value, sexes_named
from cabalidad.synthesis.estimate_arrays import (
    ESTIMATED,
    RECOMMENDED,
    REGISTERED,
    Row,
    latest,
    leading_sex,
    of_sex,
    rows_of,
)

_MOST_INDICATORS = 6
_MOST_COLUMNS_WITH_RANGES = 3
_SIGNS = {RECOMMENDED: "", ESTIMATED: "(a)", REGISTERED: "(b)"}


def summary(context: ReportContext) -> Section:
    return Section(_("Summary"), list(_blocks(context)))


def _blocks(context: ReportContext) -> Iterator[Block]:
    yield from answers(context)
    if warned := main_warnings(context):
        yield Paragraph(warned, "caution")
    if repaired := repairs(context):
        yield Paragraph(repaired)
    if said := caveats(context):
        yield Paragraph(joined(*said))
    yield Paragraph(_scope(context))
    if has_errors(context.analysis.data_findings):
        errors = _("The data hold errors. The methods that need the faulty series were not applied.")
        yield Paragraph(errors, "caution")
    headlines = context.leading_headlines[:_MOST_INDICATORS]
    if headlines and context.few_areas:
        yield _key_estimates(context, headlines)
    if figure := _figure(context, headlines):
        yield figure


def _scope(context: ReportContext) -> Text:
    if not context.runs:
        return _("The data allowed no method. What each would need is in {annex}.", annex=CrossReference("not_applied"))
    findings = context.analysis.data_findings
    warnings = len({(finding.check, finding.table) for finding in findings if finding.severity == "warning"})
    checks = ngettext(
        "The checks of the data raised {count} kind of warning ({chapter}).",
        "The checks of the data raised {count} kinds of warning ({chapter}).",
        warnings,
        chapter=CrossReference("data_quality"),
    )
    return joined(
        ngettext("The data allowed {count} method.", "The data allowed {count} methods.", len(context.runs)),
        checks if warnings else None if has_errors(findings) else _("The checks of the data raised no warning."),
        _("The conclusions and their limits are in {chapter}.", chapter=CrossReference("conclusions")),
    )


def _key_estimates(context: ReportContext, headlines: Sequence[Headline]) -> Table:
    """Makes the table of key estimates, with a column per sex for one area, or else a column per area."""
    tables = [latest(context.comparison.best(headline)) for headline in headlines]
    labels: list[Message] = [headline.label for headline in headlines]
    title: Message = _("Key figures")
    heads: dict[object, Message] = {sex: SEX_NAMES[sex] for sex in sexes_in(tables)}
    if not context.one_area:
        sexes = [leading_sex(table) for table in tables]
        tables = list(map(of_sex, tables, sexes))
        heads = dict(enumerate(context.study.areas))
        title = joined(title, SEX_NAMES[sexes[0]], by=". ")
        labels = [
            label if sex == sexes[0] else joined(label, " (", sexes_named([sex]), ")", by="")
            for label, sex in zip(labels, sexes, strict=True)
        ]
    bases = np.unique(np.concatenate(tables)["basis"]).tolist()
    signs = _SIGNS if len(bases) > 1 else dict.fromkeys(_SIGNS, "")
    labels = [joined(label, signs[table["basis"].max()]) for label, table in zip(labels, tables, strict=True)]
    columns = [Column(_("Indicator"), labels)]
    field = "sex" if context.one_area else "area"
    printed = np.concatenate(tables)
    spread = np.isfinite(printed["lower"]) | (printed["lowest"] < printed["highest"])
    with_ranges = bool(spread.any()) and len(heads) <= _MOST_COLUMNS_WITH_RANGES
    for key, head in heads.items():
        rows = [next(iter(rows_of(table[table[field] == key])), None) for table in tables]
        pairs = list(zip(headlines, rows, strict=True))
        values = [formatted_value(headline, row.value, row.doubtful) if row else None for headline, row in pairs]
        ranges = [_range(headline, row) if row else None for headline, row in pairs]
        if with_ranges:
            columns += [
                Column(_("Value"), values, NUMERIC, group=head),
                Column(_("Range"), ranges, NUMERIC, group=head),
            ]
        else:
            columns.append(Column(head, values, NUMERIC))
    notes = _basis_notes(with_ranges)
    doubts = doubt_note(tables)
    if doubts and bases == [RECOMMENDED]:
        doubts = _("† Doubtful: see {chapter}.", chapter=CrossReference("recommended"))
    note = joined(*(joined(signs[basis], notes[basis]) for basis in bases), doubts)
    return Table(title, columns, note, source="")


def _basis_notes(with_ranges: bool) -> dict[int, Text]:
    return {
        RECOMMENDED: _("Recommended figures, with their 90% interval.") if with_ranges else _("Recommended figures."),
        ESTIMATED: _("Median of the methods, with the lowest and the highest; doubtful ones count only if all are.")
        if with_ranges
        else _("Median of the methods."),
        REGISTERED: _("From the data as given, without correction."),
    }


def _range(headline: Headline, row: Row) -> Text | None:
    ends = (row.lower, row.upper) if np.isfinite([row.lower, row.upper]).all() else (row.lowest, row.highest)
    return prose.span_between(headline, *ends)


def _figure(context: ReportContext, headlines: Sequence[Headline]) -> Figure | None:
    if context.one_area and any(
        verdicts[0].obstacle in ("ages", "wrong_counts") for verdicts in context.verdicts.values()
    ):
        return next(iter(quality_figures(context.study)), None)
    for headline in headlines[:3] if context.few_areas else ():
        if len(np.unique(latest(context.comparison.estimated(headline))["method"])) > 1:
            return methods_on_one_axis(context, headline, "summary", one_sex=True)
    if headlines and not context.one_area:
        few = len(context.study.areas) <= MOST_IN_SUMMARY
        return (
            areas_ranked(context, headlines[:2], "summary") if few else areas_counted(context, headlines[0], "summary")
        )
    return _of_one_method(context, headlines)


def _of_one_method(context: ReportContext, headlines: Sequence[Headline]) -> Figure | None:
    """Picks a figure of a method that gave an answer, or else of one that gives the first indicator.

    One that names its points is preferred. Where no method draws anything, the first figure on the quality of the data
    is taken.
    """
    candidates = []
    for run in context.runs:
        featured = featured_cases(context, run)
        answered = any(
            exhibit.role == "answer" for area_result in featured for exhibit in context.exhibits(area_result, Comment)
        )
        leads = bool(headlines) and headlines[0] in run.method.headlines
        for figure in figures(context, run, featured, None):
            named = any(isinstance(layer, Points) and len(layer.tags) for layer in figure.panels[0][1].layers)
            candidates.append(((answered, leads, named), figure))
    return (
        max(candidates, key=lambda candidate: candidate[0])[1]
        if candidates
        else next(iter(quality_figures(context.study)), None)
    )
