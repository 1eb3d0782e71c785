"""The recommended completeness of adult death registration: the joint fit's, or the user's."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, Mask, divide, log
from cabalidad.demography.interval_estimate import IntervalEstimate
from cabalidad.demography.joint_fit import JointFit, joint_fit
from cabalidad.demography.joint_fit.ageing import AgeingSigns, allowing_for_ageing
from cabalidad.demography.joint_fit.fit import FEWEST_COHORTS
from cabalidad.demography.joint_fit.model import GUESSED_GROWTH
from cabalidad.demography.sexes import pooled
from cabalidad.methods.completeness import HIGHEST_PLAUSIBLE, LOWEST_CORRECTABLE, caution_few_deaths
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Case
from cabalidad.synthesis.recommended.cases import answered
from cabalidad.synthesis.recommended.counts import Counts
from cabalidad.synthesis.recommended.options import RecommendedOptions

ADULT = 15
_WIDE, _USELESS = 1.5, 4
"""These are limits to the upper end of the interval over the lower."""
_UNCHECKED_ERROR = 0.1
"""The user's completeness gets this relative error where the fit has no interval to lend it."""
TOO_HIGH = _(
    "The register holds many more deaths than the census implies. Either the census missed many people or the tables "
    "are not of the same population: check both before using the death rates."
)
TOO_LOW = _("More than half of the deaths are missing, so the registered ones may not stand for the rest.")
_NOTHING_TO_SAY = _(
    "The data do not allow completeness to be estimated: the people or the deaths are too few, or the censuses and the "
    "register contradict each other."
)
_LEAST_CORRECTION = 1.005
"""A smaller factor is lost when completeness is given as a whole percentage."""


@dataclass(frozen=True, eq=False)
class Adults:
    counts: Counts
    fit: JointFit
    fitted: IntervalEstimate
    """This is the completeness that the rule gives, whatever the user chose."""
    completeness: IntervalEstimate
    factor: IntervalEstimate
    """The registered deaths are multiplied by this."""
    coverage_ratio: IntervalEstimate
    overridden: bool
    growth: Array | None
    """This is the rate fitted to a single census."""
    ageing: Array
    """The completeness from a single census was multiplied by this, to allow for ageing."""

    @property
    def wide(self) -> Mask:
        return self.completeness.upper > _WIDE * self.completeness.lower

    @property
    def too_high(self) -> Mask:
        """A high figure says nothing against the census where its interval is wide and reaches down to 1."""
        return (self.completeness.value > HIGHEST_PLAUSIBLE) & ~(self.wide & (self.completeness.lower <= 1))

    @property
    def visibly_corrected(self) -> Mask:
        return self.factor.value >= _LEAST_CORRECTION

    @property
    def open_growth(self) -> Array:
        ledger = self.counts.evidence.ledger
        return log(divide(ledger.second, ledger.first))[:, -1] / ledger.years if self.growth is None else self.growth

    @property
    def person_years(self) -> Array:
        """The person-years of a single census are carried to the time of the deaths."""
        moved = 0 if self.growth is None else np.nan_to_num(self.growth)[:, None] * self.counts.years_moved
        return self.counts.person_years * np.exp(moved)


def recommend_adults(counts: Counts, sexes: Sequence[Adults], options: RecommendedOptions, result: Result) -> Adults:
    """`sexes` holds the females and the males if the figures for both sexes are to be derived from theirs."""
    evidence = counts.evidence
    if len(evidence.ledger.starts) - np.ceil((evidence.ledger.years - 0.5) / 5) < FEWEST_COHORTS:
        raise CannotEstimate(_("Too few cohorts can be followed: the age groups are too few for so long an interval."))
    fit, growth, ageing = joint_fit(evidence), None, np.ones(len(counts.deaths))
    fitted = fit.factor.inverse().widened(counts.timing_error)
    coverage = IntervalEstimate.around(np.exp(fit.sizes["coverage"]), fit.errors["coverage"])
    if evidence.one_census:
        growth = (GUESSED_GROWTH if counts.growth_rate is None else counts.growth_rate) - fit.sizes["coverage"]
        moved = np.exp(growth * counts.years_moved)
        signs = AgeingSigns.of(
            counts.ages.starts, counts.person_years * moved[:, None], counts.deaths, evidence.death_years
        )
        fitted = allowing_for_ageing(unaged := fitted.times(1 / moved), signs)
        ageing = fitted.value / unaged.value
    if sexes:
        fitted = fitted.moved_to(1 / _mean_factor(sexes, [sex.fitted.inverse() for sex in sexes]).value)
        people = [sex.counts.person_years.sum(axis=-1) for sex in sexes]
        coverage = coverage.moved_to(_weighted([sex.coverage_ratio for sex in sexes], people).value)
    fitted = fitted.where(fitted.upper < _USELESS * fitted.lower)

    if any(sex.overridden for sex in sexes):
        chosen: IntervalEstimate | None = _mean_factor(sexes, [sex.completeness.inverse() for sex in sexes]).inverse()
    else:
        chosen = _users_choice(fitted, options, result)
    if chosen is not None:
        deaths = counts.registered_at(ADULT)
        chosen = chosen.where(deaths > 0)  # no factor can correct a register that is empty
        caution_few_deaths(result, deaths)
    completeness = chosen or fitted
    factor = _factor(completeness, sexes, options)
    adults = Adults(counts, fit, fitted, completeness, factor, coverage, chosen is not None, growth, ageing)
    _add(adults, result)
    return adults


def completeness_by(method_id: str, case: Case) -> Array:
    """Gives that method's completeness for the period.

    An interval without one takes the mean of those of its censuses.
    """
    results, period = answered(case.scope, method_id), case.period
    same = [result for result in results if result.case.period == period]
    within = [
        result for result in results if period.start <= result.case.period.start <= result.case.period.end <= period.end
    ]
    return np.mean([result.get("completeness") for result in same or within] or [np.full(len(case), np.nan)], axis=0)


def _factor(completeness: IntervalEstimate, sexes: Sequence[Adults], options: RecommendedOptions) -> IntervalEstimate:
    """A registered death took place, so none is removed, and a surplus of one sex does not offset the other's lack."""
    factor = completeness.inverse() if options.remove_excess_deaths else completeness.inverse().at_least(1)
    if not sexes:
        return factor
    derived = _mean_factor(sexes, [sex.factor for sex in sexes]).value
    value = np.where(np.isfinite(derived + factor.value), derived, factor.value)
    return IntervalEstimate(value, np.minimum(factor.lower, value), np.maximum(factor.upper, value))


def _mean_factor(sexes: Sequence[Adults], factors: Sequence[IntervalEstimate]) -> IntervalEstimate:
    """The corrected deaths of both sexes are those of women plus those of men."""
    first = max(ADULT, *(sex.counts.ages.first for sex in sexes))
    return _weighted(factors, [sex.counts.deaths_at(first) for sex in sexes])


def _weighted(estimates: Sequence[IntervalEstimate], weights: Sequence[Array]) -> IntervalEstimate:
    (female, male), male_share = estimates, divide(weights[1], weights[0] + weights[1])
    return IntervalEstimate(*(pooled(hers, his, male_share) for hers, his in zip(female, male, strict=True)))


def _users_choice(fitted: IntervalEstimate, options: RecommendedOptions, result: Result) -> IntervalEstimate | None:
    if options.method is not None:
        value = completeness_by(options.method, result.case)
        reason = _("study.toml asks for the completeness of {method}, which gives none here.", method=options.method)
        result.fail(~(value > 0), "no_estimate", reason)
    elif options.completeness is not None:
        value = np.full(len(result.case), options.completeness)
    else:
        return None
    result.note(
        (value < fitted.lower) | (value > fitted.upper),
        "choice_outside_interval",
        _(
            "The completeness chosen in study.toml ({value:.1%}) lies outside the range that the data suggest, "
            "{lower:.1%} to {upper:.1%}.",
            value=value,
            lower=fitted.lower,
            upper=fitted.upper,
        ),
    )
    if options.completeness_range:
        return IntervalEstimate(value, *(np.full(len(value), end) for end in options.completeness_range))
    return fitted.moved_to(value).where(np.isfinite(fitted.value), IntervalEstimate.around(value, _UNCHECKED_ERROR))


def _add(adults: Adults, result: Result) -> None:
    completeness, factor = adults.completeness, adults.factor
    value = completeness.value
    result.add("completeness", value, bounds=completeness.bounds)
    result.add("correction_factor", factor.value, bounds=factor.bounds)
    if adults.overridden:
        result.add("fitted_completeness", adults.fitted.value, bounds=adults.fitted.bounds)
    if adults.growth is None:
        ratio = adults.coverage_ratio.where(np.isfinite(adults.fitted.value))
        result.add("census_coverage_ratio", ratio.value, bounds=ratio.bounds)
    elif adults.counts.growth_rate is None:
        result.choose("growth_rate", adults.growth, _("Fitted together with completeness."), ".4f")
    result.note(
        (value > 1) & (factor.value == 1),
        "no_deaths_removed",
        _("Completeness comes out above 100%. No death is removed for that: the registered adult rates stand."),
    )
    result.note(
        (value >= 1) & adults.visibly_corrected,
        "one_sex_corrected",
        _("The sexes together reach 100%, but one of them does not, and its missing deaths are added."),
    )
    result.caution(np.isnan(value), "nothing_can_be_said", _NOTHING_TO_SAY)
    result.caution(
        adults.wide,
        "wide_interval",
        _(
            "Completeness could be anything from {lower:.0%} to {upper:.0%}, so the figures are only a guide.",
            lower=completeness.lower,
            upper=completeness.upper,
        ),
    )
    result.caution(adults.too_high, "completeness_high", TOO_HIGH)
    result.caution(value < LOWEST_CORRECTABLE, "completeness_low", TOO_LOW)
