"""What happens to a simulated population, and what goes wrong in counting it.

Every field typed ArrayLike takes one value for all populations, or one per population.
"""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from cabalidad.demography.model_tables import FamilyName


@dataclass(frozen=True)
class Scenario:
    """Times are in years from the first census. The population is stable until 60 years before it."""

    populations: int = 1
    census_years: tuple[float, ...] = (2000.5, 2010.5)
    """Two or more decimal years, on quarters."""
    size: ArrayLike = 2_000_000
    """Both sexes, at the first census."""

    family: FamilyName = "west"
    life_expectancy: ArrayLike = 63
    """Of females at the first census. Males have the family's table of the same level."""
    life_expectancy_gain: ArrayLike = 0.3
    """Years per year, within the family's range."""
    young_male_excess: ArrayLike = 0
    """Added to men's death rate at age 27, as by violence."""
    old_age_tilt: ArrayLike = 0
    """Death rates are multiplied by exp(tilt·(age - 50)/50) from age 15, so that no model table fits exactly."""

    fertility: ArrayLike = 5.5
    """Children per woman before the decline."""
    final_fertility: ArrayLike = 3
    decline_start: ArrayLike = -15
    decline_years: ArrayLike = 40
    wave_size: ArrayLike = 0
    """Fertility swings by this share, as in booms and slumps."""
    wave_years: ArrayLike = 22
    wave_phase: ArrayLike = 0

    migration: ArrayLike = 0
    """Net arrivals per person and year, roughly. It peaks in young adults, who bring children."""
    migration_age: ArrayLike = 24
    migration_start: ArrayLike = -15


@dataclass(frozen=True)
class Faults:
    """The defaults are perfect data."""

    completeness: ArrayLike = 1
    """Share of deaths registered, at age 55."""
    completeness_slope: ArrayLike = 0
    """Relative change of that share per ten years of age. The share never exceeds 1."""
    child_completeness: ArrayLike = 1
    """Registration of deaths under five, relative to adults'."""
    birth_completeness: ArrayLike = 1

    coverage: tuple[ArrayLike, ...] = ()
    """Share of people counted by each census; 1 for any left out."""
    child_undercount: ArrayLike = 0
    """Further share missed at age 0, fading by age 10."""
    young_adult_undercount: ArrayLike = 0
    """Further share of men missed at age 25; half as much for women."""

    heaping: ArrayLike = 0
    """Share of adults who round their age to a multiple of five or ten."""
    death_heaping: ArrayLike = 0
    overstatement: ArrayLike = 0
    """Share of those aged 80 and over who add about five years. It rises from nothing at age 50."""
    death_overstatement: ArrayLike = 0
