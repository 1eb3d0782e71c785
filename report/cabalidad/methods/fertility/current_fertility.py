"""The recent births that parities can be set against: those of the census question, and those of the register."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array
from cabalidad.methods.fertility.inquiry import CHILDBEARING, Inquiry, by_group, census_women
from cabalidad.methods.fertility.mean_age import births_by_childbearing_age
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Needs, Scope
from cabalidad.study.series import Series

_FARTHEST_YEARS = 1.5


@dataclass(frozen=True, eq=False)
class FertilityCase(Inquiry):
    """Filed under the day of the inquiry, or under the period of the registered births."""

    registered: Series | None


def _cases(scope: Scope) -> Iterator[FertilityCase]:
    if scope.sex != "female":
        return
    taken: list[Series] = []
    for children in scope.series("children", "both"):
        if children.spoiled or children.has("births_last_year"):
            yield FertilityCase(scope, children.period, (children,), children, None)
        births = _registered_beside(children, scope.series("births", "both"))
        if births is not None and births not in taken:
            taken.append(births)
            yield FertilityCase(scope, births.period, (children, births), children, births)


def _registered_beside(children: Series, births: tuple[Series, ...]) -> Series | None:
    def distance(series: Series) -> float:
        return abs(series.period.middle - children.period.middle)

    by_age = (series for series in births if series.spoiled or len(series.ages) > 1)
    return min((series for series in by_age if distance(series) <= _FARTHEST_YEARS), key=distance, default=None)


PARITIES_AND_BIRTHS = Needs(
    _("children ever born to women aged 15 to 49, and births by age of the mother in the last year or in the register"),
    ("children",),
    _cases,
)


def births_and_women(case: FertilityCase, result: Result) -> tuple[Array, Array]:
    """A year's births in the seven groups, and the women who bore them."""
    table = case.table
    women = by_group(table, table.values["women"], CHILDBEARING)
    if case.registered is None:
        return by_group(table, table.values["births_last_year"], CHILDBEARING), women
    births = births_by_childbearing_age(case.registered)
    if births is None:
        raise CannotEstimate(
            _("{series}: five-year groups from 15-19 to 45-49 are needed.", series=case.registered.name)
        )
    # The register covers all women, and the question on children may not.
    if found := census_women(case.scope, table.period):
        census, women = found
        result.sources.append(census)
    result.note(
        np.array(found is None),
        "women_from_inquiry",
        _(
            "The registered births are divided by the women who reported their children. Those must be all the women "
            "of the population, not a sample."
        ),
    )
    return births / case.registered.period.years, women
