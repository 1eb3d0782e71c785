"""The verdict, the figures that follow from it, and their main caveats, in words for the first page."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Text, _, joined
from cabalidad.methods.completeness import LOWEST_CORRECTABLE
from cabalidad.methods.framework.exhibits import Comment
from cabalidad.methods.framework.headlines import BIRTH_COMPLETENESS, E0, E5, Q5, Q15_60, Headline
from cabalidad.synthesis.recommended.adults import TOO_HIGH, TOO_LOW, Adults
from cabalidad.synthesis.recommended.corrected import UNLIKE_MODELS, Corrected
from cabalidad.synthesis.recommended.diagnosis import (
    FAULTS,
    HEAVY_MIGRATION,
    coverage_gap,
    has_coverage_gap,
    leans_on_migration,
    likely_faults,
)
from cabalidad.synthesis.recommended.recommendation import Recommendation
from cabalidad.synthesis.verdict import KINDS, Verdict

CHILD_DEATHS = Headline(
    "child_death_completeness", _("Completeness of registration of deaths under five"), "c(0-4)", ".3f"
)


def answers(result: Recommendation, area: int) -> Iterator[Comment]:
    corrected, told = result.corrected, [Q5, Q15_60, BIRTH_COMPLETENESS, CHILD_DEATHS]
    if corrected:
        verdict = result.verdict(area)
        others = (sex.verdict(area) for sex in result.sexes if sex.corrected)
        yield Comment(
            joined(verdict.sentence, *(_unlike(other) for other in others if other.kind != verdict.kind)), "answer"
        )
        if verdict.kind == "complete" and verdict.completeness[0] >= 1:
            yield from _corrected_alone(result, area)
        # The first page has room for few sentences, and is no place for an assumed figure.
        leading = [E5, Q15_60] if corrected.unlike_models[area] else []
        leading += [] if corrected.birth_estimates_unsafe[area] else [E0]
        told = [
            *leading * (verdict.kind != "not_measurable"),
            *[Q5] * bool(corrected.children.measured[area]),
            *told[2:],
        ]
    for headline in told:
        if headline in result.indicators and np.isfinite(result.indicators[headline].value[area]):
            yield Comment(_sentence(result, headline, area), "answer")


def _corrected_alone(result: Recommendation, area: int) -> Iterator[Comment]:
    """Says why both sexes are corrected although together they reach 100%."""
    for sex in result.sexes:
        if sex.corrected and sex.corrected.adults.visibly_corrected[area]:
            value = sex.corrected.adults.completeness.value[area]
            females = _("The estimate for females is {value:.0%}, so their deaths alone are corrected.", value=value)
            males = _("The estimate for males is {value:.0%}, so their deaths alone are corrected.", value=value)
            yield Comment(females if sex.case.sex == "female" else males, "answer")


def _unlike(verdict: Verdict) -> Text:
    """Words the verdict of a sex that does not share that of both sexes."""
    value, lower, upper = verdict.completeness
    amount = _("({value:.0%}, probably between {lower:.0%} and {upper:.0%})", value=value, lower=lower, upper=upper)
    kind = joined(KINDS[verdict.kind], None if verdict.kind == "not_measurable" else amount)
    return _("{sex} alone: {verdict}.", sex=SEX_NAMES[verdict.sex], verdict=kind)


def _sentence(result: Recommendation, headline: Headline, area: int) -> Text:
    value, lower, upper = (bound[area] * headline.per for bound in result.indicators[headline])
    values: dict[str, Any] = {"value": value, "lower": lower, "upper": upper, "when": _when(result, headline, area)}
    if result.corrected and headline in (E0, E5):
        return _expectancy(result.corrected, headline, values, area)
    return {
        Q5: _(
            "Of every 1,000 children born {when}, about {value:.0f} died before the age of five (probably between "
            "{lower:.0f} and {upper:.0f}).",
            **values,
        ),
        Q15_60: _(
            "At the death rates {when}, about {value:.0f} of every 1,000 people aged 15 would die before 60 (probably "
            "between {lower:.0f} and {upper:.0f}).",
            **values,
        ),
        BIRTH_COMPLETENESS: _(
            "The register holds about {value:.0%} of the births that the census implies ({lower:.0%} to {upper:.0%}).",
            **values,
        ),
        CHILD_DEATHS: _(
            "About {value:.0%} of the deaths of children under five were registered ({lower:.0%} to {upper:.0%}).",
            **values,
        ),
    }[headline]


def _when(result: Recommendation, headline: Headline, area: int) -> Text:
    period = result.case.period.short
    if headline not in result.dates:
        return _("in {years}", years=period)
    date = result.dates[headline][area]
    return (
        _("around {year}", year=str(int(date))) if np.isfinite(date) else _("in the years before {year}", year=period)
    )


def _expectancy(corrected: Corrected, headline: Headline, values: dict[str, Any], area: int) -> Text:
    values["figure"] = _("life expectancy at birth") if headline is E0 else _("life expectancy at age 5")
    registered = corrected.registered[headline][area] if headline in corrected.registered else np.nan
    if f"{registered:.1f}" == f"{values['value']:.1f}":
        return _("As registered, {figure} was {value:.1f} years ({lower:.1f} to {upper:.1f}).", **values)
    if np.isnan(registered):
        return _("Once corrected, {figure} was {value:.1f} years ({lower:.1f} to {upper:.1f}).", **values)
    return _(
        "Once corrected, {figure} was {value:.1f} years ({lower:.1f} to {upper:.1f}), where the register alone gives "
        "{registered:.1f}.",
        registered=registered,
        **values,
    )


def caveats(result: Recommendation, area: int) -> Iterator[Comment]:
    corrected = result.corrected
    if corrected is None:
        text = _(
            "These figures rest on what people report of their relatives, and on model life tables. Deaths that go "
            "unmentioned would make mortality look lower than it was."
        )
        yield Comment(text, "caveat")
    elif not result.obstacles[area]:
        if corrected.birth_estimates_unsafe[area]:
            left_off = _(
                "Child mortality was not measured, so no figure for it or for life expectancy at birth should be "
                "quoted."
            )
            yield Comment(joined(UNLIKE_MODELS, left_off), "caveat")
        elif corrected.unlike_models[area]:
            yield Comment(UNLIKE_MODELS, "caveat")
        yield Comment(_main_caveat(corrected.adults, area), "caveat")
        if not (corrected.children.measured[area] or corrected.unlike_models[area]):
            yield Comment(_child_caveat(corrected, area), "caveat")


def _child_caveat(corrected: Corrected, area: int) -> Text:
    if corrected.children.modelled[area]:
        return _("Child mortality was not measured but assumed, and life expectancy at birth depends on it.")
    if corrected.children.short[area]:
        return _(
            "Child mortality rests on the register alone, which seems to miss most deaths of children, so life "
            "expectancy at birth is probably too high."
        )
    return _(
        "Child mortality rests on the register alone. If it misses more children than is assumed, life expectancy at "
        "birth is lower."
    )


def _main_caveat(adults: Adults, area: int) -> Text:
    value = adults.completeness.value[area]
    if adults.overridden:
        return _(
            "The completeness of adult deaths was chosen by the authors of this report, not by the program's rule."
        )
    if adults.growth is not None:
        return _(
            "One census does not measure the population's growth, so the range is wide and the figures are only a "
            "guide. A second census would narrow it."
        )
    if adults.too_high[area]:
        return TOO_HIGH
    if adults.wide[area]:
        return _(
            "The range is too wide for the figure to be more than a guide: the data are few, or contradict each other."
        )
    if value < LOWEST_CORRECTABLE:
        return TOO_LOW
    if has_coverage_gap(adults)[area]:
        return coverage_gap(adults).at(area)
    if leans_on_migration(adults)[area]:
        return HEAVY_MIGRATION
    if faults := likely_faults(adults, area):
        return _(
            "The data show signs of {faults}. The figure allows for that as far as the data permit, and is measured "
            "against the censuses, which may themselves miss people.",
            faults=[FAULTS[name] for name in faults],
        )
    return _(
        "The figure is measured against the censuses, which may themselves miss people. Faults that leave no trace in "
        "the data could put the truth outside the range."
    )
