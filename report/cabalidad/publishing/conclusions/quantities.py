"""The quantities of which the paper speaks, each with one name and one unit."""

import math
from dataclasses import dataclass
from typing import Literal

from cabalidad.common.text import Text, _
from cabalidad.methods.framework.headlines import Headline
from cabalidad.methods.framework.premises import Premise
from cabalidad.synthesis.verdict import FAR_ABOVE

Unit = Literal["percent", "years", "per_thousand", "plain"]
_SCALES: dict[Unit, int] = {"percent": 100, "years": 1, "per_thousand": 1000, "plain": 1}


@dataclass(frozen=True)
class Quantity:
    indicator: str
    label: Text
    """The name for a table or an axis, with its unit."""
    noun: Text
    """The name for a sentence."""
    unit: Unit
    possible: tuple[float, float] = (-math.inf, math.inf)
    """The limits, per 1, outside which no population lies. A value beyond them is absurd."""
    age: str = ""

    @property
    def scale(self) -> int:
        return _SCALES[self.unit]

    def is_possible(self, value: float) -> bool:
        return self.possible[0] < value < self.possible[1]


_SHARE, _CHANCE, _RATE = (0.02, FAR_ABOVE), (0.0005, 0.9), (0.0003, 0.07)
_MEAN_AGE_AT_DEATH = (15, 92)


def _expectancy(age: int, label: Text, noun: Text) -> Quantity:
    youngest, oldest = _MEAN_AGE_AT_DEATH
    return Quantity("e", label, noun, "years", (max(youngest - age, 5), oldest - age), str(age))


COMPLETENESS = Quantity(
    "completeness", _("Adult deaths registered, %"), _("the completeness of adult deaths"), "percent", _SHARE
)
ALL_AGES_COMPLETENESS = Quantity(
    "all_ages_completeness",
    _("Deaths of all ages registered, %"),
    _("the completeness of deaths at all ages"),
    "percent",
    _SHARE,
)
BIRTH_COMPLETENESS = Quantity(
    "birth_completeness", _("Births registered, %"), _("the completeness of births"), "percent", _SHARE
)
CHILD_COMPLETENESS = Quantity(
    "child_death_completeness",
    _("Deaths under five registered, %"),
    _("the completeness of deaths under five"),
    "percent",
    _SHARE,
)
COHORT_COMPLETENESS = Quantity(
    "cohort_death_completeness",
    _("Deaths of the older cohorts registered, %"),
    _("the completeness of the deaths of the older cohorts"),
    "percent",
    _SHARE,
)
E0 = _expectancy(0, _("Life expectancy at birth, years"), _("life expectancy at birth"))
E5 = _expectancy(5, _("Life expectancy at age 5, years"), _("life expectancy at age 5"))
E10 = _expectancy(10, _("Life expectancy at age 10, years"), _("life expectancy at age 10"))
E60 = _expectancy(60, _("Life expectancy at age 60, years"), _("life expectancy at age 60"))
Q1 = Quantity("q1", _("Infant mortality, per 1,000"), _("infant mortality"), "per_thousand", _CHANCE)
Q5 = Quantity("q5", _("Under-five mortality, per 1,000"), _("under-five mortality"), "per_thousand", _CHANCE)
Q15_60 = Quantity(
    "q15_60",
    _("Dying between 15 and 60, per 1,000"),
    _("the probability of dying between 15 and 60"),
    "per_thousand",
    _CHANCE,
)
INFANT_RATE = Quantity(
    "imr_classic", _("Infant deaths per 1,000 births"), _("infant mortality"), "per_thousand", _CHANCE
)
CRUDE_RATE = Quantity(
    "crude_death_rate", _("Crude death rate, per 1,000"), _("the crude death rate"), "per_thousand", _RATE
)
STANDARDIZED_RATE = Quantity(
    "standardized_rate",
    _("Standardized death rate, per 1,000"),
    _("the standardized death rate"),
    "per_thousand",
    _RATE,
)

QUANTITIES = (
    COMPLETENESS,
    ALL_AGES_COMPLETENESS,
    E0,
    E5,
    Q5,
    Q15_60,
    BIRTH_COMPLETENESS,
    CHILD_COMPLETENESS,
    COHORT_COMPLETENESS,
    Q1,
    INFANT_RATE,
    E60,
    E10,
    CRUDE_RATE,
    STANDARDIZED_RATE,
    Quantity("total_fertility", _("Children per woman"), _("total fertility"), "plain", (0.5, 10)),
    Quantity("birth_rate", _("Crude birth rate, per 1,000"), _("the crude birth rate"), "per_thousand", _RATE),
    Quantity("nrr", _("Net reproduction rate"), _("the net reproduction rate"), "plain", (0.2, 4.5)),
    Quantity(
        "census_coverage_ratio",
        _("Coverage of the second census, % of the first"),
        _("the coverage of the second census, relative to the first,"),
        "percent",
        (0.6, 1.6),
    ),
    Quantity(
        "net_migration_rate",
        _("Net migration, per 1,000 a year"),
        _("the yearly rate of net migration"),
        "per_thousand",
        (-0.1, 0.1),
    ),
    Quantity("expected_duration", _("Length of a marriage, years"), _("the length of a marriage"), "years", (0, 65)),
    Quantity(
        "divorce_probability", _("Marriages ending in divorce, %"), _("the probability of divorce"), "percent", (0, 1)
    ),
)
"""The quantities, in the order in which readers want them."""
_BY_INDICATOR = {(quantity.indicator, quantity.age): quantity for quantity in QUANTITIES}


def quantity_of(headline: Headline, premise: Premise | None = None) -> Quantity | None:
    """Gives a headline's quantity.

    There is none for a headline that only serves to correct others, or that is a model's and not the population's.
    """
    if premise == "like_other_countries" and headline.indicator == COMPLETENESS.indicator:
        return ALL_AGES_COMPLETENESS
    return _BY_INDICATOR.get((headline.indicator, headline.age))
