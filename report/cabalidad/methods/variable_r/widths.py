"""Chooses between single years and five-year groups for each area, whatever the other areas of its stack allow."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import Text
from cabalidad.demography.age_heaping import whipple
from cabalidad.demography.arrays import Mask
from cabalidad.methods.framework.result import Choice, Estimate, Result
from cabalidad.methods.inputs.interval_cases import IntervalCase
from cabalidad.methods.variable_r.options import WidthOptions
from cabalidad.study.ages import Ages
from cabalidad.study.series import Series

_PEOPLED = Ages.cut_at(range(70), 70)
_FEWEST_PEOPLE = 500
_MOST_HEAPING = 5
"""Whipple's index may be this far from 100, which is the United Nations' class of very accurate data."""


def single_year_areas(case: IntervalCase, others: Sequence[Series] = (), smooth: bool = True) -> Mask:
    """Tells which areas have counts that bear being used by single years, as do the `others` that the method needs by
    age.
    """
    population = case.interval.population
    fit = np.full(len(case), all(by_single_years(series) for series in (*population, *others)))
    if not fit.any() or any(not series.ages.merges_into(_PEOPLED) for series in population):
        return np.zeros(len(case), bool)
    for series in population:
        counts = series.counts[:, : len(_PEOPLED)]
        fit &= (counts > 0).all(axis=-1)
        if smooth:
            fit &= (counts >= _FEWEST_PEOPLE).all(axis=-1) & (abs(whipple(counts) - 100) <= _MOST_HEAPING)
    return fit


def by_single_years(series: Series) -> bool:
    widths = series.ages.widths
    return len(widths) > 1 and bool((widths[np.isfinite(widths)] == 1).all())


def at_best_width(
    options: WidthOptions, single: Mask, estimate_at: Callable[[int], Result], origin: Text | None = None
) -> Result:
    """Runs a method in the width that the user set, else by single years in the areas marked and by fives elsewhere."""
    if options.group_width is not None:
        return estimate_at(options.group_width)
    try:
        fine = estimate_at(1) if single.any() else None
    except CannotEstimate:
        fine, single = None, np.zeros_like(single)
    result = estimate_at(5) if fine is None else fine if single.all() else _combined(single, fine, estimate_at(5))
    result.choose("group_width", np.where(single, 1, 5), origin or options.about("group_width").origin)
    return result


def _combined(where: Mask, inside: Result, outside: Result) -> Result:
    result = Result(inside.case)
    result.parts, result.borrowed = [*inside.parts, *outside.parts], outside.borrowed | inside.borrowed
    result.failed = np.where(where, inside.failed, outside.failed)
    result.doubtful = np.where(where, inside.doubtful, outside.doubtful)
    parts = ((where, inside), (~where, outside))
    remarks = (replace(remark, where=remark.where & mask) for mask, part in parts for remark in part.remarks)
    result.remarks = [remark for remark in remarks if remark.where.any()]
    for indicator in dict.fromkeys(estimate.indicator for _mask, part in parts for estimate in part.estimates):
        own = [
            (mask, estimate) for mask, part in parts for estimate in part.estimates if estimate.indicator == indicator
        ]
        result.estimates.append(_combined_estimate(indicator, own))
    result.choices = outside.choices | inside.choices
    for name, other in outside.choices.items():
        choice = result.choices[name]
        value, origin = _either(where, choice.value, other.value), _either(where, choice.origin, other.origin)
        result.choices[name] = Choice(value, origin, choice.format)
    result.exhibits = lambda area: (inside if where[area] else outside).exhibits(area)
    return result


def _combined_estimate(indicator: str, parts: Sequence[tuple[Mask, Estimate]]) -> Estimate:
    ages = list(dict.fromkeys(age for _mask, part in parts for age in part.ages))
    shape = (len(parts[0][0]), len(ages))
    values, doubtful = np.full(shape, np.nan), np.zeros(shape, bool)
    for mask, part in parts:
        cells = np.ix_(np.flatnonzero(mask), np.array([ages.index(age) for age in part.ages], int))
        values[cells], doubtful[cells] = part.values[mask], part.doubtful[mask]
    return Estimate(indicator, ages, values, doubtful, None)


def _either(where: Mask, inside: Any, outside: Any) -> Any:
    if isinstance(inside, Text):
        if not isinstance(outside, Text) or inside.template != outside.template:
            return inside
        values = {name: _either(where, value, outside.values[name]) for name, value in inside.values.items()}
        return replace(inside, values=values)
    return inside if np.array_equal(inside, outside) else np.where(where, inside, outside)
