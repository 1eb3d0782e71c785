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
    """Shown multiplied by this. Estimates are always per 1."""


COMPLETENESS = Headline("completeness", _("Completeness of adult death registration"), "c", ".3f")
CORRECTION_FACTOR = Headline("correction_factor", _("Correction factor for registered deaths"), "f", ".3f")
E0 = Headline("e", _("Life expectancy at birth"), "e(0)", ".1f", age="0")
E5 = Headline("e", _("Life expectancy at age 5"), "e(5)", ".1f", age="5")
GROWTH_RATE = Headline("growth_rate", _("Growth rate, per 1,000"), "r", ".1f", per=1000)
CRUDE_DEATH_RATE = Headline("crude_death_rate", _("Crude death rate, per 1,000"), "d", ".2f", per=1000)
