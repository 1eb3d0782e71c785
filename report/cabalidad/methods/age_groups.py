"""Settles the five-year groups that a method works in, and says what that took."""

from collections.abc import Sequence

from cabalidad.common.text import _
from cabalidad.methods.framework.result import Result
from cabalidad.study.ages import Ages
from cabalidad.study.five_years import needs_splitting, shared_five_years
from cabalidad.study.series import Series

AGE_GROUP = _("Age group")
AGE = _("Age")


def five_year_groups(result: Result, several: Sequence[Series], open_age: int | None) -> Ages:
    ages = shared_five_years(several, open_age)
    note_groups(result, several, ages, open_age)
    return ages


def note_groups(result: Result, several: Sequence[Series], ages: Ages, users_open_age: int | None) -> None:
    """Records the open age if the user gave none, and says which tables had to be split to give these groups."""
    if users_open_age is None and ages.open_age is not None:
        result.choose("open_age", ages.open_age, _("The lowest open age among the tables used."))
    note_splitting(result, several, ages)


def note_splitting(result: Result, several: Sequence[Series], ages: Ages) -> None:
    split = [series.name for series in several if needs_splitting(series, ages)]
    result.note(
        bool(split),
        "groups_split",
        _("Broad age groups were split along a smooth curve through the cumulated counts in: {series}.", series=split),
    )
