"""The tables of the adopted estimates: on the first page, by sex and by period."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Message, Text, _, joined
from cabalidad.methods.framework.exhibits import Column
from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.deciding import Conclusions
from cabalidad.publishing.conclusions.differences import Trend, comparable_history, like_for_like, main_quantities
from cabalidad.publishing.conclusions.measurements import Measurement
from cabalidad.publishing.conclusions.mortality import LatestLevel
from cabalidad.publishing.conclusions.quantities import QUANTITIES
from cabalidad.publishing.conclusions.registration import ChildCohorts
from cabalidad.publishing.conclusions.setting import Setting
from cabalidad.publishing.document import Table
from cabalidad.publishing.paper.voice import Voice, people, years_cell
from cabalidad.publishing.wording import NUMERIC, dedup_key

MOST_ROWS = 5
_MOST_PERIODS = 15
REGISTERED, ESTIMATED, INTERVAL = _("Registered"), _("Estimate"), _("90% interval")
_INDICATOR, _PERIOD = _("Indicator"), _("Period")


def value_columns(estimates: Sequence[Measurement | None], voice: Voice, group: Message = "") -> list[Column]:
    """Gives the columns of the registered value, the estimate and its interval, except any that no row has."""
    estimated = any(estimate and estimate.basis != "registered" for estimate in estimates)
    cells = {
        REGISTERED: [voice.registered_cell(estimate) for estimate in estimates],
        ESTIMATED: [voice.cell(estimate) if estimated else None for estimate in estimates],
        INTERVAL: [voice.interval_cell(estimate) for estimate in estimates],
    }
    return [Column(head, values, NUMERIC, group=group) for head, values in cells.items() if any(values)]


def marks_note(estimates: Iterable[Measurement | None], voice: Voice) -> Text | None:
    if not any(estimate and estimate.doubtful and estimate.basis != "registered" for estimate in estimates):
        return None
    return _("† Only a guide.") if voice.marks else _("The estimates are only a guide.")


def first_page_table(conclusions: Conclusions, voice: Voice) -> Table | None:
    setting = conclusions.setting
    if setting.lead is not None:
        return _of_one_population(conclusions, voice)
    return _of_few_areas(setting, voice) if setting.few_parts else _of_many_areas(setting, voice)


def _of_one_population(conclusions: Conclusions, voice: Voice) -> Table | None:
    setting = conclusions.setting
    rows = [
        (measurement, measurement.period.short)
        for measurement in setting.latest(quantities.COMPLETENESS, setting.subjects)
    ]
    for level in (level for level in conclusions.all(LatestLevel) if level.measurement.basis != "assumed"):
        rows += [*_older_cohorts(conclusions, level), (level.measurement, level.years)]
    rows = sorted(
        rows[:MOST_ROWS], key=lambda row: (row[0].quantity.unit != "percent", row[0].quantity.indicator != "e")
    )
    if not rows:
        return None
    estimates = [estimate for estimate, _years in rows]
    years = [years_cell(estimate, its_years) for estimate, its_years in rows]
    one_period = len(set(map(dedup_key, years))) == 1
    labels = [
        joined(estimate.quantity.label, None if estimate.sex == setting.sex else _sex_in_brackets(estimate))
        for estimate in estimates
    ]
    columns = [Column(_INDICATOR, labels), *([] if one_period else [Column(_PERIOD, years)])]
    columns += value_columns(estimates, voice)
    title = joined(_title(estimates), voice.whole, _sex_named(setting), years[0] if one_period else None, by=", ")
    return Table(title, columns, marks_note(estimates, voice))


def _older_cohorts(conclusions: Conclusions, level: LatestLevel) -> list[tuple[Measurement, str]]:
    """Gives the row for the older cohorts' share of deaths registered, which goes above that of the youngest."""
    cohorts = conclusions.first(ChildCohorts)
    if not (cohorts and level.measurement.quantity is quantities.CHILD_COMPLETENESS and level.measurement.method):
        return []
    share = cohorts.older_death_share
    older = replace(level.measurement, quantity=quantities.COHORT_COMPLETENESS, value=share, lower=np.nan, upper=np.nan)
    return [(older, cohorts.span(older=True))] if np.isfinite(share) else []


def _title(estimates: Sequence[Measurement]) -> Text:
    if all(estimate.basis == "registered" for estimate in estimates):
        return _("Main figures, as registered")
    return _("Main figures")


def _sex_named(setting: Setting) -> Text | None:
    return None if setting.sex == "both" else people(setting.sex)


def _sex_in_brackets(estimate: Measurement) -> Text:
    return joined(
        "(", _("both sexes") if estimate.sex == "both" else people(estimate.sex, estimate.quantity), ")", by=""
    )


def _of_few_areas(setting: Setting, voice: Voice) -> Table | None:
    columns, printed = [Column(_("Area"), setting.parts)], []
    for quantity in main_quantities(setting.compared_quantities):
        estimates = [setting.measurements.latest(quantity, area, setting.sex) for area in setting.parts]
        printed += estimates
        if len(columns) == 1:
            columns.append(Column(_PERIOD, [years_cell(estimate) if estimate else None for estimate in estimates]))
        columns += value_columns(estimates, voice, quantity.label)
    title = joined(_("Main figures"), _sex_named(setting), by=", ")
    return Table(title, columns, marks_note(printed, voice)) if printed else None


def _of_many_areas(setting: Setting, voice: Voice) -> Table | None:
    rows = [like_for_like(setting.latest(quantity, setting.parts)) for quantity in setting.compared_quantities]
    rows = [row for row in rows if len(row) > 1 and any(measurement.basis != "assumed" for measurement in row)]
    rows = rows[:MOST_ROWS]
    if not rows:
        return None

    def column(head: Text, values: list[float], group: Message = "") -> Column:
        cells = [
            voice.bare(row[0].quantity, value) if np.isfinite(value) else None
            for row, value in zip(rows, values, strict=True)
        ]
        return Column(head, cells, NUMERIC, group=group)

    raw = all(row[0].basis == "registered" for row in rows)
    group = REGISTERED if raw else ESTIMATED
    registered = [
        [measurement.registered for measurement in row if np.isfinite(measurement.registered)] or [np.nan]
        for row in rows
    ]
    values = [[measurement.value for measurement in row] for row in rows]
    lowest, highest = ([pick(row, key=lambda measurement: measurement.value) for row in rows] for pick in (min, max))
    cell = voice.registered_cell if raw else voice.cell
    columns = [
        Column(_INDICATOR, [row[0].quantity.label for row in rows]),
        Column(_("Areas"), [len(row) for row in rows], ",.0f"),
        *([] if raw else [column(_("Median"), [float(np.median(row)) for row in registered], REGISTERED)]),
        column(_("Median"), [float(np.median(row)) for row in values], group),
        Column(_("Lowest"), [cell(measurement) for measurement in lowest], NUMERIC, group=group),
        Column(_("Highest"), [cell(measurement) for measurement in highest], NUMERIC, group=group),
    ]
    periods = {measurement.period.short for row in rows for measurement in row}
    title = joined(
        _("Main figures of the areas"), _sex_named(setting), periods.pop() if len(periods) == 1 else None, by=", "
    )
    return Table(
        title,
        [column for column in columns if any(column.values)],
        joined(_("The median of the areas is not the figure of their whole."), marks_note([*lowest, *highest], voice)),
    )


def by_sex_table(setting: Setting, voice: Voice) -> Table | None:
    lead, measurements = setting.lead or "", setting.measurements
    pairs = [
        (measurements.latest(quantity, lead, "female"), measurements.latest(quantity, lead, "male"))
        for quantity in QUANTITIES
    ]
    rows = [(female, male) for female, male in pairs if female and male and female.period == male.period]
    if len(rows) < 2:
        return None
    columns = [Column(_INDICATOR, [female.quantity.label for female, _male in rows])]
    for at, sex in enumerate(("female", "male")):
        columns += value_columns([row[at] for row in rows], voice, SEX_NAMES[sex])
    years = {dedup_key(years_cell(female)) for female, _male in rows}
    if len(years) > 1:
        columns.insert(1, Column(_PERIOD, [years_cell(female) for female, _male in rows]))
    title = joined(_("Main figures by sex"), voice.whole, years_cell(rows[0][0]) if len(years) == 1 else None, by=", ")
    return Table(title, columns, marks_note((measurement for row in rows for measurement in row), voice))


def by_period_table(setting: Setting, trends: Sequence[Trend], voice: Voice) -> Table | None:
    """Makes the table by period, or gives None for two periods, which a sentence tells well enough."""
    histories = [
        {
            measurement.period: measurement
            for measurement in comparable_history(setting, trend.quantity, setting.lead or "")
        }
        for trend in trends
    ]
    periods = sorted({period for history in histories for period in history})
    if len(periods) < 3:
        return None
    kept = periods if len(periods) <= _MOST_PERIODS else [periods[0], *periods[1 - _MOST_PERIODS :]]
    columns = [Column(_PERIOD, [period.short for period in kept])]
    for trend, history in zip(trends, histories, strict=True):
        columns += value_columns([history.get(period) for period in kept], voice, trend.quantity.label)
    left_out = _("The first period and the latest ones are shown.") if kept is not periods else None
    note = joined(left_out, marks_note((history.get(period) for history in histories for period in kept), voice))
    return Table(joined(_("Main figures by period"), voice.whole, _sex_named(setting), by=", "), columns, note)
