"""The areas in columns, with their age structures and their crude and standardized death rates."""

from collections.abc import Callable, Sequence

import numpy as np

from cabalidad.common.text import Message, Text, _, joined, number
from cabalidad.methods.age_groups import AGE
from cabalidad.methods.direct.shared import plotted_ages
from cabalidad.methods.framework.exhibits import Arrows, Chart, Column, Layer, Points
from cabalidad.publishing.conclusions.age_structure import AreaRates, Standardization
from cabalidad.publishing.conclusions.quantities import CRUDE_RATE
from cabalidad.publishing.document import Figure, Table
from cabalidad.publishing.paper.sentences import differences as sentences
from cabalidad.publishing.paper.voice import NO_VALUE, Voice, caption
from cabalidad.publishing.report_context import FEW_AREAS
from cabalidad.publishing.wording import NUMERIC
from cabalidad.study.ages import Ages

_MOST_DRAWN = 30
_BROAD_STARTS = (0, 1, 5, 15, 30, 45, 60, 70)
_MOST_GROUPS = len(_BROAD_STARTS)
_RATES: dict[Text, Callable[[AreaRates], float]] = {
    _("Crude death rate"): lambda rates: rates.crude,
    _("Standardized directly"): lambda rates: rates.direct,
    _("Standardized indirectly"): lambda rates: rates.indirect,
}


def rates_table(standardization: Standardization, voice: Voice) -> Table:
    """Makes the table of crude and standardized rates.

    A few areas go in columns, as in Rincón's tables, and more go in rows.
    """
    areas = _extremes(standardization.areas) if len(standardization.areas) > FEW_AREAS else standardization.by_name
    rates = {label: [rate(area) for area in areas] for label, rate in _RATES.items()}
    cells = {
        label: [voice.bare(CRUDE_RATE, value) if np.isfinite(value) else NO_VALUE for value in values]
        for label, values in rates.items()
        if np.isfinite(values).any()
    }
    title = _("Registered death rates per 1,000, crude and standardized by age")
    note = joined(
        sentences.standard_named(standardization),
        sentences.births_as_weights(standardization),
        _("Only the highest and the lowest areas are listed.") if len(areas) < len(standardization.areas) else None,
    )
    if len(areas) > FEW_AREAS:
        columns = [Column(_("Area"), [area.area for area in areas]), Column(_("Year"), [area.years for area in areas])]
        return Table(title, [*columns, *(Column(label, by_area, NUMERIC) for label, by_area in cells.items())], note)
    columns = [Column("", [_("Year"), *cells])]
    columns += [
        Column(area.area, [area.years, *(by_area[at] for by_area in cells.values())], NUMERIC)
        for at, area in enumerate(areas)
    ]
    return Table(title, columns, note)


def _extremes(areas: list[AreaRates]) -> list[AreaRates]:
    return areas if len(areas) <= _MOST_DRAWN else [*areas[: _MOST_DRAWN // 2], *areas[-_MOST_DRAWN // 2 :]]


def arrows_figure(standardization: Standardization) -> Figure:
    areas, title = _extremes(standardization.areas), caption(sentences.largest_shift(standardization))
    crude = [1000 * area.crude for area in areas]
    standardized = [1000 * area.standardized for area in areas]
    rows = np.arange(len(areas))
    layers: list[Layer] = [Points(crude, rows, _("Crude")), Arrows(crude, standardized, rows, _("Standardized"))]
    chart = Chart(title, _("Deaths per 1,000 people a year"), "", layers, rows=[area.area for area in areas])
    return Figure("crude-and-standardized", title, [("", chart)], shape="roomy")


def _in_columns(
    standardization: Standardization,
    title: Text,
    parts: dict[Text, tuple[Sequence[np.ndarray], str]],
    labels: list[str],
) -> Table:
    parts = {head: part for head, part in parts.items() if np.isfinite(part[0]).any()}
    columns = [Column(_("Age group"), labels * len(parts))]
    for at, area in enumerate(standardization.by_name):
        cells: list[Message] = [
            number(value, spec) if np.isfinite(value) else NO_VALUE
            for rows, spec in parts.values()
            for value in rows[at]
        ]
        columns.append(Column(area.area, cells, NUMERIC))
    return Table(title, columns, subheads={at * len(labels): head for at, head in enumerate(parts)})


def _broad(ages: Ages) -> tuple[list[str], Callable[[np.ndarray], np.ndarray]]:
    """Gives the labels of a few broad groups, and the function that adds counts up into them."""
    kept = np.arange(len(ages)) if len(ages) <= _MOST_GROUPS else np.flatnonzero(np.isin(ages.starts, _BROAD_STARTS))
    return Ages.cut_at(ages.starts[kept].astype(int)).labels, lambda counts: np.add.reduceat(counts, kept)


def structure_table(standardization: Standardization) -> Table:
    labels, added = _broad(standardization.ages)
    people = [added(rates.people) for rates in standardization.by_name]
    deaths = [added(rates.people * rates.death_rates) for rates in standardization.by_name]
    parts: dict[Text, tuple[Sequence[np.ndarray], str]] = {
        _("Population, %"): ([100 * counted / counted.sum() for counted in people], ".1f"),
        _("Registered deaths per 1,000"): (
            [1000 * died / counted for died, counted in zip(deaths, people, strict=True)],
            ".1f",
        ),
    }
    return _in_columns(standardization, _("Age structure and death rates by age"), parts, labels)


def ages_at_death_table(standardization: Standardization) -> Table:
    labels, added = _broad(standardization.ages)
    parts: dict[Text, tuple[Sequence[np.ndarray], str]] = {
        _("With its own rates, and the age structure of the standard"): (
            [100 * added(rates.shares_at_standard_ages) for rates in standardization.by_name],
            ".1f",
        ),
        _("With its own age structure, and the rates of the standard"): (
            [100 * added(rates.shares_at_standard_rates) for rates in standardization.by_name],
            ".1f",
        ),
    }
    return _in_columns(standardization, _("Deaths by age with each effect removed, %"), parts, labels)


def rates_by_age_figure(standardization: Standardization) -> Figure | None:
    areas = [area for area in standardization.areas if (area.death_rates > 0).all()]
    if len(areas) < 2:
        return None
    title = caption(sentences.widest_gap_by_age(standardization.ages, areas))
    layers: list[Layer] = [
        Points(plotted_ages(standardization.ages), 1000 * area.death_rates, area.area, joined=True) for area in areas
    ]
    chart = Chart(title, AGE, _("Deaths per 1,000 people a year"), layers, y_scale="log")
    return Figure("rates-by-age", title, [("", chart)], remark=_("The vertical scale is logarithmic."), shape="square")
