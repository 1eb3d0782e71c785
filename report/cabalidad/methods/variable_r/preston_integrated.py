"""Preston's integrated system: birth rate, adult mortality and the true age distribution."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from cabalidad.common.errors import CannotEstimate, UsageError
from cabalidad.common.options import About
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, Mask, divide, from_age_up, over_ages
from cabalidad.demography.model_tables import ModelFamily, model_family
from cabalidad.demography.variable_r.growth import Growth, reaching_exact_ages
from cabalidad.demography.variable_r.integrated import Fit, IntegratedSystem, preston_integrated
from cabalidad.methods import assumptions, references, sensitivity
from cabalidad.methods.framework.exhibits import Exhibit
from cabalidad.methods.framework.headlines import BIRTH_RATE, E5
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.interval_cases import GROWTH, IntervalCase
from cabalidad.methods.shared_options import FiveYearAge
from cabalidad.methods.variable_r import wording
from cabalidad.methods.variable_r.child_survival import survival_to_five
from cabalidad.methods.variable_r.coverage import SENSITIVE, caution_unequal_coverage, if_growth_understated
from cabalidad.methods.variable_r.inputs import Inputs, gather, require_from_birth
from cabalidad.methods.variable_r.integrated_exhibits import LAST_AGE, coverage_comment, line_exhibits, share_exhibits
from cabalidad.methods.variable_r.options import GrowthOptions
from cabalidad.methods.variable_r.plausibility import caution_implausible_birth_rate, caution_implausible_expectancy
from cabalidad.study.ages import Ages

_MIDDLING_LEVEL = 13.0
_WIDEST_SUM_GAP = 0.05

AgeRange = Annotated[list[FiveYearAge], Field(min_length=2, max_length=2)]


class IntegratedOptions(GrowthOptions):
    open_e: Annotated[
        float | None,
        Field(gt=0, le=30),
        About(_("Life expectancy at age 80."), _("That of the model table with the same survival from 5 to 80.")),
    ] = None
    p5: Annotated[
        float | None,
        Field(gt=0.3, lt=1),
        About(_("Probability of surviving to age 5."), _("From the estimate of child mortality nearest mid-period.")),
    ] = None
    level: Annotated[
        float | None,
        Field(ge=1, le=25),
        About(
            _("Level of the standard life table."),
            _("The level with the same survival to age 5; without that, level 13 (life expectancy of about 50)."),
        ),
    ] = None
    beta: Annotated[
        float,
        Field(ge=0.5, le=2),
        About(
            _("Power to which the standard's odds of dying are raised."),
            _("It is never estimated, because overstated ages look like a value below 1."),
        ),
    ] = 1.0
    fit: Annotated[Fit, About(_("How the line is fitted."), _("Through two mean points, as Preston does."))] = (
        "group_means"
    )
    young_ages: Annotated[AgeRange, About(_("First and last age of the younger points."), _("As in Preston."))] = [
        5,
        30,
    ]
    old_ages: Annotated[AgeRange, About(_("First and last age of the older points."), _("As in Preston."))] = [45, 70]

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not 5 <= self.young_ages[0] <= self.young_ages[1] < self.old_ages[0] <= self.old_ages[1] <= LAST_AGE:
            raise UsageError(_("young_ages and then old_ages must rise, from 5 at the least to 80 at the most."))
        return self


def estimate(case: IntervalCase, options: IntegratedOptions) -> Result:
    result = Result(case)
    inputs = gather(case, options, result, 5)
    require_from_birth(inputs.ages)
    last = min(LAST_AGE, int(inputs.ages.starts[-2]))
    if last < options.old_ages[0]:
        raise CannotEstimate(
            _("The points stop at age {last}, before old_ages begins ({age}).", last=last, age=options.old_ages[0])
        )
    result.caution(
        last < options.old_ages[1] - 10,
        "few_old_points",
        _("The points stop at age {last}, so the slope, and with it adult mortality, is poorly fixed.", last=last),
    )
    family = model_family(options.family, case.sex)
    p5, has_p5 = _survival_to_five(case, options, result)
    standard = family.at_level(_level(options, family, p5, has_p5, result))
    ages = range(5, LAST_AGE + 1, 5)
    origin = np.where(has_p5, standard.survivors(5), 1)
    odds = over_ages(origin) / np.column_stack([standard.survivors(age) for age in ages]) - 1
    reaching = divide(reaching_exact_ages(inputs.person_years[:, :-1], 5), over_ages(inputs.total))[:, : last // 5]

    def solved(growth: Growth) -> tuple[IntegratedSystem, Array]:
        system = preston_integrated(
            growth,
            reaching,
            odds,
            p5,
            beta=options.beta,
            fit=options.fit,
            young_ages=options.young_ages,
            old_ages=options.old_ages,
        )
        return system, _e80(family, system) if options.open_e is None else np.full(len(case), options.open_e)

    system, e80 = solved(inputs.growth)
    result.fail(
        ~((system.line.intercept > 0) & (system.line.slope > 0)),
        "no_estimate",
        _(
            "The line does not give a positive birth rate and positive mortality. Immigration, a more complete second "
            "census or very small counts can cause this."
        ),
    )
    if options.open_e is None:
        result.choose("open_e", e80, options.about("open_e").origin, ".2f")
    infant_odds = (1 / standard.survivors(1) - 1) / (1 / standard.survivors(5) - 1)
    years = system.table_years(e80, over_ages(infant_odds ** np.where(has_p5, 1, options.beta)))
    groups, recorded, shares = _shares(inputs, system, years)
    e5 = system.e5(e80)
    share_sum = shares.sum(axis=-1)
    true_shares = divide(shares, over_ages(share_sum))

    result.add("intercept", system.line.intercept)
    result.add("slope", system.line.slope)
    result.add("birth_rate", system.birth_rate)
    result.add("level_k", system.level_k)
    result.add("e", np.column_stack([years.sum(axis=-1), e5]), [0, 5])
    result.add("y", system.y, ages[: last // 5])
    result.add("survival", system.survival, ages)
    result.add("true_share", true_shares, groups.labels)
    result.add("share_sum", share_sum)
    result.add("reporting_ratio", divide(recorded, true_shares), groups.labels)
    result.caution(
        abs(share_sum - 1) > _WIDEST_SUM_GAP,
        "shares_do_not_add",
        _(
            "The fitted age distribution adds up to {total:.2f} instead of 1, so the line describes these censuses "
            "badly.",
            total=share_sum,
        ),
    )
    caution_implausible_birth_rate(result, system.birth_rate)
    caution_implausible_expectancy(result, e5, 5)
    caution_unequal_coverage(case, options, result, SENSITIVE)
    otherwise, other_e80 = solved(if_growth_understated(inputs))
    other_e5 = otherwise.e5(other_e80)

    def exhibits(area: int) -> Iterator[Exhibit]:
        if otherwise.level_k[area] > 0:
            birth_rates = system.birth_rate[area], otherwise.birth_rate[area]
            yield coverage_comment(inputs, birth_rates, (e5[area], other_e5[area]))
        yield from line_exhibits(inputs, system, reaching, area)
        yield from share_exhibits(groups, recorded[area], true_shares[area])

    result.exhibits = exhibits
    return result


def _survival_to_five(case: IntervalCase, options: IntegratedOptions, result: Result) -> tuple[Array, Mask]:
    """Gives p(5).

    Where it is not known it is 1, with odds counted from birth, which turns equation 7 into equation 6.
    """
    p5 = np.full(len(case), options.p5 or np.nan)
    if options.p5 is None and (found := survival_to_five(case, result)):
        p5, origin = found
        result.choose("p5", p5, origin, ".4f")
    known = np.isfinite(p5)
    result.caution(
        ~known,
        "no_child_mortality",
        _(
            "Survival to age 5 is not known, so child mortality is inferred from that of adults through the standard. "
            "The birth rate depends directly on it: set p5, or add children ever born and surviving."
        ),
    )
    return np.where(known, p5, 1), known


def _level(options: IntegratedOptions, family: ModelFamily, p5: Array, has_p5: Mask, result: Result) -> Array:
    if options.level is not None:
        return np.full(len(p5), options.level)
    level = np.where(has_p5, family.level_of(lambda table: table.survivors(5), p5, hold_ends=True), _MIDDLING_LEVEL)
    result.choose("level", level, options.about("level").origin, ".1f")
    return level


def _e80(family: ModelFamily, system: IntegratedSystem) -> Array:
    q5_80 = 1 - divide(system.survival[:, -1], system.survival[:, 0])
    level = family.nearest_level(5, LAST_AGE, q5_80)
    return family.read(lambda table: table.expectancy(LAST_AGE), level)


def _shares(inputs: Inputs, system: IntegratedSystem, table_years: Array) -> tuple[Ages, Array, Array]:
    """Gives the recorded shares, and the fitted ones, which need not add up to 1. Ages from 80 up are pooled."""
    groups = Ages.five_years(min(LAST_AGE, int(inputs.ages.starts[-1])))
    last = len(groups) - 1

    def pooled(values: Array) -> Array:
        return np.column_stack([values[:, :last], from_age_up(values)[:, last]])

    people, years = pooled(inputs.person_years), pooled(table_years)
    rates = divide(pooled(inputs.person_years * inputs.growth.rates), people)
    rates = np.where(np.isnan(rates), inputs.growth.rates[:, : last + 1], rates)
    growth = replace(inputs.growth, rates=rates, open_e=divide(years[:, last], system.survival[:, last - 1]))
    return groups, divide(people, over_ages(inputs.total)), over_ages(system.birth_rate) * growth.per_birth(years)


METHOD = Method(
    id="preston_integrated",
    title=_("Preston's integrated system"),
    topic="birth_registration",
    premise="equal_censuses",
    references=(references.PRESTON_1983,),
    idea=_(
        "If the odds of dying are a fixed multiple of those of a standard table, two censuses draw a straight line. "
        "Its intercept gives the birth rate and its slope the level of adult mortality, and together they give the age "
        "distribution free of reporting errors. The birth rate is much the sturdier result."
    ),
    formula=r"\dfrac{p(5)\,e^{-S(a)}}{c(a)} = \dfrac{1}{b} + \dfrac{K}{b}\left(\dfrac{l_s(5)}{l_s(a)}-1\right)^{\beta}",
    symbols=_(
        "c(a): share of the population at exact age a; S(a): growth rates cumulated to that age; p(5): survival to age "
        "5; ls: survivors in the standard table; b: birth rate; K: odds of dying, over those of the standard; β: "
        "usually 1."
    ),
    assumptions=(*wording.GROWTH_ASSUMPTIONS, assumptions.FAMILY_FITS, _("Survival to age 5 is known.")),
    needs=GROWTH,
    options=IntegratedOptions,
    headlines=(BIRTH_RATE, E5),
    estimate=estimate,
    sensitive_to=(*sensitivity.PARITIES, "young_children"),
)
