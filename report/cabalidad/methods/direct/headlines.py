"""Figures as registered. Being uncorrected, they are never compared with estimates of the truth."""

from cabalidad.common.text import _
from cabalidad.methods.framework.headlines import Headline

CRUDE_RATE = Headline("crude_death_rate", _("Registered crude death rate, per 1,000"), "d", ".2f", per=1000)
STANDARDIZED_RATE = Headline(
    "standardized_rate", _("Registered death rate, directly standardized, per 1,000"), "s", ".2f", per=1000
)
INDIRECT_RATE = Headline(
    "standardized_rate", _("Registered death rate, indirectly standardized, per 1,000"), "s′", ".2f", per=1000
)
"""It answers another question than the direct rate, so the two are never averaged."""
INFANT_RATE = Headline("imr_classic", _("Registered infant deaths per 1,000 births"), "D/B", ".1f", per=1000)
E0 = Headline("e", _("Life expectancy at birth, uncorrected"), "e(0)", ".1f", age="0")
E60 = Headline("e", _("Life expectancy at age 60, uncorrected"), "e(60)", ".1f", age="60")
Q5 = Headline("q5", _("Under-five mortality, uncorrected, per 1,000"), "q(5)", ".1f", per=1000)
Q15_60 = Headline(
    "q15_60", _("Probability of dying between 15 and 60, uncorrected, per 1,000"), "q(15-60)", ".0f", per=1000
)
MODEL_E0 = Headline(
    "e_log_quadratic", _("Life expectancy at birth in the log-quadratic model"), "e*(0)", ".1f", age="0"
)
