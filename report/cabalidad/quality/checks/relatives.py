"""The proportion of parents, siblings or first spouses still alive should fall with the age of the respondent."""

from collections.abc import Iterator

from cabalidad.common.flaws import WRONG_COUNTS
from cabalidad.common.text import _
from cabalidad.demography.arrays import divide
from cabalidad.quality.counts import given_series, in_records, shared_groups, totals
from cabalidad.quality.declaration import Check, CheckContext, Violation
from cabalidad.quality.flagging import STANDARD_ERRORS, at, flag
from cabalidad.quality.trends import Steps, proportion_variance

_WHY = _("Older respondents left out deaths or misstated their age, and adult mortality then comes out too low.")
_ADVICE = _("Check both age groups against the source, and that those who did not answer are left out of both columns.")
_THRESHOLDS = {
    "warning_share": "Relative fall in the proportion dead, from one age group to the next, that gives a warning.",
    "last_age": "Respondents from this age up are not looked at: the methods do not use them.",
    **STANDARD_ERRORS,
}


def _rises(
    context: CheckContext, *, alive: list[str], warning_share: float, last_age: float, standard_errors: float
) -> Iterator[Violation]:
    for _stack, series in given_series(context):
        ages = shared_groups(series.ages, end=last_age)
        for column in alive if len(ages) > 1 else ():
            asked = totals(series, ages, series.kind.values[0])
            dead = asked - totals(series, ages, column)
            steps = Steps(
                divide(dead, asked), proportion_variance(in_records(series, dead), in_records(series, asked)), ages
            )
            falls = steps.falls(warning_share, standard_errors)
            step = steps.largest(falls)
            living = 1 - steps.values
            seen = _(
                "The proportion in the column {column} rises from {before:.4f} at ages {younger} to {after:.4f} at "
                "{older}.",
                column=column,
                **Steps(living, steps.variance, ages).wording(step),
            )
            yield from flag(series, seen, at(living, step + 1), warn=falls.any(axis=-1), group=(ages, step + 1))


Check(
    "parent_alive_decreases",
    "warning",
    _("The proportion with a living mother, or father, does not fall with the age of the respondent."),
    _WHY,
    _ADVICE,
    WRONG_COUNTS,
    "relatives",
    _THRESHOLDS,
    in_short=_("Older people report more living parents than younger ones."),
)(_rises)
Check(
    "relative_alive_decreases",
    "warning",
    _("The proportion of siblings, or of first spouses, still alive does not fall with the age of the respondent."),
    _WHY,
    _ADVICE,
    WRONG_COUNTS,
    "relatives",
    _THRESHOLDS,
    in_short=_("Older people report more living relatives than younger ones."),
)(_rises)
