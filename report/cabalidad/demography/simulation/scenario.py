"""What happens to a simulated population, and what goes wrong in counting it.

Every field typed ArrayLike takes one value for all populations, or one per population.
"""

from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from cabalidad.demography.model_tables import FamilyName

MortalityLaw = Literal[FamilyName, "makeham"]
"""This is a family of model tables, or Makeham's law with a term for childhood, shifted on the logit scale."""


@dataclass(frozen=True)
class Scenario:
    """Describes a population's history.

    Times are in years from the first census, and the population is stable until 60 years before it.
    """

    populations: int = 1
    census_years: tuple[float, ...] = (2000.5, 2010.5)
    """The censuses are at two or more decimal years, which fall on quarters."""
    size: ArrayLike = 2_000_000
    """This many people of both sexes are alive at the first census."""

    family: MortalityLaw = "west"
    life_expectancy: ArrayLike = 63
    """This is the life expectancy of females at the first census. Males have the family's table of the same level."""
    life_expectancy_gain: ArrayLike = 0.3
    """Life expectancy gains this many years a year, within the family's range."""
    young_male_excess: ArrayLike = 0
    """This is added to men's death rate at age 27, as by violence."""
    epidemic: ArrayLike = 0
    """This is added to the death rate of both sexes at age 36, as by HIV.

    It builds up over the ten years before the census.
    """
    old_age_tilt: ArrayLike = 0
    """Death rates are multiplied by exp(tilt·(age - 50)/50) from age 15, so that no model table fits exactly."""

    fertility: ArrayLike = 5.5
    """Women have this many children before the decline."""
    final_fertility: ArrayLike = 3
    decline_start: ArrayLike = -15
    decline_years: ArrayLike = 40
    wave_size: ArrayLike = 0
    """Fertility swings by this share, as in booms and slumps."""
    wave_years: ArrayLike = 22
    wave_phase: ArrayLike = 0

    migration: ArrayLike = 0
    """This is roughly the net arrivals per person and year. They peak in young adults, who bring children."""
    migration_age: ArrayLike = 24
    migration_start: ArrayLike = -15
    migration_spread: ArrayLike = 1
    """This stretches the peak over more ages."""
    migration_children: ArrayLike = 1
    migration_floor: ArrayLike = 1
    """These two multiply the children's part of the curve, and the part that is the same at all ages."""
    migration_retired: ArrayLike = 0
    """This is the height of a second peak at age 63, relative to the first. It is negative for those who go back."""
    migration_bell: ArrayLike = False
    """The peak is a symmetrical bell instead of Rogers and Castro's curve."""


@dataclass(frozen=True)
class Faults:
    """Describes what is wrong with the censuses and registers. The defaults are perfect data."""

    completeness: ArrayLike = 1
    """This share of deaths is registered at age 55."""
    completeness_slope: ArrayLike = 0
    """That share changes by this proportion with ten years of age, and never exceeds 1."""
    completeness_step: ArrayLike = 0
    """That share changes by this proportion from well below `completeness_step_age` to well above it."""
    completeness_step_age: ArrayLike = 60
    child_completeness: ArrayLike = 1
    """Deaths under five are registered this well, relative to those of adults."""
    birth_completeness: ArrayLike = 1

    coverage: tuple[ArrayLike, ...] = ()
    """Each census counts this share of the people. A census that is left out here counts all."""
    child_undercount: ArrayLike = 0
    """This further share is missed at age 0, fading by age 10."""
    young_adult_undercount: ArrayLike = 0
    """This further share of men is missed at age 25, and half as much of women."""
    undercount_age: ArrayLike = 25
    undercount_width: ArrayLike = 9
    undercount_squareness: ArrayLike = 2
    """A value of 2 makes a bell around that age, and a much larger one a block of ages that are all missed alike."""
    old_undercount: ArrayLike = 0
    """This further share is missed at age 85, rising from nothing at 55."""
    undercount_change: ArrayLike = 1
    """The three undercounts by age are multiplied by this from each census to the next."""

    heaping: ArrayLike = 0
    """This share of adults round their age to a multiple of five or ten."""
    death_heaping: ArrayLike = 0
    overstatement: ArrayLike = 0
    """This share of those aged 80 and over add about five years. It rises from nothing at age 50."""
    death_overstatement: ArrayLike = 0
    overstatement_from: ArrayLike = 50
    overstatement_rise: ArrayLike = 30
    """These two are the age at which overstatement starts, and the years that it takes to reach its full share."""
    overstatement_years: int = 5
    heaping_from: ArrayLike = 5
    heaping_rise: ArrayLike = 25
    """These two are the same for heaping."""
    heaping_on_tens: float = 0.3
    """This share of those who round go to a multiple of ten."""
    misreporting_change: ArrayLike = 1
    """Heaping and overstatement are multiplied by this from each census to the next."""
