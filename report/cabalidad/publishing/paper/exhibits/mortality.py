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


def death_rates_figure(life_tables: LifeTables, hump: Hump | None) -> Figure:
    title = caption(sentences.death_rates(life_tables, hump))
    first_age = life_tables.ages.first
    layers: list[Layer] = []
    for fit in life_tables.fits:
        name = _name(life_tables, fit)
        registered = _("{name}, registered", name=name) if name else _("Registered")
        ages, rates = plotted_rates(life_tables.table(fit, registered=True))
        layers.append(
            Points(ages[ages > first_age], rates[ages > first_age], registered, joined=not life_tables.adjusted)
        )
        if life_tables.adjusted:
            ages, rates = plotted_rates(life_tables.table(fit))
            label = _("{name}, adjusted", name=name) if name else _("Adjusted")
            layers.append(Curve(ages[ages > first_age], rates[ages > first_age], label, colour_of=registered))
    if hump and not life_tables.by_area and _PEAK_OF_HUMP in ages:
        layers.append(
            Callout(_PEAK_OF_HUMP, float(rates[ages == _PEAK_OF_HUMP][0]), _("Excess deaths of young adults"))
        )
    chart = Chart(title, AGE, _("Deaths per 1,000 people a year"), layers, y_scale="log")
    return Figure("death-rates", title, [("", chart)], remark=_("The vertical scale is logarithmic."), shape="square")


def _name(life_tables: LifeTables, fit: Fit) -> Message:
    if life_tables.by_area:
        return fit.area_result.area
    return SEX_NAMES[fit.area_result.sex] if len(life_tables.fits) > 1 else ""


def life_table(life_tables: LifeTables, voice: Voice) -> Table | None:
    """Makes the life table, or gives None for more than two, which do not fit across the page.

    The workbook has them all.
    """
    if len(life_tables.fits) > 2 or len({fit.area_result.period for fit in life_tables.fits}) > 1:
        return None
    tables = [life_tables.table(fit) for fit in life_tables.fits]
    starts, columns = life_tables.ages.starts, [Column(AGE_GROUP, life_tables.ages.labels)]
    for fit, whole in zip(life_tables.fits, tables, strict=True):
        table, group = whole.regrouped(starts), _name(life_tables, fit)
        columns += [
            Column(_("Death rate"), death_rates_of(table), ".5f", "m(x)", group=group),
            Column(
                _("Probability of dying"), divide(-np.diff(table.lx, append=0), table.lx), ".4f", "q(x)", group=group
            ),
            Column(_("Survivors"), RADIX * table.lx / table.lx[0], ",.0f", "l(x)", group=group),
            Column(_("Life expectancy"), expectancies_of(table), ".1f", "e(x)", group=group),
        ]
    first = life_tables.fits[0].area_result
    title = (
        _("Adjusted life table") if life_tables.adjusted else _("Life table from the registered deaths, not adjusted")
    )
    sex = people(first.sex) if {fit.area_result.sex for fit in life_tables.fits} == {first.sex} != {"both"} else None
    doubtful = life_tables.adjusted and any(fit.result.doubtful[fit.at] for fit in life_tables.fits)
    note = _("Like the completeness on which it rests, this table is only a guide.") if doubtful else None
    return Table(joined(title, voice.whole, sex, first.period, by=", "), columns, note)


def child_methods_table(by_method: ChildMethods, voice: Voice) -> Table:
    heading = _("Probability of dying by this age, per 1,000")
    columns = [
        Column(_("Method"), [run.method.title for run in by_method.runs]),
        *(
            Column(f"q({age})", 1000 * by_method.values[:, at], ".0f", group=heading)
            for at, age in enumerate(CHILD_AGES)
            if np.isfinite(by_method.values[:, at]).any()
        ),
    ]
    title = joined(
        _("Child mortality from the reports of {years}, by method", years=by_method.cases[0].period),
        voice.whole,
        by=", ",
    )
    note = _(
        "The four ages come from women aged 15–19, 20–24, 25–29 and 30–34, and so refer to ever earlier years. Each "
        "method's figure for under-five mortality draws on the last three together, and so differs from its q(5) here."
    )
    return Table(title, columns, note)


def dated_figure(dated: list[DatedReports]) -> Figure:
    title = sentences.courses_in_a_line(dated)
    panels: list[tuple[Message, Chart]] = []
    for quantity in (quantities.Q5, quantities.Q15_60):
        of_quantity = [reports for reports in dated if reports.quantity is quantity]
        layers: list[Layer] = [
            Points(
                reports.dates,
                1000 * reports.values,
                SEX_NAMES[reports.area_result.sex],
                [label.replace("-", "–") for label in reports.labels] if len(of_quantity) == 1 else (),
                reports.doubtful,
                _("Doubtful"),
                joined=True,
            )
            for reports in of_quantity
        ]
        if of_quantity:
            panels.append((quantity.label, Chart(title, _("Year"), "", layers, x_is_year=True, y_reach=(0, 0))))
    methods = list(dict.fromkeys(reports.run.method.title for reports in dated))
    remark = _(
        "Each point comes from one age group of respondents. Methods: {methods}.", methods=joined(*methods, by="; ")
    )
    return Figure("reports-by-date", title, panels, remark=remark, shape="square")
