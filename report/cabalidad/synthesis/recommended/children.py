"""The recommended under-five mortality."""

from dataclasses import dataclass

import numpy as np

from cabalidad.demography.arrays import Array, Mask, divide, log
from cabalidad.demography.uncertain import Uncertain
from cabalidad.methods.child.level import child_level
from cabalidad.methods.fertility.inquiry import by_group, five_year_span
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Case
from cabalidad.synthesis.recommended.cases import InquiryCase, answered

MOTHERS = five_year_span(20, 30)
YEARLY_DECLINE, _DECLINE_ERROR = 0.025, 0.02
_FARTHEST_YEARS = 12
_METHOD_ERROR = 0.08
"""Omitted children and a wrong family of model tables."""
_USERS_ERROR = 0.05
_MODEL_ERROR = 0.4
"""Of the q(5) that a model table gives for a level of adult mortality."""
_WORSE_THAN_ADULTS = 1.25
"""Children's completeness is taken to be about adults' to this power."""
_HIGHEST = 0.9


@dataclass(frozen=True, eq=False)
class Children:
    """Of each area."""

    q5: Uncertain
    date: Array
    """To which the women's reports refer. NaN where they were not used, or cannot be dated."""
    measured: Mask
    """By the women's reports or by the user, and so independently of the register."""
    doubtful: Mask
    given: bool = False


def measured_children(case: Case, users_q5: float | None) -> Children:
    """An inquiry's figure keeps its own date; for a period with deaths it is carried to the middle of that."""
    count = len(case)
    undated, none = np.full(count, np.nan), np.zeros(count, bool)
    if users_q5 is not None:
        return Children(Uncertain.around(np.full(count, users_q5), _USERS_ERROR), undated, ~none, none, given=True)
    found = _reports(case)
    if found is None:
        return Children(Uncertain.unknown(count), undated, none, none)
    source, q5, date = found
    years = np.zeros(count) if isinstance(case, InquiryCase) else case.period.middle - date
    error = np.hypot(_error_of(source), _DECLINE_ERROR * years)
    measured = (abs(years) <= _FARTHEST_YEARS) & (q5 > 0) & np.isfinite(error)
    estimate = _possible(Uncertain.around(q5 * np.exp(-YEARLY_DECLINE * years), error)).where(measured)
    return Children(estimate, np.where(measured, date, np.nan), measured, source.doubtful & measured)


def assumed_q5(model: Array, registered: Array, registered_deaths: Array, completeness: Array) -> Uncertain:
    """Two weak guides, weighted by their precision: the model table of the adults' level, and the register.

    The register is trusted less the less complete it is for adults, and is a floor. Guides that disagree widen the
    interval.
    """
    shortfall = -log(np.minimum(completeness, 1))
    variance = (0.08 + 0.8 * shortfall) ** 2 + divide(1, registered_deaths)
    gap = log(registered) + _WORSE_THAN_ADULTS * shortfall - log(model)
    total = variance + _MODEL_ERROR**2
    weight, gap = (np.where(np.isfinite(gap), each, 0) for each in (_MODEL_ERROR**2 / total, gap))
    error = _MODEL_ERROR * np.sqrt(1 - weight + np.nan_to_num(gap**2 / total) * weight * (1 - weight))
    return not_below(Uncertain.around(model * np.exp(weight * gap), error), registered, registered_deaths)


def not_below(q5: Uncertain, registered: Array, registered_deaths: Array) -> Uncertain:
    """A register holds no more deaths than there were, though chance and a census that misses children inflate it."""
    floor = Uncertain.around(registered, np.sqrt(0.04**2 + divide(1, registered_deaths)))
    raised = Uncertain(np.fmax(q5.value, floor.value), np.fmax(q5.lower, floor.lower), np.fmax(q5.upper, floor.upper))
    return _possible(raised).where(np.isfinite(q5.value))


def _possible(q5: Uncertain) -> Uncertain:
    return Uncertain(*(np.minimum(each, _HIGHEST) for each in q5))


def _reports(case: Case) -> tuple[Result, Array, Array] | None:
    if not isinstance(case, InquiryCase):
        level = child_level(case.scope, case.sex, case.period.middle)
        return None if level is None else (level.result, level.q5, level.date)
    for name in ("trussell", "brass_child"):
        for result in answered(case.scope, name):
            if result.case.period == case.period:
                return result, result.get("q5"), result.get("reference_date")
    return None


def _error_of(source: Result) -> Array:
    """Method, chance, and the scatter of the three groups of women about their trend."""
    table = next(series for series in source.sources if series.kind.name == "children")
    dead = by_group(table, table.values["children_born"] - table.values["children_surviving"], MOTHERS)
    younger, middle, older = (log(source.get("q5", label)) for label in MOTHERS.labels)
    scatter = np.nan_to_num(middle - (younger + older) / 2) ** 2 / 3
    return np.sqrt(_METHOD_ERROR**2 * (1 + 3 * source.doubtful) + divide(1, np.nansum(dead, axis=-1)) + scatter)
