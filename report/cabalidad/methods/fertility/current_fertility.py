"""The recent births that parities can be set against: those of the census question, and those of the register."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.periods import Period
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Needs, Scope
from cabalidad.methods.inputs.inquiry import CHILDBEARING, Inquiry, by_group, census_women
from cabalidad.methods.inputs.mean_age import births_by_childbearing_age
from cabalidad.methods.timing import explain_gap
from cabalidad.study.census_events import around, years_apart, years_covered
from cabalidad.study.series import Series


@dataclass(frozen=True, eq=False)
class FertilityCase(Inquiry):
    """This case is filed under the day of the inquiry, or under the period of the registered births."""

    registered: tuple[Series, ...]


def _cases(scope: Scope) -> Iterator[FertilityCase]:
    if scope.sex != "female":
        return
    by_births: dict[tuple[Series, ...], list[Series]] = {}
    for children in scope.series("children", "both"):
        if children.has_errors or children.has("births_last_year"):
            yield FertilityCase(scope, children.period, (children,), children, ())
        births = around(children.period, scope.series("births", "both"), by_age=True)
        if births and all(len(series.ages) != 1 for series in births):
            by_births.setdefault(births, []).append(children)
    for births, inquiries in by_births.items():
        children = min(inquiries, key=lambda inquiry: abs(years_apart(inquiry.period, births)))
        period = Period.spanning(series.period for series in births)
        yield FertilityCase(scope, period, (children, *births), children, births)


PARITIES_AND_BIRTHS = Needs(
    _("children ever born to women aged 15 to 49, and births by age of the mother in the last year or in the register"),
    ("children",),
    _cases,
)


def births_and_women(case: FertilityCase, result: Result) -> tuple[Array, Array]:
    """Gives a year's births in the seven groups, and the women who bore them."""
    table = case.table
    women = by_group(table, table.values["women"], CHILDBEARING)
    if not case.registered:
        return by_group(table, table.values["births_last_year"], CHILDBEARING), women
    births = []
    for series in case.registered:
        if (grouped := births_by_childbearing_age(series)) is None:
            raise CannotEstimate(_("{series}: five-year groups from 15-19 to 45-49 are needed.", series=series.name))
        births.append(grouped)
    result.note(
        len(births) > 1,
        "births_averaged",
        _(
            "The registered births are the yearly mean of {periods}.",
            periods=[series.period for series in case.registered],
        ),
    )
    explain_gap(result, years_apart(table.period, case.registered), moved=False)
    # The register covers all women, and the question on children may not.
    counted = census_women(case.scope, table.period)
    result.note(
        counted is None,
        "women_from_inquiry",
        _(
            "The registered births are divided by the women who reported their children. Those must be all the women "
            "of the population, not a sample."
        ),
    )
    return np.sum(births, axis=0) / years_covered(case.registered), women if counted is None else counted
