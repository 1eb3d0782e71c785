"""The mean age of mothers, from whichever births the study holds."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cabalidad.common.text import Text, _
from cabalidad.demography.arrays import Array, divide
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Case
from cabalidad.methods.inputs.inquiry import CHILDBEARING, by_group, option_of, text_by_area
from cabalidad.study.ages import Ages
from cabalidad.study.census_events import FARTHEST_YEARS, around
from cabalidad.study.series import Series

MEAN_AGE_ORIGIN = _("From the births of the last year or the registered births, by age of the mother; else 27.")
_CUSTOMARY_AGE = 27.0
_OLDEST_FOR_MOTHERS = 32
"""A higher mean_age in another method's options was meant for the fathers."""
_SHARING_THE_OPTION = ("timaeus_orphanhood", "brass_hill_orphanhood", "palloni_heligman")


@dataclass(frozen=True)
class _Births:
    counts: Array
    """The births are counted by age group of the mother."""
    ages: Array
    """The mothers have this mean age at the birth in each group."""
    origin: Text

    def mean_age(self, women: Array | float = 1.0) -> Array:
        weights = divide(self.counts, women)
        return divide((weights * self.ages).sum(axis=-1), weights.sum(axis=-1))


def mothers_mean_age(result: Result, given: float | None) -> Array:
    """Gives M, the mean age weighted by births.

    Each area takes the first source that serves it, and the choice is recorded.
    """
    if given is not None:
        return np.full(len(result.case), given)
    stated = [(name, option_of(result, name, "mean_age", "female")) for name in _SHARING_THE_OPTION]
    name, value = next(((name, age) for name, age in stated if age and age <= _OLDEST_FOR_MOTHERS), (None, None))
    otherwise = _("The value given for {method}.", method=name) if name else _("Assumed, for lack of births by age.")
    mean_age, origin = _first_known(result, 1.0, otherwise)
    result.caution(
        np.isnan(mean_age) & (value is None),
        "mean_age_assumed",
        _(
            "The mean age of mothers at birth is not known, and 27 years is assumed. Give births by age of the "
            "mother, or set mean_age."
        ),
    )
    mean_age = np.where(np.isnan(mean_age), value or _CUSTOMARY_AGE, mean_age)
    result.choose("mean_age", mean_age, origin, ".2f")
    return mean_age


def schedule_mean_age(result: Result, women: Array) -> Array:
    """Gives the mean age of the fertility rates, from the women aged 15-19 to 45-49.

    It is NaN where there are no births.
    """
    mean_age, origin = _first_known(result, women, _("Not used, for lack of births by age."))
    if np.isfinite(mean_age).any():
        result.choose("mean_age", mean_age, origin, ".2f")
    return mean_age


def births_by_childbearing_age(births: Series) -> Array | None:
    """Gives the births in the seven groups, with unknown ages prorated.

    Those of younger and older mothers join the first and the last.
    """
    ages = _childbearing_groups(births)
    return births.merged(ages).counts if ages else None


def _childbearing_groups(births: Series) -> Ages:
    """Gives the seven groups of childbearing age, or none if the series cannot be put into them."""
    if births.has_errors or births.ages.first > 15:
        return Ages(())
    ages = Ages.cut_at([births.ages.first, *range(20, 46, 5)], max(births.ages.groups[-1][1], 50))
    return ages if births.ages.merges_into(ages) else Ages(())


def _first_known(result: Result, women: Array | float, origin: Text) -> tuple[Array, Text]:
    mean_age = np.full(len(result.case), np.nan)
    for births in _births_at_hand(result.case):
        found = births.mean_age(women)
        taken = np.isnan(mean_age) & np.isfinite(found)
        if taken.any():
            mean_age, origin = np.where(taken, found, mean_age), text_by_area(taken, births.origin, origin)
        if np.isfinite(mean_age).all():
            break
    return mean_age, origin


def _births_at_hand(case: Case) -> Iterator[_Births]:
    """Yields the births of the same inquiry's last year, then of the register, then of other inquiries, the nearest
    first.
    """

    def distance(series: Series) -> float:
        return abs(series.period.middle - case.period.middle)

    def of_any_sex(table: str) -> tuple[Series, ...]:
        return next(filter(None, (case.scope.series(table, sex) for sex in ("both", "female", "male"))), ())

    asked = sorted((series for series in of_any_sex("children") if not series.has_errors), key=distance)
    yield from (_last_year(series) for series in asked if series.period == case.period)
    by_age = [series for series in of_any_sex("births") if _childbearing_groups(series)]
    if registered := around(case.period, by_age):
        origin = _("From the registered births of {years}.", years=[series.period for series in registered])
        yield _Births(
            np.sum([series.merged(_childbearing_groups(series)).counts for series in registered], 0),
            CHILDBEARING.starts + 2.5,
            origin,
        )
    yield from (_last_year(series) for series in asked if 0 < distance(series) <= FARTHEST_YEARS)


def _last_year(children: Series) -> _Births:
    return _Births(
        by_group(children, children.values["births_last_year"], CHILDBEARING),
        CHILDBEARING.starts + 2,  # mothers are half a year older when they are asked
        _("From the births of the year before {date}.", date=children.period),
    )
