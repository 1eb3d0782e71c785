"""People who do not know their age prefer some final digits."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cabalidad.common.text import _
from cabalidad.demography.age_heaping import misplaced_percentage, myers_digits, whipple
from cabalidad.demography.arrays import Array, divide, log
from cabalidad.quality.bands import WHIPPLE_BANDS
from cabalidad.quality.counts import even_groups, from_birth, given_series, totals
from cabalidad.quality.declaration import Check, CheckContext, Violation
from cabalidad.quality.flagging import STANDARD_ERRORS, flag
from cabalidad.study.series import Series

_FEWEST = 100
_ZIGZAG_AGES = (25, 75)


@dataclass(frozen=True)
class DigitPreference:
    """These are the indices of one series by single ages, with what is needed for their sampling errors."""

    last_age: int
    whipple: Array
    whipple_error: Array
    digits: Array
    myers: Array
    myers_count: Array

    def least_whipple(self, standard_errors: float) -> Array:
        return self.whipple - standard_errors * self.whipple_error

    def least_myers(self, standard_errors: float) -> Array:
        """The mean and spread of the index in even digits follow from those of ten half-normal deviates."""
        return self.myers - divide(120 + 30 * standard_errors, np.sqrt(self.myers_count))


def digit_preference(series: Series, last_age: float = 62) -> DigitPreference | None:
    ages = even_groups(series.ages, first=20 if series.ages.first > 10 else 10, end=90, width=1)
    if not len(ages) or ages.ends[-1] < 53:
        return None
    counts, end = from_birth(series, ages), int(ages.ends[-1])
    last = 22 + max(int(min(last_age, end - 1)) - 22, 10) // 10 * 10
    size = counts[:, 23 : last + 1].sum(axis=-1)
    size = np.where(size < _FEWEST, np.nan, size)
    digits = myers_digits(counts, ages.first, end // 10 * 10 - 1)
    blended = counts[:, ages.first + 5 : end // 10 * 10 - 5].sum(axis=-1)
    return DigitPreference(
        last,
        whipple(counts, 23, last),
        200 / np.sqrt(size),
        digits,
        misplaced_percentage(digits),
        np.where(blended < _FEWEST, np.nan, blended),
    )


@Check(
    "age_heaping",
    "warning",
    _(
        "Ages pile up on some final digits, by Whipple's or Myers's index. Five-year groups are flagged only if "
        "from 30 to 69 every group that starts at a 0 stands above its neighbours, which uneven cohorts do not do."
    ),
    _("Many people do not know their age. Rounding moves them between groups, and the old tend to round upwards."),
    _("Do not use single ages. Prefer the methods that cumulate ages, and lower their open age."),
    ("overstated_ages", "heaped_ages"),
    "age_reporting",
    {
        "last_age": "Whipple's index is taken from age 23 to this one, or whole decades less.",
        "whipple_note": "Whipple's index from which there is a note.",
        "whipple_warning": "Whipple's index from which there is a warning.",
        "whipple_rough": "Whipple's index from which the methods that read single groups are doubtful.",
        "whipple_very_rough": "Whipple's index from which the methods that cumulate ages are doubtful too.",
        "myers_warning": "Myers's index (0 to 90) from which there is a warning.",
        "myers_rough": "Myers's index from which the methods that read single groups are doubtful.",
        "zigzag_share": "Mean excess of the five-year groups that start at a 0 over those that start at a 5.",
        **STANDARD_ERRORS,
    },
    in_short=_("Many ages were rounded."),
)
def age_heaping(
    context: CheckContext,
    *,
    last_age: float,
    whipple_note: float,
    whipple_warning: float,
    whipple_rough: float,
    whipple_very_rough: float,
    myers_warning: float,
    myers_rough: float,
    zigzag_share: float,
    standard_errors: float,
) -> Iterator[Violation]:
    for _stack, series in given_series(context):
        found = digit_preference(series, last_age)
        if found is None:
            yield from _zigzag(series, zigzag_share, standard_errors)
            continue
        index, myers = found.least_whipple(standard_errors), found.least_myers(standard_errors)
        seen = _(
            "Whipple's index at ages 23 to {last} is {whipple:.0f} ({band}) and Myers's is {myers:.1f} out of 90. The "
            "final digit most often given is {digit}, with {share:.1f}% in place of 10%.",
            last=found.last_age,
            whipple=found.whipple,
            band=WHIPPLE_BANDS.of(found.whipple),
            myers=found.myers,
            digit=found.digits.argmax(axis=-1),
            share=found.digits.max(axis=-1),
        )
        yield from flag(
            series,
            seen,
            found.whipple,
            note=index >= whipple_note,
            warn=(index >= whipple_warning) | (myers >= myers_warning),
            flaws={
                "overstated_ages": index >= whipple_very_rough,
                "heaped_ages": (index >= whipple_rough) | (myers >= myers_rough),
            },
        )


def _zigzag(series: Series, share: float, standard_errors: float) -> Iterator[Violation]:
    ages = even_groups(series.ages, first=_ZIGZAG_AGES[0], end=_ZIGZAG_AGES[1])
    if len(ages) < 9:
        return
    counts = totals(series, ages)
    bulges = -np.diff(log(counts), 2, axis=-1) / 2
    # Each bulge against the next, signed so that a preference for 0 is positive. The curve's own bend cancels.
    teeth = -np.diff(bulges, axis=-1) * (-1) ** np.arange(len(ages) - 3)
    excess = teeth.mean(axis=-1) / 2
    error = 2.2 * np.sqrt(divide(1, counts).mean(axis=-1) / (len(ages) - 2))
    seen = _(
        "The five-year groups zigzag: from age 30, those that start at a 0 stand {excess:.0%} above those that start "
        "at a 5.",
        excess=np.expm1(excess),
    )
    heaped = (teeth > 0).all(axis=-1) & (excess - standard_errors * error > np.log1p(share))
    yield from flag(series, seen, np.expm1(excess), warn=heaped, flaws={"heaped_ages": True})
