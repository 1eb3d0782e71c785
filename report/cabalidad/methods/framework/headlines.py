"""The indicators by which methods are compared."""

from dataclasses import dataclass

from cabalidad.common.text import Text, _


@dataclass(frozen=True)
class Headline:
    """Methods that share a Headline are taken to measure the same thing, and are compared."""

    indicator: str
    label: Text
    symbol: str
    format: str
    age: str = ""
    per: int = 1
    """Values are multiplied by this when they are shown. Estimates are always per 1."""


COMPLETENESS = Headline("completeness", _("Completeness of adult death registration"), "c", ".3f")
CORRECTION_FACTOR = Headline("correction_factor", _("Correction factor for registered deaths"), "f", ".3f")
E0 = Headline("e", _("Life expectancy at birth"), "e(0)", ".1f", age="0")
E5 = Headline("e", _("Life expectancy at age 5"), "e(5)", ".1f", age="5")
GROWTH_RATE = Headline("growth_rate", _("Growth rate, per 1,000"), "r", ".1f", per=1000)
CRUDE_DEATH_RATE = Headline("crude_death_rate", _("Crude death rate, per 1,000"), "d", ".2f", per=1000)
E10 = Headline("e", _("Life expectancy at age 10"), "e(10)", ".1f", age="10")
Q1 = Headline("q1", _("Infant mortality, per 1,000"), "q(1)", ".1f", per=1000)
Q5 = Headline("q5", _("Under-five mortality, per 1,000"), "q(5)", ".1f", per=1000)
Q15_60 = Headline("q15_60", _("Probability of dying between 15 and 60, per 1,000"), "q(15-60)", ".0f", per=1000)
BIRTH_RATE = Headline("birth_rate", _("Crude birth rate, per 1,000"), "b", ".1f", per=1000)
BIRTH_COMPLETENESS = Headline("birth_completeness", _("Completeness of birth registration"), "c(B)", ".3f")
COVERAGE_RATIO = Headline("census_coverage_ratio", _("Coverage of the second census over the first"), "k₂/k₁", ".3f")
TOTAL_FERTILITY = Headline("total_fertility", _("Total fertility, children per woman"), "TF", ".2f")
