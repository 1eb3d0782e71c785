"""Sentences on the methods that the conclusions rest on, and on the origin of the intervals."""

from collections.abc import Iterator

from cabalidad.common.text import Text, _, joined
from cabalidad.publishing.bibliography import citation
from cabalidad.publishing.conclusions.grounds import Grounds
from cabalidad.synthesis.recommended.method import COHORT_SYMBOLS

_ONE_CENSUS = (
    r"\dfrac{N(x)}{P(x+)} = r + \dfrac{1}{c}\,\dfrac{D(x+)}{P(x+)} + \sum_j \theta_j\,g_j(x) + \varepsilon(x)",
    _(
        "N(x): people who reach age x in a year; P(x+) and D(x+): the population and its registered deaths above that "
        "age; r: the rate of growth; c: completeness; g: the trace that a fault would leave, and θ its size; ε: chance."
    ),
)
_SYMBOLS_WITH_GROWTH_RATES = _(
    "P₁ and P₂: a cohort at the start and the end of t years, as the person-years and growth rates imply; M and D: its "
    "recorded net migrants and registered deaths; c: completeness; g: the trace that a fault would leave, and θ its "
    "size; ε: chance."
)


def title(grounds: Grounds) -> Text:
    if not grounds.is_joint_fit:
        return grounds.run.method.title
    return _("The adopted fit to one census") if grounds.source == "one_census" else _("The adopted fit")


def idea(grounds: Grounds) -> Text:
    if not grounds.is_joint_fit:
        return grounds.run.method.idea
    if grounds.source == "one_census":
        return _(
            "Above any age, the rate at which people enter a population is its rate of growth plus its true death "
            "rate. Completeness and growth are fitted to that balance together with every combination of the usual "
            "faults of the data, and the results are weighted by how well each explains what was counted."
        )
    return _(
        "Each cohort loses people only by death and migration, so its registered deaths should equal a fixed share of "
        "its losses. That share is fitted together with every combination of the usual faults of the data, and the "
        "results are weighted by how well each explains what was counted."
    )


def formula(grounds: Grounds) -> tuple[str, Text] | None:
    method = grounds.run.method
    if grounds.source == "one_census":
        return _ONE_CENSUS
    if grounds.source:
        return method.formula, COHORT_SYMBOLS if grounds.source == "two_censuses" else _SYMBOLS_WITH_GROWTH_RATES
    return (method.formula, method.symbols) if method.formula else None


def origin(grounds: Grounds) -> Text:
    sources = citation(grounds.references)
    if not grounds.is_joint_fit:
        return _("{idea:unended} ({sources}).", idea=idea(grounds), sources=sources)
    return joined(
        idea(grounds),
        _(
            "Those faults are unequal coverage, migration, misstated ages, and omission that varies with age. The "
            "procedure is Cabalidad's own, and builds on the standard methods ({sources}).",
            sources=sources,
        ),
    )


def intervals(grounds: Grounds) -> Iterator[Text]:
    """Says how the intervals of this method's estimates were made."""
    if grounds.is_joint_fit:
        yield _(
            "The 90% interval allows for chance and for the unknown size of each fault. Those of life expectancy and "
            "of the probabilities of dying add the errors of the rates by age and of child mortality."
        )
    elif grounds.gives_interval:
        yield _(
            "The 90% interval of its figure is partly a judgement: to random error it adds an allowance for the "
            "method's usual error, and for any disagreement among the estimates."
        )
