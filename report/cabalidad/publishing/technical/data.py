"""The data, their sources, and what the checks found."""

from collections.abc import Iterator, Sequence

from cabalidad.common.findings import SEVERITIES, Finding, fold
from cabalidad.common.periods import Period
from cabalidad.common.tables import SEX_NAMES, SEXES, TABLES
from cabalidad.common.text import Text, _, as_typed, joined, ngettext
from cabalidad.common.topics import TOPICS
from cabalidad.methods.framework.exhibits import Column
from cabalidad.publishing.document import Block, Bullets, CrossReference, Paragraph, Section, Table
from cabalidad.publishing.report_context import ReportContext, cases, together_or_each
from cabalidad.publishing.technical.data_quality import data_quality
from cabalidad.publishing.technical.methods import comments
from cabalidad.publishing.technical.records import samples
from cabalidad.publishing.technical.remarks import with_titles
from cabalidad.publishing.wording import count_findings, distinct, listed, sexes_named, years_of_finding
from cabalidad.study.table import InputTable

_MOST_PERIODS_LISTED = 4
_MOST_SOURCE_NOTES = 12


def data_and_sources(context: ReportContext) -> Section:
    return Section(_("Data and sources"), [*_sources(context), *samples(context)], key="data")


def _sources(context: ReportContext) -> Iterator[Block]:
    study = context.study
    tables = list(study.tables.values())
    sexes = [[SEX_NAMES[sex] for sex in SEX_NAMES if sex in set(table.rows["sex"].unique())] for table in tables]
    columns = [
        Column(_("Data"), [table.kind.title for table in tables]),
        Column(_("Dates"), [_dates(table) for table in tables]),
        Column(
            _("Sexes"),
            [
                joined(*names, by=", ") if table.kind.has_sex else "—"
                for table, names in zip(tables, sexes, strict=True)
            ],
        ),
        Column(_("Ages"), [_ages(table) for table in tables]),
    ]
    if not context.one_area:
        columns.append(Column(_("Areas"), [table.rows["area"].nunique() for table in tables], ",.0f"))
    table = Table(_("The data used"), columns, source="")
    yield Paragraph(
        _(
            "Censuses and vital registers miss people and events, and misstate ages. This report checks the data in "
            "{table}, applies every method of estimation that they allow, and compares the results. A figure marked "
            "† is doubtful: the data break an assumption of its method, in a way that the text explains.",
            table=CrossReference(table),
        )
    )
    yield table
    if study.settings.sources:
        yield Bullets([as_typed(source) for source in study.settings.sources], _("Sources"))
    notes = [finding for finding in study.reading_findings if finding.check == "source_note"]
    if quoted := distinct(joined(note.file, note.area, note.seen, by=": ") for note in notes):
        rest = [_("The rest are in findings.csv.")] if len(quoted) > _MOST_SOURCE_NOTES else []
        yield Bullets([*quoted[:_MOST_SOURCE_NOTES], *rest], _("Notes that came with the files"))


def quality_of_data(context: ReportContext) -> Section:
    scorecard, *exhibits = data_quality(context.analysis)
    findings = context.analysis.data_findings
    blocks: list[Block] = [
        Paragraph(_("The tables passed the checks that could be made, which find only large faults.")),
        scorecard,
    ]
    if findings:
        table = _findings_table(context)
        opening = _(
            "The checks gave {counts} ({table}). An error sets its series aside, a warning may cast doubt on the "
            "estimates that use it, and a note records a repair or an assumption.",
            counts=count_findings(findings),
            table=CrossReference(table),
        )
        blocks = [Paragraph(opening), scorecard, table]
    if context.one_area:
        for run in context.of_topic("data_quality"):
            blocks += comments(context, together_or_each(cases(run, context.study.areas))[-2:])
    return Section(TOPICS["data_quality"], [*blocks, *exhibits], key="data_quality")


def _findings_table(context: ReportContext) -> Table:
    groups = fold(context.analysis.data_findings)
    return Table(
        _("Findings of the data checks"),
        [
            Column(_("Severity"), [SEVERITIES[group[0].severity] for group in groups]),
            Column(_("Where"), [_where(context, group) for group in groups]),
            Column(_("Finding"), [with_titles(group[0].message, context) for group in groups]),
        ],
        _("Of findings of one kind, the first is shown. All are listed in findings.csv."),
        source="",
    )


def _where(context: ReportContext, group: Sequence[Finding]) -> Text:
    first = group[0]
    table = context.study.tables.get(first.table)
    period = table.periods.get(first.period) if table else None
    years = period.short if period else years_of_finding(first)
    area = None if context.one_area else first.area
    labels = joined(
        TABLES[first.table].title if first.table else first.file,
        area,
        sexes_named([first.sex]) if first.sex in SEXES else SEX_NAMES.get(first.sex),
        years,
        by=", ",
    )
    row = first.place if first.severity == "error" and first.table else None
    areas = len({finding.area for finding in group})
    more = ngettext("and {count:,.0f} more case", "and {count:,.0f} more cases", len(group) - 1)
    spread = _("in {count:,.0f} areas in all", count=areas) if areas > 1 else None
    return joined(labels, row, joined(more, spread, by=", ") if len(group) > 1 else None, by="; ")


def _dates(table: InputTable) -> Text:
    periods = sorted(table.periods.values())
    if len(periods) > _MOST_PERIODS_LISTED:
        return _("{count} periods in {span}", count=len(periods), span=Period.spanning(periods).short)
    return listed(periods)


def _ages(table: InputTable) -> Text:
    known = table.rows.dropna(subset="age_start")
    if known.empty or table.kind.axis is None:
        return joined("—")
    first, last = known["age"].to_numpy()[[known["age_start"].argmin(), known["age_start"].argmax()]]
    return _("All") if last == "0+" else _("{first} to {last}", first=first, last=last)
