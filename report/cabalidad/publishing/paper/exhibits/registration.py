"""The evidence on completeness: the standard graphs, Mina's shifted ratios, and births and child deaths by year."""

from dataclasses import replace

import numpy as np

from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Message, _, joined
from cabalidad.methods.age_groups import AGE
from cabalidad.methods.framework.exhibits import Callout, Chart, Column, Curve, Layer, Points, ReferenceLine
from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.registration import ChildCohorts, ShiftedRatios, StandardGraphs, by_age
from cabalidad.publishing.conclusions.setting import Setting
from cabalidad.publishing.document import Figure, Table
from cabalidad.publishing.paper.sentences import registration as sentences
from cabalidad.publishing.paper.voice import caption

_USED, _LEFT_OUT = _("Ages used"), _("Ages left out")
_REBUILT = _("Rebuilt over counted population, %")
_ESTIMATED, _REGISTERED = _("Estimate"), _("Registered")
_BIRTHS, _DEATHS = _("Births"), _("Deaths up to the census")
_OLDEST_SHIFTED = 65


def evidence_figure(graphs: StandardGraphs, setting: Setting) -> Figure:
    title = caption(sentences.evidence(graphs))
    line = [_scaled(layer, 1000, 1000) for layer in graphs.line_chart.layers if isinstance(layer, Points | Curve)]
    ratios: list[Layer] = [
        _scaled(layer, 1, 100) for layer in graphs.ratios_chart.layers if isinstance(layer, Points | Curve)
    ]
    adopted = [100 * measurement.value for measurement in setting.latest(quantities.COMPLETENESS, setting.subjects)]
    ratios += [ReferenceLine(value, _("Adopted"), adopted=True) for value in adopted]
    reach = (min(adopted) - 10, max(adopted) + 10) if adopted else (85, 105)  # so that level ratios look level
    y_label = _("Entry rate, per 1,000") if graphs.source == "one_census" else _("Entry rate less growth, per 1,000")
    panels: list[tuple[Message, Chart]] = [
        (_("Growth balance"), Chart(title, _("Registered death rate above each age, per 1,000"), y_label, line)),
        (_("Extinct generations"), Chart(title, AGE, _REBUILT, ratios, y_reach=reach)),
    ]
    remark = joined(
        _("The numbers beside the points are ages."),
        {
            "one_census": _("The ratios are cumulated from each age up."),
            "two_censuses": _("The ratios are drawn before and after the censuses are brought to the same coverage."),
            "growth_rates": _("The ratios are drawn before and after the growth rates are corrected."),
        }[graphs.source],
    )
    return Figure("evidence", title, panels, same_scales=False, remark=remark, shape="square")


def _scaled(layer: Points | Curve, across: float, up: float) -> Points | Curve:
    scaled = replace(layer, x=across * np.asarray(layer.x, float), y=up * np.asarray(layer.y, float))
    return replace(scaled, label=_USED, hollow_label=_LEFT_OUT) if isinstance(scaled, Points) else scaled


def shifted_figure(shift_test: ShiftedRatios) -> Figure:
    title = caption(sentences.shifted_ratios(shift_test))
    series = {
        "cumulative_ratio": _("Ages as stated"),
        "shifted_ratio": _("Ages at death five years lower"),
        "shifted_ratio_stable": _("The same, over the stable population"),
    }
    panels: list[tuple[Message, Chart]] = []
    for area_result in shift_test.sexes:
        layers: list[Layer] = [ReferenceLine(100)]
        for indicator, label in series.items():
            labels, values = by_age(area_result, indicator)
            ages = np.array(labels, float)
            layers.append(
                Points(ages[ages <= _OLDEST_SHIFTED], 100 * values[ages <= _OLDEST_SHIFTED], label, joined=True)
            )
        panels.append((SEX_NAMES[area_result.sex], Chart(title, _("From this age up"), _REBUILT, layers)))
    return Figure(
        "shifted-ratios", title, panels, remark=_("The figures quoted are medians over ages 10 to 45."), shape="roomy"
    )


def cohorts_figure(cohorts: ChildCohorts) -> Figure:
    title = caption(sentences.cohorts_in_a_line(cohorts))
    panels: list[tuple[Message, Chart]] = []
    for name, (estimated, registered) in ((_BIRTHS, cohorts.births), (_DEATHS, cohorts.deaths)):
        layers: list[Layer] = [
            Points(cohorts.years, estimated, _ESTIMATED, joined=True),
            Points(cohorts.years, registered, _REGISTERED, joined=True),
        ]
        if name is _BIRTHS and (worst := cohorts.most_undercounted) is not None:
            layers.append(Callout(cohorts.years[worst], estimated[worst], _("Missed by the census")))
        if np.isfinite(registered).any():
            reach = (0.0, 0.0) if name is _DEATHS else None
            panels.append((name, Chart(title, _("Year of birth"), "", layers, x_is_year=True, y_reach=reach)))
    return Figure("births-and-child-deaths", title, panels, same_scales=False, shape="roomy")


def cohorts_table(cohorts: ChildCohorts) -> Table:
    columns = [Column(_("Year of birth"), cohorts.labels)]
    for name, (estimated, registered) in ((_BIRTHS, cohorts.births), (_DEATHS, cohorts.deaths)):
        if np.isfinite(registered).any():
            columns += [
                Column(_ESTIMATED, estimated, ",.0f", group=name),
                Column(_REGISTERED, registered, ",.0f", group=name),
                Column(_("Registered, %"), 100 * registered / estimated, ".0f", group=name),
            ]
    title = (
        _("Births and child deaths by year of birth, estimated and registered")
        if len(columns) > 4
        else _("Births by year, estimated and registered")
    )
    subheads = (
        {int(cohorts.older.sum()): _("Under 5 at the census, and so counted less well")}
        if not cohorts.older.all()
        else {}
    )
    return Table(title, columns, subheads=subheads)
