"""Three regressions of the survival that the censuses show: on registered mortality, on age, and on both."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.flaws import GRAVEST
from cabalidad.common.options import About
from cabalidad.common.text import Text, _
from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.lines import correlation
from cabalidad.demography.variable_r import completeness as regressions
from cabalidad.demography.variable_r.completeness import SurvivalRegression, fitted_groups
from cabalidad.demography.variable_r.growth import Growth
from cabalidad.methods import assumptions, references, sensitivity
from cabalidad.methods.age_groups import AGE, AGE_GROUP
from cabalidad.methods.completeness import add_completeness, caution_few_deaths
from cabalidad.methods.framework.exhibits import (
    Chart,
    Column,
    Comment,
    Curve,
    Exhibit,
    Layer,
    Points,
    ReferenceLine,
    Worksheet,
)
from cabalidad.methods.framework.headlines import BIRTH_RATE, COMPLETENESS, CORRECTION_FACTOR, COVERAGE_RATIO
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.interval_cases import GROWTH, GROWTH_AND_DEATHS, IntervalCase
from cabalidad.methods.inputs.interval_counts import registered_deaths
from cabalidad.methods.shared_options import RangeOfAges
from cabalidad.methods.variable_r import wording
from cabalidad.methods.variable_r.coverage import SENSITIVE, caution_unequal_coverage
from cabalidad.methods.variable_r.inputs import Inputs, gather
from cabalidad.methods.variable_r.life_tables import own_table, required_life_table
from cabalidad.methods.variable_r.options import TableOptions, WidthOptions
from cabalidad.methods.variable_r.widths import at_best_width, single_year_areas

_FEWEST_YEARS = 25
_WIDEST_SCATTER = 0.06
_WIDEST_SLOPE_ERROR = 0.05
_WIDEST_COVERAGE_GAP = 0.15
_HAZARD = _("Cumulated registered death rate")
_LOG_SURVIVAL = _("Log of the stationary share")
_RESIDUAL = _("Residual")


class RegressionOptions(WidthOptions, RangeOfAges):
    min_age: Annotated[
        int, Field(ge=0, le=110), About(_("First age used."), _("Young children are counted and registered worst."))
    ] = 5
    max_age: Annotated[
        int, Field(ge=0, le=120), About(_("Last age used."), _("Ages above 74 are the most often overstated."))
    ] = 74


class CoverageOptions(RegressionOptions, TableOptions):
    pass


def estimate_completeness(case: IntervalCase, options: RegressionOptions) -> Result:
    def at_width(width: int) -> Result:
        result = Result(case)
        inputs = gather(case, options, result, width, need_open=False)
        fit = regressions.completeness_regression(*_arguments(inputs, inputs.data.deaths, options))
        _add_completeness(case, options, result, inputs, fit)
        _add_fit(result, inputs, fit)
        error = fit.hazard_slope_error * fit.completeness
        result.caution(
            error > _WIDEST_SLOPE_ERROR,
            "slope_uncertain",
            _("The points fix the slope, and so completeness, only to within about {error:.0%}.", error=2 * error),
        )
        caution_unequal_coverage(case, options, result, SENSITIVE)

        def exhibits(area: int) -> Iterator[Exhibit]:
            title = _("Survival in the censuses against registered mortality")
            yield _line_chart(title, _HAZARD, _LOG_SURVIVAL, fit.hazard[area], fit, area, inputs)
            yield _worksheet(title, inputs, options, fit, area)

        result.exhibits = exhibits
        return result

    return at_best_width(options, single_year_areas(case, case.deaths), at_width)


def estimate_coverage(case: IntervalCase, options: CoverageOptions) -> Result:
    def at_width(width: int) -> Result:
        result = Result(case)
        table = required_life_table(case, options, result, width)
        inputs = gather(case, options, result, width, table, need_open=False)
        years = table.years(inputs.ages, inputs.growth)
        fit = regressions.coverage_regression(*_arguments(inputs, years, options))
        _add_coverage(result, inputs, fit)
        _add_fit(result, inputs, fit)
        table.caution_if_model(result)

        def exhibits(area: int) -> Iterator[Exhibit]:
            title = _("Survival in the censuses against that of the life table")
            yield _line_chart(title, AGE, _("Log of the stationary share over survival"), fit.age, fit, area, inputs)
            yield _worksheet(title, inputs, options, fit, area, years[area])

        result.exhibits = exhibits
        return result

    return at_best_width(options, single_year_areas(case, own_table(case, options)), at_width)


def estimate_jointly(case: IntervalCase, options: RegressionOptions) -> Result:
    def at_width(width: int) -> Result:
        result = Result(case)
        inputs = gather(case, options, result, width, need_open=False)
        fit = regressions.joint_regression(*_arguments(inputs, inputs.data.deaths, options))
        _add_completeness(case, options, result, inputs, fit)
        _add_coverage(result, inputs, fit)
        _add_fit(result, inputs, fit)
        result.caution(
            True,
            "collinear",
            _(
                "Age and cumulated mortality rise together (correlation {correlation:.2f}), so the regression can "
                "hardly tell their effects apart: cohorts of uneven size alone can move completeness by 15% or more. "
                "Use it only as a check on the generalized growth balance.",
                correlation=correlation(fit.age, fit.hazard),
            ),
        )

        def exhibits(area: int) -> Iterator[Exhibit]:
            with_coverage = _(
                "As a check only: completeness comes out at {completeness:.3f}, and the coverage of the second census "
                "at {ratio:.3f} times that of the first.",
                completeness=fit.completeness[area],
                ratio=fit.coverage_ratio(inputs.data.years)[area],
            )
            alone = _("As a check only: completeness comes out at {value:.3f}.", value=fit.completeness[area])
            yield Comment(with_coverage if inputs.data.interval.has_censuses else alone)
            residuals = Points(fit.age, (fit.y - fit.fitted)[area], joined=True)
            yield Chart(_("Residuals of the joint regression"), AGE, _RESIDUAL, [ReferenceLine(0), residuals])
            yield _worksheet(_("Survival in the censuses against age and mortality"), inputs, options, fit, area)

        result.exhibits = exhibits
        return result

    return at_best_width(options, single_year_areas(case, case.deaths), at_width)


def _arguments(inputs: Inputs, by_age: Array, options: RegressionOptions) -> tuple[Growth, Array, Array, int, int]:
    if len(fitted_groups(inputs.growth, options.min_age, options.max_age)) * inputs.growth.width < _FEWEST_YEARS:
        raise CannotEstimate(_("The closed groups between min_age and max_age must span at least 25 years of age."))
    return inputs.growth, inputs.person_years, by_age, options.min_age, options.max_age


def _add_completeness(
    case: IntervalCase, options: RegressionOptions, result: Result, inputs: Inputs, fit: SurvivalRegression
) -> None:
    add_completeness(result, fit.completeness)
    caution_few_deaths(result, registered_deaths(case, inputs.data, options.min_age))
    result.note(
        inputs.ages.covers_all,
        "birth_rate_low",
        _("The birth rate is too low if children's deaths are registered worse than adults', as they usually are."),
    )


def _add_coverage(result: Result, inputs: Inputs, fit: SurvivalRegression) -> None:
    ratio = fit.coverage_ratio(inputs.data.years)
    result.add("census_coverage_ratio", ratio)
    result.add("growth_correction", -fit.age_slope)
    result.caution(
        abs(ratio - 1) > _WIDEST_COVERAGE_GAP,
        "coverage_far",
        _(
            "The coverage of the second census comes out at {ratio:.2f} times that of the first. So wide a gap is more "
            "likely to be migration or a change of boundaries.",
            ratio=ratio,
        ),
    )


def _add_fit(result: Result, inputs: Inputs, fit: SurvivalRegression) -> None:
    result.fail(
        ~np.isfinite(fit.intercept),
        "no_estimate",
        _("The counts are too few, or zero, for the method to give a result."),
    )
    if inputs.ages.covers_all:
        result.add("birth_rate", fit.birth_rate)
    result.add("r_squared", fit.r_squared)
    scatter = (fit.y - fit.fitted).std(axis=-1)
    result.caution(
        scatter > _WIDEST_SCATTER,
        "poor_fit",
        _(
            "The age groups stray from the fit by about {scatter:.0%}. Misstated ages, migration or coverage that "
            "varies with age may bias the result.",
            scatter=scatter,
        ),
    )


def _line_chart(
    title: Text, x_label: Text, y_label: Text, x: Array, fit: SurvivalRegression, area: int, inputs: Inputs
) -> Chart:
    starts = fit.age - inputs.growth.width / 2
    tags = [f"{start:g}" if start % 10 == 0 else "" for start in starts] if x is not fit.age else []
    layers: list[Layer] = [
        Points(x, fit.y[area], _("Age groups"), tags),
        Curve(x, fit.fitted[area], wording.FITTED_LINE),
    ]
    return Chart(title, x_label, y_label, layers)


def _worksheet(
    title: Text,
    inputs: Inputs,
    options: RegressionOptions,
    fit: SurvivalRegression,
    area: int,
    table_years: Array | None = None,
) -> Worksheet:
    rows = fitted_groups(inputs.growth, options.min_age, options.max_age)
    y, fitted = fit.y[area], fit.fitted[area]
    return Worksheet(
        title,
        [
            Column(AGE_GROUP, [inputs.ages.labels[row] for row in rows]),
            Column(_("Middle age"), fit.age, ".1f", "a"),
            Column(_("Share of the population"), divide(inputs.person_years, inputs.total[:, None])[area, rows], ".5f"),
            inputs.growth_columns(area, rows)[1],
            Column(_HAZARD, fit.hazard[area], ".4f", "H")
            if table_years is None
            else Column(wording.TABLE_YEARS, table_years[rows], ".4f", "L"),
            Column(_("Observed"), y, ".4f", "Y" if table_years is None else "Y − ln(L/n)"),
            Column(_("Fitted"), fitted, ".4f"),
            Column(_RESIDUAL, y - fitted, "+.4f"),
        ],
        place=inputs.place,
    )


_Y = r"Y(x) = \ln\dfrac{P(x)}{n\,P} + S(x)"
_SYMBOLS = _(
    "P(x): person-years in a group n years wide, and P their total; a: its middle age; S(x) and H(x): growth rates "
    "and registered death rates cumulated to that age; L(x): life-table years; b: birth rate; c: completeness; R: "
    "coverage of the second census over the first, t years before."
)
_EVEN = (wording.KNOWN_MIGRATION, assumptions.EVEN_COVERAGE, assumptions.TRUE_AGES)

COMPLETENESS_REGRESSION = Method(
    id="completeness_regression",
    title=_("Completeness by regression"),
    topic="death_registration",
    premise="equal_censuses",
    references=(references.PRESTON_COALE,),
    idea=_(
        "Once growth is taken out, the population falls with age as fast as the true death rates dictate. Set against "
        "the registered death rates it draws a straight line, whose slope tells by how much those fall short."
    ),
    formula=_Y + r" = \ln b - \dfrac{H(x)}{c}",
    symbols=_SYMBOLS,
    assumptions=(wording.SAME_COVERAGE, *_EVEN, assumptions.EVEN_COMPLETENESS),
    needs=GROWTH_AND_DEATHS,
    options=RegressionOptions,
    headlines=(COMPLETENESS, CORRECTION_FACTOR),
    estimate=estimate_completeness,
    sensitive_to=sensitivity.ADULT_AGES,
)
COVERAGE_REGRESSION = Method(
    id="coverage_regression",
    title=_("Relative census coverage by regression"),
    topic="population_dynamics",
    premise="closed",
    references=(references.PRESTON_COALE,),
    idea=_(
        "A change in coverage adds the same error to every growth rate, and the error piles up with age. Set against "
        "a known life table it draws a straight line, whose slope gives the change in coverage and whose intercept "
        "gives the birth rate."
    ),
    formula=_Y + r" = \ln b + \ln\dfrac{L(x)}{n} + a\,\dfrac{\ln R}{t}",
    symbols=_SYMBOLS,
    assumptions=(wording.TABLE_IS_RIGHT, *_EVEN),
    needs=GROWTH,
    options=CoverageOptions,
    headlines=(COVERAGE_RATIO, BIRTH_RATE),
    estimate=estimate_coverage,
    sensitive_to=GRAVEST,
)
JOINT_REGRESSION = Method(
    id="joint_regression",
    title=_("Completeness and census coverage by joint regression"),
    topic="death_registration",
    premise="closed",
    references=(references.PRESTON_COALE,),
    idea=_(
        "One regression on both age and registered mortality gives the change in census coverage and the completeness "
        "of registration at once. The two are hard to tell apart, so it serves only as a check on other methods."
    ),
    formula=_Y + r" = \ln b + a\,\dfrac{\ln R}{t} - \dfrac{H(x)}{c}",
    symbols=_SYMBOLS,
    assumptions=(*_EVEN, assumptions.EVEN_COMPLETENESS, _("Neighbouring cohorts are of similar size.")),
    needs=GROWTH_AND_DEATHS,
    options=RegressionOptions,
    headlines=(),
    estimate=estimate_jointly,
    sensitive_to=sensitivity.ADULT_AGES,
)
