"""The exhibits on mortality: death rates by age, the life table, and the estimates from reports on relatives."""

import numpy as np

from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Message, _, joined
from cabalidad.demography.arrays import divide
from cabalidad.demography.life_table import death_rates_of, expectancies_of
from cabalidad.methods.age_groups import AGE, AGE_GROUP
from cabalidad.methods.framework.exhibits import Callout, Chart, Column, Curve, Layer, Points
from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.mortality import CHILD_AGES, ChildMethods, DatedReports, Hump, LifeTables
from cabalidad.publishing.conclusions.setting import Fit
from cabalidad.publishing.document import Figure, Table
from cabalidad.publishing.paper.sentences import mortality as sentences
from cabalidad.publishing.paper.voice import Voice, caption, people
from cabalidad.synthesis.recommended.life_table_exhibits import RADIX, plotted_rates

_PEAK_OF_HUMP = 32.5


def death_rates_figure(found: LifeTables, hump: Hump | None) -> Figure:
    title = caption(sentences.death_rates(found, hump))
    first_age = found.ages.first
    layers: list[Layer] = []
    for fit in found.fits:
        name = _name(found, fit)
        registered = _("{name}, registered", name=name) if name else _("Registered")
        ages, rates = plotted_rates(found.table(fit, registered=True))
        layers.append(Points(ages[ages > first_age], rates[ages > first_age], registered, joined=not found.adjusted))
        if found.adjusted:
            ages, rates = plotted_rates(found.table(fit))
            label = _("{name}, adjusted", name=name) if name else _("Adjusted")
            layers.append(Curve(ages[ages > first_age], rates[ages > first_age], label, colour_of=registered))
    if hump and not found.by_area and _PEAK_OF_HUMP in ages:
        layers.append(
            Callout(_PEAK_OF_HUMP, float(rates[ages == _PEAK_OF_HUMP][0]), _("Excess deaths of young adults"))
        )
    chart = Chart(title, AGE, _("Deaths per 1,000 people a year"), layers, y_scale="log")
    return Figure("death-rates", title, [("", chart)], remark=_("The vertical scale is logarithmic."), shape="square")


def _name(found: LifeTables, fit: Fit) -> Message:
    return fit.shown.area if found.by_area else SEX_NAMES[fit.shown.sex] if len(found.fits) > 1 else ""


def life_table(found: LifeTables, voice: Voice) -> Table | None:
    """No more than two fit across the page. The workbook has those of every area."""
    if len(found.fits) > 2 or len({fit.shown.period for fit in found.fits}) > 1:
        return None
    tables = [found.table(fit) for fit in found.fits]
    starts, columns = found.ages.starts, [Column(AGE_GROUP, found.ages.labels)]
    for fit, whole in zip(found.fits, tables, strict=True):
        table, group = whole.regrouped(starts), _name(found, fit)
        columns += [
            Column(_("Death rate"), death_rates_of(table), ".5f", "m(x)", group=group),
            Column(
                _("Probability of dying"), divide(-np.diff(table.lx, append=0), table.lx), ".4f", "q(x)", group=group
            ),
            Column(_("Survivors"), RADIX * table.lx / table.lx[0], ",.0f", "l(x)", group=group),
            Column(_("Life expectancy"), expectancies_of(table), ".1f", "e(x)", group=group),
        ]
    first = found.fits[0].shown
    title = _("Adjusted life table") if found.adjusted else _("Life table from the registered deaths, not adjusted")
    sex = people(first.sex) if {fit.shown.sex for fit in found.fits} == {first.sex} != {"both"} else None
    doubtful = found.adjusted and any(fit.result.doubtful[fit.at] for fit in found.fits)
    note = _("Like the completeness on which it rests, this table is only a guide.") if doubtful else None
    return Table(joined(title, voice.whole, sex, first.period, by=", "), columns, note)


def child_methods_table(found: ChildMethods, voice: Voice) -> Table:
    heading = _("Probability of dying by this age, per 1,000")
    columns = [
        Column(_("Method"), [run.method.title for run in found.runs]),
        *(
            Column(f"q({age})", 1000 * found.values[:, at], ".0f", group=heading)
            for at, age in enumerate(CHILD_AGES)
            if np.isfinite(found.values[:, at]).any()
        ),
    ]
    title = joined(
        _("Child mortality from the reports of {years}, by method", years=found.cases[0].period), voice.whole, by=", "
    )
    note = _(
        "The four ages come from women aged 15–19, 20–24, 25–29 and 30–34, and so refer to ever earlier years. Each "
        "method's figure for under-five mortality draws on the last three together, and so differs from its q(5) here."
    )
    return Table(title, columns, note)


def dated_figure(several: list[DatedReports]) -> Figure:
    title = sentences.courses_in_a_line(several)
    panels: list[tuple[Message, Chart]] = []
    for quantity in (quantities.Q5, quantities.Q15_60):
        own = [reports for reports in several if reports.quantity is quantity]
        layers: list[Layer] = [
            Points(
                reports.dates,
                1000 * reports.values,
                SEX_NAMES[reports.shown.sex],
                [label.replace("-", "–") for label in reports.labels] if len(own) == 1 else (),
                reports.doubtful,
                _("Doubtful"),
                joined=True,
            )
            for reports in own
        ]
        if own:
            panels.append((quantity.label, Chart(title, _("Year"), "", layers, x_is_year=True, y_reach=(0, 0))))
    methods = list(dict.fromkeys(reports.run.method.title for reports in several))
    remark = _(
        "Each point comes from one age group of respondents. Methods: {methods}.", methods=joined(*methods, by="; ")
    )
    return Figure("reports-by-date", title, panels, remark=remark, shape="square")
