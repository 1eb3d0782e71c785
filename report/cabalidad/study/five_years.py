"""Brings series to the five-year groups that most methods work in."""

import math
from collections.abc import Sequence
from dataclasses import replace

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import _
from cabalidad.demography.splitting import split_groups
from cabalidad.study.ages import Ages
from cabalidad.study.series import Series

_WIDEST_SPLIT = 10


def shared_five_years(several: Sequence[Series], open_age: int | None = None) -> Ages:
    """Gives five-year groups from the highest first age of these series to their lowest open age, or to `open_age`.

    A broad first group such as 0-9 or 0-14 cannot be split, so the groups then start above it.
    """
    open_ages = []
    for series in several:
        if series.ages.open_age is None:
            raise CannotEstimate(_("{series}: there is no open age group, such as 75+.", series=series.name))
        open_ages.append(series.ages.open_age)
    highest = min(open_ages) // 5 * 5
    if open_age is not None and open_age > highest:
        raise CannotEstimate(
            _("open_age is {asked}, but the data are open from age {highest}.", asked=open_age, highest=highest)
        )
    broad = [int(end) for series in several for start, end in series.ages.groups if start < 5 < end <= 15]
    first = -(-max([*broad, *(series.ages.first for series in several)]) // 5) * 5
    last = highest if open_age is None else open_age
    if last <= first:
        raise CannotEstimate(_("The tables do not give enough detail by age."))
    return Ages.five_years(last, first)


def needs_splitting(series: Series, ages: Ages) -> bool:
    return not series.ages.merges_into(ages)


def in_groups(series: Series, ages: Ages) -> Series:
    """Merges where it can, and splits ten-year groups along a smooth curve through the cumulated counts.

    A group that holds the first years of life is never split: deaths fall too steeply there for any such curve.
    """
    if not needs_splitting(series, ages) or series.ages.has_gaps:
        return series.merged(ages)
    wanted = {int(edge) for group in ages.groups for edge in group if math.isfinite(edge)}
    cuts = []
    for (start, end), label in zip(series.ages.groups, series.ages.labels, strict=True):
        inside = [cut for cut in wanted if start < cut < end]
        if inside and (end - start > _WIDEST_SPLIT or start < 5 or len(series.kind.values) > 1):
            raise CannotEstimate(
                _(
                    "{series}: the group {age} is too broad to be split into five-year groups.",
                    series=series.name,
                    age=label,
                )
            )
        cuts += inside
    finer = Ages.cut_at(sorted({*cuts, *map(int, series.ages.starts)}), series.ages.groups[-1][1])
    (main,) = series.kind.values

    given = split_groups(series.values[main], series.ages.starts, series.ages.ends[-1], finer.starts)
    counts = split_groups(series.counts, series.ages.starts, series.ages.ends[-1], finer.starts)
    return replace(series, ages=finer, values={main: given}, counts=counts, positions=None).merged(ages)
