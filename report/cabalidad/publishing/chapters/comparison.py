"""All methods in one table, as in Méndez's Cuadro 11."""

from collections.abc import Sequence

from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Text, _, joined
from cabalidad.methods.framework.exhibits import Column
from cabalidad.publishing.document import Paragraph, Section, Table
from cabalidad.publishing.wording import DOUBT_NOTE, figure_of
from cabalidad.synthesis.comparison import HeadlineFigure

_MOST_ROWS = 400


def comparison(figures: Sequence[HeadlineFigure]) -> Section:
    title = _("Comparison of methods")
    if not figures:
        return Section(title, [])
    table = headline_table(_("Main estimates of all methods"), figures)
    if table is None:
        return Section(title, [Paragraph(_("The estimates are too many to print. They are in estimates.csv."))])
    caveat = _("Methods that use the same data share its faults, so their agreement is no proof that they are right.")
    return Section(title, [Paragraph(caveat), table])


def headline_table(title: Text, figures: Sequence[HeadlineFigure]) -> Table | None:
    """A row per method, area, period and sex; a column per indicator. None if it would be too long to read."""
    headlines = list(dict.fromkeys(figure.headline for figure in figures))
    rows: dict[tuple[object, ...], list[HeadlineFigure]] = {}
    for figure in figures:
        rows.setdefault((figure.method, figure.area, figure.period, figure.sex), []).append(figure)
    if len(rows) > _MOST_ROWS:
        return None
    firsts = [row[0] for row in rows.values()]
    columns = []
    if len({figure.method for figure in firsts}) > 1:
        starts = [at == 0 or figure.method is not firsts[at - 1].method for at, figure in enumerate(firsts)]
        columns.append(
            Column(_("Method"), [each.method.title if new else None for each, new in zip(firsts, starts, strict=True)])
        )
    if any(figure.area for figure in firsts):
        columns.append(Column(_("Area"), [figure.area for figure in firsts]))
    columns += [
        Column(_("Period"), [figure.period.short for figure in firsts]),
        Column(_("Sex"), [SEX_NAMES[figure.sex] for figure in firsts]),
    ]
    for headline in headlines:
        cells = [
            next((figure_of(headline, each.value, each.doubtful) for each in row if each.headline is headline), None)
            for row in rows.values()
        ]
        columns.append(Column("", cells, headline.format, headline.symbol))
    key = joined(*(joined(headline.symbol, headline.label, by=": ") for headline in headlines), by=". ")
    return Table(
        title, columns, joined(joined(key, ".", by=""), DOUBT_NOTE if any(each.doubtful for each in figures) else None)
    )
