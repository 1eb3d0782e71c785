"""The entry of the method `recommended`."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.flaws import WRONG_COUNTS
from cabalidad.common.text import Text, _, joined, number
from cabalidad.demography.arrays import Array, divide, log
from cabalidad.demography.joint_fit.explanation import explain
from cabalidad.demography.uncertain import Uncertain
from cabalidad.methods import references
from cabalidad.methods.framework.exhibits import Column, Comment, Exhibit, Worksheet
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
from cabalidad.methods.framework.scope import Case
from cabalidad.methods.stable.cases import CensusCase
from cabalidad.methods.two_census.cases import IntervalCase
from cabalidad.methods.two_census.references import HILL_YOU_CHOI
from cabalidad.synthesis.recommended import borrowed, diagnosis, reasons
from cabalidad.synthesis.recommended.adults import Adults, Recommendation, recommend_adults
from cabalidad.synthesis.recommended.answers import CHILD_DEATHS, answers, caveats
from cabalidad.synthesis.recommended.cases import ANY_MORTALITY
from cabalidad.synthesis.recommended.children import Children, measured_children
from cabalidad.synthesis.recommended.corrected import E60, REGISTERED, Corrected, correct, table_exhibits
from cabalidad.synthesis.recommended.counts import counts_of
from cabalidad.synthesis.recommended.options import RecommendedOptions

_CHILD_COVERAGE_ERROR = 0.04
_CLOSING = _(
    "The registered life expectancies take the open age group's death rate as it stands, which flatters a growing "
    "population. The recommended ones allow for that too."
)


@dataclass
class _Found:
    case: Case
    options: RecommendedOptions
    children: Children
    adults: Adults | None = None
    corrected: Corrected | None = None
    figures: dict[Headline, Uncertain] = field(default_factory=dict)
    dates: dict[Headline, Array] = field(default_factory=dict)
    """Of the figures that do not refer to the period of the case."""
    taken: dict[Headline, borrowed.Borrowed] = field(default_factory=dict)


def estimate(case: Case, options: RecommendedOptions) -> Recommendation:
    result = Recommendation(case)
    with result.apart():
        found = _Found(case, options, measured_children(case, options.q5))
    if isinstance(case, IntervalCase | CensusCase):
        try:
            found.adults = recommend_adults(counts_of(case, options, result), options, result)
        except CannotEstimate as error:
            if found.children.given or not found.children.measured.any():
                raise
            result.note(True, "adults_skipped", joined(_("Nothing is recommended for adults."), error.text))
    if found.adults:
        _with_register(found, found.adults, result)
    else:
        _without_register(found, result)
    with result.apart():
        _take(found, BIRTH_COMPLETENESS, borrowed.birth_completeness(case), result)
    if CHILD_DEATHS not in found.figures:
        with result.apart():
            _take(found, CHILD_DEATHS, borrowed.cohort_death_completeness(case), result)
    result.exhibits = lambda area: _exhibits(found, area)
    return result


def _with_register(found: _Found, adults: Adults, result: Recommendation) -> None:
    diagnosis.add_diagnosis(adults, result)
    found.corrected = corrected = correct(adults, found.children, found.options, result)
    found.children = children = corrected.children
    found.figures |= {COMPLETENESS: adults.completeness, CORRECTION_FACTOR: adults.factor, **corrected.indices}
    if Q5 in corrected.registered and children.measured.any():
        hazard = Uncertain(*(-log(1 - each) for each in children.q5))
        chance = divide(1, adults.counts.deaths_at(0, 5) * adults.counts.share_registered)
        share = hazard.inverse().times(-log(1 - corrected.registered[Q5]))
        share = share.widened(np.sqrt(_CHILD_COVERAGE_ERROR**2 + chance)).where(children.measured & (chance > 0))
        found.figures[CHILD_DEATHS] = share
        result.add(CHILD_DEATHS.indicator, share.value, None, children.doubtful | corrected.raised, share.bounds)


def _without_register(found: _Found, result: Recommendation) -> None:
    children = found.children
    found.figures[Q5] = children.q5
    result.add("q5", children.q5.value, None, children.doubtful, children.q5.bounds)
    if not found.case.sources:
        found.dates[Q5] = children.date
        result.add("q5_reference_date", children.date)
    if kin := borrowed.adult_mortality_of_kin(found.case):
        _take(found, Q15_60, kin, result)
        found.dates[Q15_60] = kin.date
        result.add("q15_60_reference_date", kin.date)


def _take(found: _Found, headline: Headline, taken: borrowed.Borrowed | None, result: Recommendation) -> None:
    if taken:
        figure = Uncertain(*np.minimum(taken.figure, 1)) if headline is Q15_60 else taken.figure
        found.figures[headline], found.taken[headline] = figure, taken
        result.add(headline.indicator, figure.value, None, taken.doubtful, figure.bounds)


def _exhibits(found: _Found, area: int) -> Iterator[Exhibit]:
    adults, corrected, children = found.adults, found.corrected, found.children
    registered = {each: values[area] for each, values in corrected.registered.items()} if corrected else {}
    # The first page has room for few sentences, and is no place for an assumed figure.
    spared = ({Q15_60} if adults else set()) | (set() if children.measured[area] else {Q5})
    told = {each: figure for each, figure in found.figures.items() if each not in spared}
    dates = {each: date[area] for each, date in found.dates.items()}
    yield from answers(found.case, told, registered.get(E0, np.nan), dates, area)
    yield from caveats(adults, not children.measured[area], area)
    yield from _figures_table(found, registered, area)
    if adults:
        yield from reasons.override(adults, found.options, area)
    if adults and np.isfinite(adults.fitted.value[area]):
        seen = explain(adults.counts.evidence.of(slice(area, area + 1)))
        yield from reasons.rule(adults, seen, found.case, area)
        yield from diagnosis.diagnosis(adults, area)
        yield diagnosis.faults_table(adults, area)
        yield diagnosis.patterns_chart(adults, seen, area)
        yield diagnosis.cohorts_table(adults, seen, area)
    yield from reasons.child_rule(children, bool(found.case.sources), area)
    for headline, taken in found.taken.items():
        if np.isfinite(taken.figure.value[area]):
            source = taken.sources[taken.source[area]]
            yield Comment(_("{indicator}: taken from {method}.", indicator=headline.label, method=source))
    if adults and corrected:
        yield from table_exhibits(corrected, adults, area)


def _figures_table(found: _Found, registered: dict[Headline, float], area: int) -> Iterator[Worksheet]:
    shown = {each: figure for each, figure in found.figures.items() if np.isfinite(figure.value[area])}

    def cells(values: list[float]) -> list[Text | None]:
        pairs = zip(shown, values, strict=True)
        return [number(value * each.per, each.format) if np.isfinite(value) else None for each, value in pairs]

    value, lower, upper = (cells([figure[part][area] for figure in shown.values()]) for part in range(3))
    interval = _("90% interval")
    columns = [
        Column(_("Indicator"), [each.label for each in shown]),
        *([Column(REGISTERED, cells([registered.get(each, np.nan) for each in shown]), "g")] if registered else []),
        Column(_("Recommended"), value, "g"),
        Column(_("From"), lower, "g", group=interval),
        Column(_("To"), upper, "g", group=interval),
    ]
    if shown:
        yield Worksheet(_("Recommended figures"), columns, _CLOSING if registered else None, place="body")


METHOD = Method(
    id="recommended",
    title=_("Recommended estimates"),
    topic="synthesis",
    references=(HILL_YOU_CHOI, references.BRASS_1975),
    idea=_(
        "One figure for each question, from the best evidence that the study has. Where deaths are registered, they "
        "are compared with the people whom each cohort loses, under every combination of faults in the data, and the "
        "results are weighted by how well each explains what was counted."
    ),
    formula=r"P_1(x) + M(x) - P_2(x+t) = \dfrac{D(x)}{c} + \sum_j \theta_j\,g_j(x) + \varepsilon(x)",
    symbols=_(
        "P₁ and P₂: a cohort in two censuses t years apart; M and D: its recorded net migrants and registered deaths; "
        "c: completeness; g: the trace that a fault would leave, and θ its size; ε: chance."
    ),
    assumptions=(
        _("The faults of the data are of the kinds, and roughly of the sizes, that the fit allows for."),
        _("Completeness is measured against the mean coverage of the censuses, at ages 15 and over."),
        _("The deaths at ages 5 to 14 are registered as well as those of adults. Those under five are treated apart."),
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
    sensitive_to=WRONG_COUNTS,
)
