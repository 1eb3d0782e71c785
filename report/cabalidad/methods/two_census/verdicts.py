"""What the two-census estimates of completeness report and warn of."""

import numpy as np

from cabalidad.common.text import _
from cabalidad.demography import lines
from cabalidad.demography.arrays import Array
from cabalidad.demography.growth_balance import Coverage, Scale
from cabalidad.methods.age_ranges import UsedAges
from cabalidad.methods.completeness import add_completeness, caution_few_deaths
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.interval_cases import IntervalCase
from cabalidad.methods.inputs.interval_counts import registered_deaths
from cabalidad.study.intercensal import Intercensal

_SHORTEST_YEARS, _LONGEST_YEARS = 4, 16
_LARGEST_COVERAGE_GAP = 0.1
_LEAST_CORRELATION = 0.95


def add_coverage(result: Result, coverage: Coverage, scale: Scale) -> Array:
    """Gives completeness on the scale asked for."""
    completeness, ratio = coverage.relative_to(scale), coverage.census_ratio
    add_completeness(result, completeness)
    result.add("census_coverage_ratio", ratio)
    result.note(
        scale != "mean",
        "other_scale",
        _(
            "Completeness is measured against one census, as the study's settings ask. Against the mean coverage of "
            "the two, which is the scale for comparing methods, it is {value:.3f}.",
            value=coverage.completeness,
        ),
    )
    result.caution(
        abs(np.log(ratio)) > _LARGEST_COVERAGE_GAP,
        "coverage_gap",
        _(
            "The second census appears {ratio:.2f} times as complete as the first. A gap so wide more often comes from "
            "unrecorded migration or a change of boundaries.",
            ratio=ratio,
        ),
    )
    return completeness


def caution_thin_data(case: IntervalCase, data: Intercensal, first_age: int, result: Result) -> None:
    caution_few_deaths(result, registered_deaths(case, data, first_age))
    result.caution(
        case.interval.has_censuses and data.years < _SHORTEST_YEARS,
        "interval_short",
        _(
            "The censuses are only {years:.1f} years apart, so small errors in them weigh heavily against the deaths.",
            years=data.years,
        ),
    )
    result.caution(
        case.interval.has_censuses and data.years > _LONGEST_YEARS,
        "interval_long",
        _(
            "The censuses are {years:.1f} years apart, too long for steady growth to describe each age group well.",
            years=data.years,
        ),
    )


def caution_off_line(result: Result, x: Array, y: Array, used: UsedAges) -> None:
    correlation = used.of(lambda run: lines.correlation(x[:, run], y[:, run]))
    result.caution(
        correlation < _LEAST_CORRELATION,
        "points_off_line",
        _(
            "The points do not line up (correlation {value:.2f}), so the method does not suit these data.",
            value=correlation,
        ),
    )
