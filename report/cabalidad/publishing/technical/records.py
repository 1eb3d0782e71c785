"""What the records add to the tables: the delays of registration, and the sizes of samples."""

from collections.abc import Iterator

from cabalidad.common.tables import TABLES
from cabalidad.common.text import _, joined
from cabalidad.methods.framework.exhibits import Column
from cabalidad.publishing.document import Block, CrossReference, Paragraph, Section, Table
from cabalidad.publishing.paper.exhibits.late_registration import delays_table
from cabalidad.publishing.paper.sentences.late_registration import by_months
from cabalidad.publishing.report_context import ReportContext

_METHOD = _(
    "Events are counted in the year in which they occurred, so the last years lack those that are not yet registered. "
    "The registrations made a given number of years late are taken as a fixed multiple of those made within the year. "
    "The multiple is measured on the years that the files follow for so long. For a longer delay it is that of the old "
    "events among each year's registrations, which supposes a steady yearly number of events. No count was raised."
)


def late_registration(context: ReportContext) -> Section:
    blocks: list[Block] = []
    for delays in context.study.delays:
        table = delays_table(delays)
        shares = _(
            "Of all that are ever registered, {next_year:.1%} are registered in the year after the event and "
            "{later:.1%} later still ({table}).",
            next_year=delays.next_year,
            later=delays.later,
            table=CrossReference(table),
        )
        blocks += [Paragraph(joined(joined(TABLES[delays.table].title, shares, by=". "), by_months(delays))), table]
    return Section(_("Late registration"), [Paragraph(_METHOD), *blocks] if blocks else [], key="late_registration")


def samples(context: ReportContext) -> Iterator[Block]:
    study = context.study
    rows = [
        (TABLES[name].title, study.tables[name].periods[period], size)
        for name, periods in study.sample_sizes.items()
        for period, sizes in periods.items()
        if name in study.tables and period in study.tables[name].periods
        if (size := sum(sizes.get(area, 0) for area in study.smallest_areas))
    ]
    if rows:
        titles, periods, sizes = zip(*rows, strict=True)
        columns = [
            Column(_("Data"), titles),
            Column(_("Dates"), [period.as_text() for period in periods]),
            Column(_("Records"), sizes, ",.0f"),
        ]
        table = Table(_("The sizes of the weighted samples"), columns, source="")
        yield Paragraph(
            _(
                "Some tables are weighted. Their sampling error is taken from the number of records in {table}, with "
                "no allowance for clustering or for unequal weights, and so is understated for most surveys.",
                table=CrossReference(table),
            )
        )
        yield table
