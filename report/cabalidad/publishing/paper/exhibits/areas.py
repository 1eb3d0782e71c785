"""The areas side by side: one table and one figure, by region and by period."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cabalidad.common.text import Message, Text, _, joined
from cabalidad.methods.framework.exhibits import Band, Bars, Chart, Column, Layer, Points, ReferenceLine
from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.differences import AreaSpread, comparable_history, main_quantities
from cabalidad.publishing.conclusions.measurements import Measurement
from cabalidad.publishing.conclusions.quantities import Quantity
from cabalidad.publishing.conclusions.setting import Setting
from cabalidad.publishing.document import Figure, Table
from cabalidad.publishing.paper.exhibits.key_estimates import INTERVAL, REGISTERED, marks_note, value_columns
from cabalidad.publishing.paper.voice import NO_VALUE, Voice, caption, people, years_cell
from cabalidad.publishing.wording import NUMERIC
from cabalidad.synthesis.verdict import NEARLY_COMPLETE

_MOST_ROWS, _MOST_LOWEST, _MOST_PERIODS = 40, 15, 3
_HISTOGRAM_BARS = 24


@dataclass(frozen=True)
class _Row:
    area: str
    is_sum: bool


def _rows(setting: Setting, quantity: Quantity) -> list[_Row]:
    """Puts each region before its areas, and areas from the highest estimate down."""
    children: dict[str, list[str]] = {}
    for area in setting.study.areas:
        children.setdefault(setting.study.parents.get(area, ""), []).append(area)

    def rank(area: str) -> float:
        estimate = setting.measurements.latest(quantity, area, setting.sex)
        return -estimate.compared if estimate else np.inf

    def below(parent: str) -> Iterator[_Row]:
        for area in sorted(children.get(parent, []), key=lambda child: (child in children, rank(child))):
            yield _Row(area, area in children)
            yield from below(area)

    return list(below(""))


def _periods(setting: Setting, quantity: Quantity, areas: list[str]) -> list[str]:
    """Lists the periods that get a column or a mark each. There are none unless most areas share them."""
    counts = Counter(
        measurement.period.short
        for area in areas
        for measurement in setting.measurements.history(quantity, area, setting.sex)
    )
    latest = {measurement.period.short for measurement in setting.latest(quantity, areas)}
    shared = sorted(period for period, count in counts.items() if 2 * count >= max(counts.values()))
    return shared[-_MOST_PERIODS:] if len(shared) > 1 and latest == {shared[-1]} else []


def _in_period(setting: Setting, quantity: Quantity, area: str, period: str) -> Measurement | None:
    history = setting.measurements.history(quantity, area, setting.sex)
    return next((measurement for measurement in history if measurement.period.short == period), None)


def areas_table(setting: Setting, voice: Voice) -> Table | None:
    compared = main_quantities(setting.compared_quantities)
    if not compared:
        return None
    if setting.lead is None and setting.few_parts and not _periods(setting, compared[0], setting.parts):
        return _every_quantity(setting, voice)
    rows, left_out = _rows(setting, compared[0]), None
    if len(rows) > _MOST_ROWS:
        rows, left_out = _selection(setting, rows, compared[0])
    areas = [row.area for row in rows]
    columns: list[Column] = [Column(_("Area"), areas)]
    printed: list[Measurement | None] = []
    starred = earlier_left_out = False
    for quantity in compared:
        latest = [setting.measurements.latest(quantity, area, setting.sex) for area in areas]
        periods = _periods(setting, quantity, areas)
        if not periods or all(measurement is None or measurement.basis == "registered" for measurement in latest):
            if len(columns) == 1 and len({measurement.period.short for measurement in latest if measurement}) > 1:
                columns.append(
                    Column(_("Period"), [years_cell(measurement) if measurement else None for measurement in latest])
                )
            columns += value_columns(latest, voice, quantity.label)
            printed += latest
            continue
        starred = True
        earlier_left_out |= any(len(comparable_history(setting, quantity, area)) > len(periods) for area in areas)
        for period in periods:
            estimates = [_in_period(setting, quantity, area, period) for area in areas]
            columns.append(
                Column(
                    _abridged(period), [voice.cell(estimate) for estimate in estimates], NUMERIC, group=quantity.label
                )
            )
            printed += estimates
        for head, cell in ((INTERVAL, voice.interval_cell), (REGISTERED, voice.registered_cell)):
            if any(cells := [cell(measurement) for measurement in latest]):
                columns.append(Column(joined(head, "*", by=""), cells, NUMERIC, group=quantity.label))
    note = joined(
        left_out,
        _("* In the last period.") if starred else None,
        marks_note(printed, voice),
        _("{mark} Not measurable; the technical report says why.", mark=NO_VALUE)
        if any(NO_VALUE in list(column.values) for column in columns[1:])
        else None,
        _("A completeness above 100% means a complete register, and not a better one.")
        if any(
            measurement and measurement.quantity is quantities.COMPLETENESS and measurement.value >= 1.005
            for measurement in printed
        )
        else None,
        _("Earlier periods are left out.") if earlier_left_out else None,
    )
    title = _("Main figures by area and period") if starred else _("Main figures by area")
    periods_shown = {measurement.period.short for measurement in printed if measurement}
    title = joined(
        title,
        None if setting.sex == "both" else people(setting.sex),
        periods_shown.pop() if len(periods_shown) == 1 else None,
        by=", ",
    )
    return Table(title, columns, note, strong_rows=[at for at, row in enumerate(rows) if row.is_sum])


def _every_quantity(setting: Setting, voice: Voice) -> Table:
    """Sets a few areas in columns. The first page has given their main estimates, so this has room for all."""

    def cell(estimate: Measurement | None) -> Message:
        interval = voice.interval_cell(estimate)
        return joined(voice.cell(estimate), joined("(", interval, ")", by="") if interval else None)

    estimates = {
        quantity: [setting.measurements.latest(quantity, area, setting.sex) for area in setting.parts]
        for quantity in setting.compared_quantities
    }
    estimated = [
        (quantity, [cell(measurement) for measurement in by_area])
        for quantity, by_area in estimates.items()
        if any(measurement and measurement.basis != "registered" for measurement in by_area)
    ]
    registered = [
        (quantity, [cell or NO_VALUE for cell in cells])
        for quantity, by_area in estimates.items()
        if any(cells := [voice.registered_cell(measurement) for measurement in by_area])
    ]
    rows = [*estimated, *registered]
    columns = [Column(_("Indicator"), [quantity.label for quantity, _cells in rows])]
    columns += [
        Column(area, [cells[at] for _quantity, cells in rows], NUMERIC) for at, area in enumerate(setting.parts)
    ]
    subheads: dict[int, Message] = {}
    if estimated:
        subheads[0] = _("Estimates, with their 90% intervals")
    if registered:
        subheads[len(estimated)] = _("As registered")
    title = joined(
        _("The latest figures of each area"), None if setting.sex == "both" else people(setting.sex), by=", "
    )
    return Table(
        title,
        columns,
        marks_note((measurement for by_area in estimates.values() for measurement in by_area), voice),
        subheads=subheads,
    )


def _abridged(years: str) -> str:
    """Writes 1980–1991 as 1980–91, so that three periods of two quantities fit across the page."""
    first, _dash, last = years.partition("–")
    return f"{first}–{last[2:]}" if first[:2] == last[:2] else years


def _selection(setting: Setting, rows: list[_Row], quantity: Quantity) -> tuple[list[_Row], Text]:
    """Keeps the rows of the largest sums and of the areas that fare worst, and gives the note that says so."""
    whole = setting.study.whole
    sums = [row for row in rows if row.is_sum and setting.study.parents.get(row.area, whole) == whole]
    worst_first = 1 if quantity.unit in ("percent", "years") else -1
    estimates = sorted(
        setting.latest(quantity, setting.parts),
        key=lambda measurement: (measurement.doubtful, worst_first * measurement.value),
    )
    worst = [_Row(estimate.area, False) for estimate in estimates[:_MOST_LOWEST]]
    note = _(
        "Of the {total:,.0f} areas, the {count} that fare worst are listed, and doubtful figures come last.",
        total=len(setting.parts),
        count=len(worst),
    )
    return [*sums[: _MOST_ROWS - _MOST_LOWEST], *worst], note


def areas_figure(spread: AreaSpread, title: Message, setting: Setting) -> Figure:
    quantity, words = spread.quantity, caption(title)
    drawn = {estimate.area for estimate in spread.estimates}
    rows = [row for row in _rows(setting, quantity) if row.area in drawn or row.is_sum]
    is_share = quantity is quantities.COMPLETENESS
    if len(rows) > _MOST_ROWS:
        values = [estimate.value * quantity.scale for estimate in spread.estimates]
        counts, edges = np.histogram(values, _HISTOGRAM_BARS)
        bars = Bars((edges[:-1] + edges[1:]) / 2, counts, width=0.9 * np.diff(edges))
        chart = Chart(words, quantity.label, _("Areas"), [bars, *_complete(max(values)) * is_share])
        return Figure("areas", words, [("", chart)], shape="roomy")
    areas = [row.area for row in rows]
    latest = [setting.measurements.latest(quantity, area, setting.sex) for area in areas]
    periods = _periods(setting, quantity, areas)
    layers: list[Layer] = [_points(latest, spread, periods[-1] if periods else "", with_intervals=True)]
    for period in periods[:1]:
        layers.append(_points([_in_period(setting, quantity, area, period) for area in areas], spread, period, False))
    highest = max(
        np.fmax(measurement.value, measurement.upper) * quantity.scale for measurement in latest if measurement
    )
    headings = [at for at, row in enumerate(rows) if row.is_sum]
    chart = Chart(
        words, quantity.label, "", [*layers, *_complete(highest) * is_share], rows=areas, heading_rows=headings
    )
    remark = joined(
        _("Lines are 90% intervals.") if spread.estimates[0].has_interval else None,
        _("Areas without an estimate are left out.") if len(drawn) < len(setting.parts) else None,
    )
    return Figure("areas", words, [("", chart)], remark=remark, shape="roomy")


def _complete(highest: float) -> list[Layer]:
    return [
        Band(100 * NEARLY_COMPLETE, max(highest, 105), _("Complete or nearly so"), vertical=True),
        ReferenceLine(100, vertical=True),
    ]


def _points(estimates: list[Measurement | None], spread: AreaSpread, label: str, with_intervals: bool) -> Points:
    registered = spread.estimates[0].basis == "registered"
    kept = [estimate if estimate and (estimate.basis == "registered") == registered else None for estimate in estimates]
    value, lower, upper = (
        np.array(
            [getattr(measurement, name) * spread.quantity.scale if measurement else np.nan for measurement in kept]
        )
        for name in ("value", "lower", "upper")
    )
    hollow = [bool(measurement and measurement.doubtful and not registered) for measurement in kept]
    ends = (lower, upper) if with_intervals and np.isfinite(lower).any() else None
    return Points(value, np.arange(len(kept)), label, hollow=hollow, hollow_label=_("Only a guide"), x_range=ends)
