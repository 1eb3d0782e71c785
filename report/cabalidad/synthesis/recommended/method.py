"""The entry of the method `recommended`."""

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.flaws import GRAVEST, WRONG_COUNTS, Flaw
from cabalidad.common.text import _, joined
from cabalidad.demography.arrays import Mask, divide, log
from cabalidad.demography.interval_estimate import IntervalEstimate
from cabalidad.demography.sexes import pooled
from cabalidad.methods import references
from cabalidad.methods.framework.headlines import (
    BIRTH_COMPLETENESS,
    COMPLETENESS,
    CORRECTION_FACTOR,
    COVERAGE_RATIO,
    E0,
    E5,
    Q5,
    Q15_60,
    Headline,
)
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import results_of
from cabalidad.methods.framework.scope import Case
from cabalidad.methods.inputs.interval_cases import IntervalCase
from cabalidad.methods.stable.cases import CensusCase
from cabalidad.synthesis.recommended import borrowed
from cabalidad.synthesis.recommended.adults import Adults, recommend_adults
from cabalidad.synthesis.recommended.answers import CHILD_DEATHS
from cabalidad.synthesis.recommended.cases import ANY_MORTALITY, note_other_rules
from cabalidad.synthesis.recommended.children import Children, measured_children, note_children
from cabalidad.synthesis.recommended.corrected import (
    E60,
    Corrected,
    add_adult_indicators,
    add_indicators_from_birth,
    correct,
)
from cabalidad.synthesis.recommended.counts import counts_of
from cabalidad.synthesis.recommended.departure import departure_of
from cabalidad.synthesis.recommended.diagnosis import add_diagnosis
from cabalidad.synthesis.recommended.exhibits import exhibits
from cabalidad.synthesis.recommended.options import RecommendedOptions
from cabalidad.synthesis.recommended.recommendation import Recommendation
from cabalidad.synthesis.verdict import obstacles

COHORT_SYMBOLS = _(
    "P₁ and P₂: a cohort in two censuses t years apart; M and D: its recorded net migrants and registered deaths; "
    "c: completeness; g: the trace that a fault would leave, and θ its size; ε: chance."
)
_CHILD_COVERAGE_ERROR = 0.04
_BAD_AGES: tuple[Flaw, ...] = ("irregular_ages", "overstated_ages")
"""Two censuses let the fit measure these flaws, but one does not."""


def estimate(case: Case, options: RecommendedOptions) -> Recommendation:
    result = Recommendation(case)
    result.sexes = _each_sex(case, options, result)
    sexes = [sex.corrected for sex in result.sexes if sex.corrected]
    sexes = sexes if len(sexes) == 2 else []
    adults = refusal = None
    if isinstance(case, IntervalCase | CensusCase):
        try:
            adults = _adults(case, [sex.adults for sex in sexes], options, result)
        except CannotEstimate as error:
            refusal = error
    with result.apart(sensitive_to=("young_children",) if adults else ()):
        children = measured_children(result, options.q5)
        if adults:
            result.corrected = correct(adults, children, sexes, options, result)
            children = result.corrected.children
            _with_register(result.corrected, options, result)
        elif refusal and (children.given or not children.measured.any()):
            raise refusal
        else:
            _without_register(children, result)
    if refusal:
        result.adults_skipped = refusal.text
        result.note(True, "adults_skipped", joined(_("Nothing is recommended for adults."), refusal.text))
    if result.corrected:
        add_adult_indicators(result.corrected, options, result)
    _take_from_other_methods(result)
    result.exhibits = lambda area: exhibits(result, children, options, area)
    return result


def _each_sex(case: Case, options: RecommendedOptions, result: Recommendation) -> list[Recommendation]:
    """Finds the results for females and for males that those for both sexes are derived from."""
    if case.sex != "both":
        return []
    sexes = [
        other
        for sex in ("female", "male")
        for other in results_of(case.scope, case.scope.method_id, sex)
        if isinstance(other, Recommendation) and type(other.case) is type(case) and other.case.period == case.period
    ]
    if len(sexes) != 2:
        return []
    female, male = (sex.case.scope.options() for sex in sexes)
    set_apart = any(
        not getattr(options, name) == getattr(female, name) == getattr(male, name)
        for name in options.model_fields_set - {"growth_rate"}
    )
    text = _("study.toml sets options for both sexes together, so their figures are not derived from each sex's.")
    result.note(set_apart, "both_sexes_set_apart", text)
    return [] if set_apart else sexes


def _adults(
    case: IntervalCase | CensusCase, sexes: list[Adults], options: RecommendedOptions, result: Recommendation
) -> Adults:
    adults = recommend_adults(counts_of(case, options, result), sexes, options, result)
    result.indicators |= {COMPLETENESS: adults.completeness, CORRECTION_FACTOR: adults.factor}
    note_other_rules(case, result)
    add_diagnosis(adults, result)
    result.departure = departure_of(adults, result)
    for sex in result.sexes:
        sex.find(COMPLETENESS.indicator)  # looking a figure up is what passes on its doubts
    one_census = isinstance(case, CensusCase)
    result.also_sensitive_to = _BAD_AGES if one_census and not adults.overridden else ()
    wrong_counts = case.flawed(case.sources, WRONG_COUNTS)
    # Heaping can be gross enough to pass for wrong counts, and then even two censuses are of no use.
    gross_heaping = wrong_counts & case.flawed(case.sources, ["heaped_ages"]) & (not adults.overridden)
    bad_ages = case.flawed(case.sources, result.also_sensitive_to) | gross_heaping
    found = obstacles(adults.completeness, one_census, wrong_counts, bad_ages)
    # The authors' own figure stands, however wide its interval.
    result.obstacles = np.where(adults.overridden & ~np.isin(found, ["wrong_counts", "too_little"]), "", found)
    result.caution(
        (result.obstacles != "") & ~result.doubtful,
        "not_measurable",
        _("These data cannot measure completeness, so the figures are only a guide."),
    )
    return adults


def _with_register(corrected: Corrected, options: RecommendedOptions, result: Recommendation) -> None:
    children, counts = corrected.children, corrected.adults.counts
    result.indicators |= corrected.indices
    add_indicators_from_birth(corrected, result)
    note_children(children, options.family, result)
    if Q5 in corrected.registered and children.measured.any():
        hazard = IntervalEstimate(*(-log(1 - bound) for bound in children.q5))
        sampling_variance = divide(1, counts.registered_at(0, 5))
        share = hazard.inverse().times(-log(1 - corrected.registered[Q5]))
        share = share.widened(np.sqrt(_CHILD_COVERAGE_ERROR**2 + sampling_variance)).where(
            children.measured & (sampling_variance > 0)
        )
        _add(CHILD_DEATHS, share, children.doubtful | children.raised, result)


def _without_register(children: Children, result: Recommendation) -> None:
    _add(Q5, children.q5, children.doubtful, result)
    if not result.case.sources:
        result.dates[Q5] = children.date
        result.add("q5_reference_date", children.date)


def _take_from_other_methods(result: Recommendation) -> None:
    finders = {
        **({} if result.corrected else {Q15_60: borrowed.adult_mortality_of_kin}),
        BIRTH_COMPLETENESS: borrowed.birth_completeness,
        **({} if CHILD_DEATHS in result.indicators else {CHILD_DEATHS: borrowed.cohort_death_completeness}),
    }
    for headline, find in finders.items():
        with result.apart():
            if taken := find(result):
                result.taken[headline] = taken
                _add(headline, taken.estimate.at_most(1 if headline is Q15_60 else np.inf), taken.doubtful, result)
                if headline is Q15_60:
                    result.dates[Q15_60] = taken.date
                    result.add("q15_60_reference_date", taken.date)


def _add(headline: Headline, estimate: IntervalEstimate, doubtful: Mask, result: Recommendation) -> None:
    """Adds an estimate. For both sexes it becomes the mean of the sexes', weighted by births, wherever each has one."""
    if result.sexes and all(headline in sex.indicators for sex in result.sexes):
        estimate = estimate.moved_to(pooled(*(sex.get(headline.indicator) for sex in result.sexes)))
    result.indicators[headline] = estimate
    result.add(headline.indicator, estimate.value, None, doubtful, estimate.bounds)


METHOD = Method(
    id="recommended",
    title=_("Recommended estimates"),
    topic="synthesis",
    references=(references.HILL_YOU_CHOI, references.BRASS_1975),
    idea=_(
        "One figure for each question, from the best evidence that the study has. Where deaths are registered, they "
        "are compared with the people whom each cohort loses, under every combination of faults in the data, and the "
        "results are weighted by how well each explains what was counted."
    ),
    formula=r"P_1(x) + M(x) - P_2(x+t) = \dfrac{D(x)}{c} + \sum_j \theta_j\,g_j(x) + \varepsilon(x)",
    symbols=joined(COHORT_SYMBOLS, _("With one census, the balance is that of ten years at the fitted growth.")),
    assumptions=(
        _("The faults of the data are of the kinds, and roughly of the sizes, that the fit allows for."),
        _("Completeness is measured against the mean coverage of the censuses, at ages 15 and over."),
        _(
            "Deaths at ages 5 to 14 are registered as completely as those of adults. Those under five are treated "
            "apart."
        ),
    ),
    needs=ANY_MORTALITY,
    options=RecommendedOptions,
    headlines=(
        COMPLETENESS,
        CORRECTION_FACTOR,
        COVERAGE_RATIO,
        E0,
        E5,
        E60,
        Q5,
        Q15_60,
        BIRTH_COMPLETENESS,
        CHILD_DEATHS,
    ),
    estimate=estimate,
    # The fit allows for migration, unequal coverage and misstated ages, and its interval grows with them.
    sensitive_to=GRAVEST,
)
