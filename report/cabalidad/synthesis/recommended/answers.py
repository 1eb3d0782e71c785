"""The answer, its range and its main caveat, in words for the first page."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from cabalidad.common.text import Text, _
from cabalidad.demography.uncertain import Uncertain
from cabalidad.methods.completeness import HIGHEST_PLAUSIBLE, LOWEST_CORRECTABLE
from cabalidad.methods.framework import headlines
from cabalidad.methods.framework.exhibits import Comment
from cabalidad.methods.framework.headlines import Headline
from cabalidad.methods.framework.scope import Case
from cabalidad.synthesis.recommended.adults import (
    NOTHING_TO_SAY,
    TOO_HIGH,
    TOO_LOW,
    Adults,
)
from cabalidad.synthesis.recommended.diagnosis import FAULTS, likely_faults

_NEARLY_COMPLETE = 0.95
CHILD_DEATHS = Headline(
    "child_death_completeness", _("Completeness of registration of deaths under five"), "c(0-4)", ".3f"
)


def answers(
    case: Case, figures: Mapping[Headline, Uncertain], registered_e0: float, dates: Mapping[Headline, float], area: int
) -> Iterator[Comment]:
    """`dates` are those of the figures that do not refer to the period of the case."""
    for headline, figure in figures.items():
        value, lower, upper = (each[area] * headline.per for each in figure)
        if np.isfinite(value):
            date = dates.get(headline, np.nan)
            when = (
                _("around {year}", year=str(int(date)))
                if np.isfinite(date)
                else _("in {years}", years=case.period.short)
            )
            if headline in dates and np.isnan(date):
                when = _("in the years before {year}", year=case.period.short)
            if text := _sentence(
                headline, {"value": value, "lower": lower, "upper": upper, "when": when}, registered_e0
            ):
                yield Comment(text, "answer")
        elif headline is headlines.COMPLETENESS:
            yield Comment(NOTHING_TO_SAY, "answer")


def _sentence(headline: Headline, values: dict[str, Any], registered_e0: float) -> Text | None:
    if headline is headlines.COMPLETENESS:
        if values["value"] > 1 and values["lower"] < _NEARLY_COMPLETE:
            return _(
                "The register holds about {value:.0%} of the adult deaths that the census implies {when}, but the "
                "true figure is probably anywhere from {lower:.0%} to {upper:.0%}, so a shortfall cannot be ruled out.",
                **values,
            )
        if values["value"] > 1:
            return _(
                "No shortfall was found in the registration of adult deaths {when}: the register holds {value:.0%} of "
                "the deaths that the census implies (probably between {lower:.0%} and {upper:.0%}).",
                **values,
            )
        return _(
            "About {value:.0%} of adult deaths were registered {when} (probably between {lower:.0%} and {upper:.0%}).",
            **values,
        )
    if headline is headlines.E0 and np.isfinite(registered_e0):
        return _(
            "Once corrected, life expectancy at birth was {value:.1f} years ({lower:.1f} to {upper:.1f}), where the "
            "register alone gives {registered:.1f}.",
            registered=registered_e0,
            **values,
        )
    return {
        headlines.E0: _(
            "Once corrected, life expectancy at birth was {value:.1f} years ({lower:.1f} to {upper:.1f}).", **values
        ),
        headlines.Q5: _(
            "Of every 1,000 children born {when}, about {value:.0f} died before the age of five (probably between "
            "{lower:.0f} and {upper:.0f}).",
            **values,
        ),
        headlines.Q15_60: _(
            "At the death rates {when}, about {value:.0f} of every 1,000 people aged 15 would die before 60 (probably "
            "between {lower:.0f} and {upper:.0f}).",
            **values,
        ),
        headlines.BIRTH_COMPLETENESS: _(
            "The register holds about {value:.0%} of the births that the census implies ({lower:.0%} to {upper:.0%}).",
            **values,
        ),
        CHILD_DEATHS: _(
            "About {value:.0%} of the deaths of children under five were registered ({lower:.0%} to {upper:.0%}).",
            **values,
        ),
    }.get(headline)


def caveats(adults: Adults | None, child_assumed: bool, area: int) -> Iterator[Comment]:
    if adults is None:
        text = _(
            "These figures rest on what people report of their relatives, and on model life tables. Deaths that go "
            "unmentioned would make mortality look lower than it was."
        )
        yield Comment(text, "caveat")
    elif np.isfinite(adults.completeness.value[area]):
        yield Comment(_main_caveat(adults, area), "caveat")
        if child_assumed:
            text = _("Child mortality was not measured but assumed, and life expectancy at birth depends on it.")
            yield Comment(text, "caveat")


def _main_caveat(adults: Adults, area: int) -> Text:
    value = adults.completeness.value[area]
    if adults.overridden:
        return _(
            "The completeness of adult deaths was chosen by the authors of this report, not by the program's rule."
        )
    if value > HIGHEST_PLAUSIBLE:
        return TOO_HIGH
    if adults.growth is not None:
        return _(
            "With only one census the population's growth has to be assumed, so the range is wide. A second census "
            "would narrow it."
        )
    if adults.wide[area]:
        return _(
            "The range is too wide for the figure to be more than a guide: the data are few, or contradict each other."
        )
    if value < LOWEST_CORRECTABLE:
        return TOO_LOW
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
