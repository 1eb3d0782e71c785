"""The recommended completeness of adult death registration: the joint fit's, or the user's."""

from dataclasses import dataclass

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, Mask, divide, log
from cabalidad.demography.joint_fit import JointFit, joint_fit
from cabalidad.demography.joint_fit.fit import FEWEST_COHORTS
from cabalidad.demography.joint_fit.model import GUESSED_GROWTH
from cabalidad.demography.uncertain import Uncertain
from cabalidad.methods.completeness import HIGHEST_PLAUSIBLE, LOWEST_CORRECTABLE, caution_few_deaths
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Case
from cabalidad.synthesis.recommended.cases import answered
from cabalidad.synthesis.recommended.counts import Counts
from cabalidad.synthesis.recommended.options import RecommendedOptions

ADULT = 15
_WIDE, _USELESS = 1.5, 4
"""The upper end of the interval over the lower."""
_UNCHECKED_ERROR = 0.1
"""Of a figure of the user's where the fit has no interval to lend it."""
TOO_HIGH = _(
    "The register holds many more deaths than the census implies. Either the census missed many people or the tables "
    "are not of the same population: check both before using the corrected figures."
)
TOO_LOW = _("More than half of the deaths are missing, so the registered ones may not stand for the rest.")
NOTHING_TO_SAY = _(
    "The data do not allow completeness to be estimated: the people or the deaths are too few, or the censuses and the "
    "register contradict each other."
)


@dataclass(frozen=True, eq=False)
class Adults:
    counts: Counts
    fit: JointFit
    fitted: Uncertain
    """The completeness that the rule gives, whatever the user chose."""
    completeness: Uncertain
    overridden: bool
    growth: Array | None
    """The rate fitted to a single census."""

    @property
    def factor(self) -> Uncertain:
        return self.completeness.inverse()

    @property
    def wide(self) -> Mask:
        return self.completeness.upper > _WIDE * self.completeness.lower

    @property
    def open_growth(self) -> Array:
        ledger = self.counts.evidence.ledger
        return log(divide(ledger.second, ledger.first))[:, -1] / ledger.years if self.growth is None else self.growth

    @property
    def person_years(self) -> Array:
        """Those of a single census are carried to the time of the deaths."""
        moved = 0 if self.growth is None else np.nan_to_num(self.growth)[:, None] * self.counts.years_apart
        return self.counts.person_years * np.exp(moved)


class Recommendation(Result):
    """Keeps what the figures for both sexes are built from."""

    adults: Adults | None = None


def recommend_adults(counts: Counts, options: RecommendedOptions, result: Recommendation) -> Adults:
    evidence = counts.evidence
    if len(evidence.ledger.starts) - np.ceil((evidence.ledger.years - 0.5) / 5) < FEWEST_COHORTS:
        raise CannotEstimate(_("Too few cohorts can be followed: the age groups are too few for so long an interval."))
    fit, growth = joint_fit(evidence), None
    fitted = fit.factor.inverse().widened(counts.timing_error)
    if evidence.one_census:
        growth = (GUESSED_GROWTH if counts.growth_rate is None else counts.growth_rate) - fit.sizes["coverage"]
        fitted = fitted.times(np.exp(-growth * counts.years_apart))
    sexes = _each_sex(result.case)
    if sexes:
        together = _together(counts, sexes, [each.fitted for each in sexes]).value
        fitted = fitted.times(np.nan_to_num(divide(together, fitted.value), nan=1))
    fitted = fitted.where(fitted.upper < _USELESS * fitted.lower)
    chosen = _users_choice(fitted, options, result)
    if chosen is None and any(each.overridden for each in sexes):
        chosen = _together(counts, sexes, [each.completeness for each in sexes])
    deaths = counts.deaths_at(ADULT) * counts.share_registered
    if chosen is not None:
        chosen = chosen.where(deaths > 0)  # no factor can correct a register that is empty
        caution_few_deaths(result, deaths)
    result.adults = Adults(counts, fit, fitted, chosen or fitted, chosen is not None, growth)
    _add(result.adults, result)
    return result.adults


def completeness_by(method_id: str, case: Case) -> Array:
    """That method's figure for the period; for an interval, failing that, the mean of those of its censuses."""
    results, period = answered(case.scope, method_id), case.period
    same = [each for each in results if each.case.period == period]
    within = [each for each in results if period.start <= each.case.period.start <= each.case.period.end <= period.end]
    return np.mean([each.get("completeness") for each in same or within] or [np.full(len(case), np.nan)], axis=0)


def _each_sex(case: Case) -> list[Adults]:
    if case.sex != "both":
        return []
    found = [
        result.adults
        for sex in ("female", "male")
        for result in case.scope.results(case.scope.method_id, sex)
        if isinstance(result, Recommendation) and result.adults and result.case.period == case.period
    ]
    return found if len(found) == 2 else []


def _together(counts: Counts, sexes: list[Adults], completeness: list[Uncertain]) -> Uncertain:
    """The corrected deaths of both sexes are those of women plus those of men."""
    first = max(ADULT, counts.ages.first)
    corrected = [
        each.inverse().times(sex.counts.deaths_at(first)) for sex, each in zip(sexes, completeness, strict=True)
    ]
    return Uncertain(*np.sum(corrected, axis=0)).inverse().times(counts.deaths_at(first))


def _users_choice(fitted: Uncertain, options: RecommendedOptions, result: Result) -> Uncertain | None:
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
        return Uncertain(value, *(np.full(len(value), end) for end in options.completeness_range))
    return fitted.times(value / fitted.value).where(
        np.isfinite(fitted.value), Uncertain.around(value, _UNCHECKED_ERROR)
    )


def _add(adults: Adults, result: Result) -> None:
    completeness, fit = adults.completeness, adults.fit
    value = completeness.value
    result.add("completeness", value, bounds=completeness.bounds)
    result.add("correction_factor", adults.factor.value, bounds=adults.factor.bounds)
    if adults.overridden:
        result.add("fitted_completeness", adults.fitted.value, bounds=adults.fitted.bounds)
    if adults.growth is None:
        ratio = Uncertain.around(np.exp(fit.sizes["coverage"]), fit.errors["coverage"])
        result.add("census_coverage_ratio", ratio.where(np.isfinite(adults.fitted.value)).value, bounds=ratio.bounds)
    elif adults.counts.growth_rate is None:
        result.choose("growth_rate", adults.growth, _("Fitted together with completeness."), ".4f")
    result.caution(np.isnan(value), "nothing_can_be_said", NOTHING_TO_SAY)
    result.caution(
        adults.wide,
        "wide_interval",
        _(
            "Completeness could be anything from {lower:.0%} to {upper:.0%}, so the figures are only a guide.",
            lower=completeness.lower,
            upper=completeness.upper,
        ),
    )
    result.caution(value > HIGHEST_PLAUSIBLE, "completeness_high", TOO_HIGH)
    result.caution(value < LOWEST_CORRECTABLE, "completeness_low", TOO_LOW)
