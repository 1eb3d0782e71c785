"""The data, their sources, and what the checks found."""

from collections.abc import Iterator

from cabalidad.common.findings import SEVERITIES, fold
from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Text, _, joined
from cabalidad.methods.framework.exhibits import Column
from cabalidad.publishing.document import Block, Bullets, Paragraph, Section, Table
from cabalidad.publishing.wording import count_findings, where_found
from cabalidad.study.periods import Period
from cabalidad.study.table import Table as StudyTable
from cabalidad.synthesis.analysis import Analysis

_MOST_PERIODS_LISTED = 4


def data_and_checks(analysis: Analysis) -> Section:
    return Section(_("Data and checks"), list(_blocks(analysis)))


def _blocks(analysis: Analysis) -> Iterator[Block]:
    study = analysis.study
    tables = list(study.tables.values())
    columns = [
        Column(_("Table"), [table.kind.title for table in tables]),
        Column(_("Dates"), [_dates(table) for table in tables]),
        Column(
            _("Sexes"), [joined(*map(SEX_NAMES.get, table.rows["sex"].cat.categories), by=", ") for table in tables]
        ),
        Column(_("Ages"), [_ages(table) for table in tables]),
        Column(_("Rows"), [len(table.rows) for table in tables], ",.0f"),
    ]
    if len(study.areas) > 1:
        columns.append(Column(_("Areas"), [table.rows["area"].nunique() for table in tables], ",.0f"))
    yield Table(_("The tables of the study"), columns)
    if study.settings.sources:
        yield Bullets(study.settings.sources, _("Sources"))
    yield Paragraph(
        _(
            "Every table was checked against its schema, which gave {counts}.",
            counts=count_findings(analysis.data_findings),
        )
    )
    if groups := fold(analysis.data_findings):
        yield Table(
            _("Findings of the data checks"),
            [
                Column(_("Severity"), [SEVERITIES[group[0].severity] for group in groups]),
                Column(_("Where"), [where_found(group) for group in groups]),
                Column(_("Finding"), [group[0].message for group in groups]),
            ],
            _("Findings of one kind are shown once. All are listed in findings.csv."),
        )


def _dates(table: StudyTable) -> Text:
    periods = sorted(table.periods.values())
    if len(periods) > _MOST_PERIODS_LISTED:
        return _("{count} periods in {span}", count=len(periods), span=Period.spanning(periods).short)
    return Text("{periods}", {"periods": periods})


def _ages(table: StudyTable) -> Text:
    known = table.rows.dropna(subset="age_start")
    if known.empty:
        return joined("")
    first, last = known["age"].to_numpy()[[known["age_start"].argmin(), known["age_start"].argmax()]]
    return _("All") if last == "0+" else _("{first} to {last}", first=first, last=last)
