"""What the growth balance says of the assumption that both censuses have the same coverage."""

import numpy as np

from cabalidad.common.text import Text, _
from cabalidad.demography.arrays import Array
from cabalidad.methods.framework.result import Result, result_for
from cabalidad.methods.inputs.interval_cases import IntervalCase

TOLERATED_GAP = 0.02


def coverage_by_growth_balance(case: IntervalCase, result: Result) -> Array:
    """Gives the coverage of the second census over the first.

    It is NaN without deaths, which the growth balance needs.
    """
    balance = result_for(case, "ggb")
    with result.apart():
        return balance.get("census_coverage_ratio") if balance else np.full(len(case), np.nan)


def coverage_disagreement(case: IntervalCase, ratio: Array, assumed: float = 1.0) -> Text:
    if not case.interval.has_censuses:
        return _(
            "The generalized growth balance finds that every growth rate used needs a correction of {gap:+.5f}, which "
            "this method does not make.",
            gap=-np.log(ratio / assumed) / case.interval.years,
        )
    return _(
        "The generalized growth balance puts the coverage of the second census at {ratio:.3f} times that of the first, "
        "and this method takes it to be {assumed:.3f}.",
        ratio=ratio,
        assumed=assumed,
    )


def note_unequal_coverage(case: IntervalCase, result: Result) -> None:
    """Notes a gap in coverage, for the estimates of completeness that take the coverage to be equal."""
    ratio = coverage_by_growth_balance(case, result)
    result.note(abs(np.log(ratio)) > TOLERATED_GAP, "unequal_coverage", coverage_disagreement(case, ratio))
