"""What the two-census estimates of completeness report and warn of."""

import numpy as np

from cabalidad.common.text import _
from cabalidad.demography import lines
from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.growth_balance import Coverage, Scale
from cabalidad.methods.completeness import add_completeness, caution_few_deaths
from cabalidad.methods.framework.result import Result
from cabalidad.methods.two_census.age_ranges import UsedAges
from cabalidad.methods.two_census.cases import IntervalCase
from cabalidad.methods.two_census.preparation import registered_deaths
from cabalidad.study.intercensal import Intercensal

_SHORTEST_YEARS, _LONGEST_YEARS = 4, 16
_LARGEST_COVERAGE_GAP = 0.1
_LEAST_CORRELATION = 0.95
_LARGEST_DRIFT = 0.1
"""Of their mean. A change of 3% in census coverage over ten years tilts the ratios by about this much."""
_LARGEST_SCATTER = 0.15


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


def caution_uneven_ratios(result: Result, ratio: Array, used: UsedAges, largest_drift: float = _LARGEST_DRIFT) -> None:
    def drift_and_scatter(run: slice) -> Array:
        ages, values = used.ages[run], ratio[:, run]
        line = lines.least_squares(ages, values)
        return divide([line.slope * np.ptp(ages), (values - line.at(ages)).std(axis=-1)], values.mean(axis=-1))

    drift, scatter = used.of(drift_and_scatter)
    result.caution(
        abs(drift) > largest_drift,
        "ratios_drift",
        _(
            "The ratios should be level, but their trend over the ages used is {drift:+.0%} of their mean. That points "
            "to wrong growth rates (as from unequal census coverage or migration), misstated ages, or registration "
            "that varies with age.",
            drift=drift,
        ),
    )
    result.caution(
        scatter > _LARGEST_SCATTER,
        "ratios_scatter",
        _(
            "The ratios stray from their trend by {scatter:.0%} of their mean, so no one figure sums them up well.",
            scatter=scatter,
        ),
    )
