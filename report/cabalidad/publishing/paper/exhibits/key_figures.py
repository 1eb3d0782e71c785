"""The tables of the adopted figures: on the first page, by sex and by period."""

from collections.abc import Iterable, Sequence

import numpy as np

from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Text, Words, _, joined
from cabalidad.methods.framework.exhibits import Column
from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.deciding import Conclusions
from cabalidad.publishing.conclusions.differences import Trend, comparable_history, like_for_like, main_quantities
from cabalidad.publishing.conclusions.measurements import Measurement
from cabalidad.publishing.conclusions.mortality import Level
from cabalidad.publishing.conclusions.quantities import QUANTITIES
from cabalidad.publishing.conclusions.setting import Setting
from cabalidad.publishing.document import Table
from cabalidad.publishing.paper.voice import NUMERIC, Voice, people, years_cell
from cabalidad.publishing.wording import gist

MOST_ROWS = 5
_MOST_PERIODS = 15
REGISTERED, ESTIMATED, INTERVAL = _("Registered"), _("Estimate"), _("90% interval")
_INDICATOR, _PERIOD = _("Indicator"), _("Period")


def figure_columns(figures: Sequence[Measurement | None], voice: Voice, group: Words = "") -> list[Column]:
    """Gives the registered figure, the estimate and its interval, less any of them that no row has."""
    estimated = any(each and each.basis != "registered" for each in figures)
    cells = {
        REGISTERED: [voice.registered_cell(each) for each in figures],
        ESTIMATED: [voice.cell(each) if estimated else None for each in figures],
        INTERVAL: [voice.interval_cell(each) for each in figures],
    }
    return [Column(head, own, NUMERIC, group=group) for head, own in cells.items() if any(own)]


def marks_note(figures: Iterable[Measurement | None], voice: Voice) -> Text | None:
    if not any(each and each.doubtful and each.basis != "registered" for each in figures):
        return None
    return _("† Only a guide.") if voice.marks else _("The estimates are only a guide.")


def first_page_table(found: Conclusions, voice: Voice) -> Table | None:
    setting = found.setting
    if setting.lead is not None:
        return _of_one_population(found, voice)
    return _of_few_areas(setting, voice) if setting.few_parts else _of_many_areas(setting, voice)


def _of_one_population(found: Conclusions, voice: Voice) -> Table | None:
    setting = found.setting
    rows = [(each, each.period.short) for each in setting.latest(quantities.COMPLETENESS, setting.subjects)]
    rows += [(each.measurement, each.years) for each in found.all(Level) if each.measurement.basis != "assumed"]
    rows = sorted(
        rows[:MOST_ROWS], key=lambda row: (row[0].quantity.unit != "percent", row[0].quantity.indicator != "e")
    )
    if not rows:
        return None
    figures = [figure for figure, _years in rows]
    years = [years_cell(figure, own) for figure, own in rows]
    one_period = len(set(map(gist, years))) == 1
    labels = [
        joined(each.quantity.label, None if each.sex == setting.sex else _sex_in_brackets(each)) for each in figures
    ]
    columns = [Column(_INDICATOR, labels), *([] if one_period else [Column(_PERIOD, years)])]
    columns += figure_columns(figures, voice)
    title = joined(_title(figures), voice.whole, _sex_named(setting), years[0] if one_period else None, by=", ")
    return Table(title, columns, marks_note(figures, voice))


def _title(figures: Sequence[Measurement]) -> Text:
    if all(each.basis == "registered" for each in figures):
        return _("Main figures, as registered")
    return _("Main figures")


def _sex_named(setting: Setting) -> Text | None:
    return None if setting.sex == "both" else people(setting.sex)


def _sex_in_brackets(figure: Measurement) -> Text:
    return joined("(", _("both sexes") if figure.sex == "both" else people(figure.sex, figure.quantity), ")", by="")


def _of_few_areas(setting: Setting, voice: Voice) -> Table | None:
    columns, shown = [Column(_("Area"), setting.parts)], []
    for quantity in main_quantities(setting.compared_quantities):
        figures = [setting.measurements.latest(quantity, area, setting.sex) for area in setting.parts]
        shown += figures
        if len(columns) == 1:
            columns.append(Column(_PERIOD, [years_cell(each) if each else None for each in figures]))
        columns += figure_columns(figures, voice, quantity.label)
    title = joined(_("Main figures"), _sex_named(setting), by=", ")
    return Table(title, columns, marks_note(shown, voice)) if shown else None


def _of_many_areas(setting: Setting, voice: Voice) -> Table | None:
    rows = [like_for_like(setting.latest(each, setting.parts)) for each in setting.compared_quantities]
    rows = [own for own in rows if len(own) > 1 and any(each.basis != "assumed" for each in own)][:MOST_ROWS]
    if not rows:
        return None

    def column(head: Text, values: list[float], group: Words = "") -> Column:
        cells = [
            voice.bare(own[0].quantity, value) if np.isfinite(value) else None
            for own, value in zip(rows, values, strict=True)
        ]
        return Column(head, cells, NUMERIC, group=group)

    raw = all(own[0].basis == "registered" for own in rows)
    group = REGISTERED if raw else ESTIMATED
    registered = [[each.registered for each in own if np.isfinite(each.registered)] or [np.nan] for own in rows]
    values = [[each.value for each in own] for own in rows]
    columns = [
        Column(_INDICATOR, [own[0].quantity.label for own in rows]),
        Column(_("Areas"), [len(own) for own in rows], ",.0f"),
        *([] if raw else [column(_("Median"), [float(np.median(own)) for own in registered], REGISTERED)]),
        column(_("Median"), [float(np.median(own)) for own in values], group),
        column(_("Lowest"), [min(own) for own in values], group),
        column(_("Highest"), [max(own) for own in values], group),
    ]
    periods = {each.period.short for own in rows for each in own}
    title = joined(
        _("Main figures of the areas"), _sex_named(setting), periods.pop() if len(periods) == 1 else None, by=", "
    )
    return Table(
        title,
        [each for each in columns if any(each.values)],
        _("The median of the areas is not the figure of their whole."),
    )


def by_sex_table(setting: Setting, voice: Voice) -> Table | None:
    lead, found = setting.lead or "", setting.measurements
    pairs = [(found.latest(each, lead, "female"), found.latest(each, lead, "male")) for each in QUANTITIES]
    rows = [(female, male) for female, male in pairs if female and male and female.period == male.period]
    if len(rows) < 2:
        return None
    columns = [Column(_INDICATOR, [female.quantity.label for female, _male in rows])]
    for at, sex in enumerate(("female", "male")):
        columns += figure_columns([row[at] for row in rows], voice, SEX_NAMES[sex])
    years = {gist(years_cell(female)) for female, _male in rows}
    if len(years) > 1:
        columns.insert(1, Column(_PERIOD, [years_cell(female) for female, _male in rows]))
    title = joined(_("Main figures by sex"), voice.whole, years_cell(rows[0][0]) if len(years) == 1 else None, by=", ")
    return Table(title, columns, marks_note((each for row in rows for each in row), voice))


def by_period_table(setting: Setting, trends: Sequence[Trend], voice: Voice) -> Table | None:
    """Two periods are told well enough by a sentence."""
    histories = [
        {each.period: each for each in comparable_history(setting, trend.quantity, setting.lead or "")}
        for trend in trends
    ]
    periods = sorted({period for history in histories for period in history})
    if len(periods) < 3:
        return None
    kept = periods if len(periods) <= _MOST_PERIODS else [periods[0], *periods[1 - _MOST_PERIODS :]]
    columns = [Column(_PERIOD, [period.short for period in kept])]
    for trend, history in zip(trends, histories, strict=True):
        columns += figure_columns([history.get(period) for period in kept], voice, trend.quantity.label)
    left_out = _("The first period and the latest ones are shown.") if kept is not periods else None
    note = joined(left_out, marks_note((history.get(period) for history in histories for period in kept), voice))
    return Table(joined(_("Main figures by period"), voice.whole, _sex_named(setting), by=", "), columns, note)
