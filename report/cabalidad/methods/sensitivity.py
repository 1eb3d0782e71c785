"""The flaws of the data to which each family of methods is sensitive. A method adds those that are its own."""

from cabalidad.common.flaws import GRAVEST, Flaw

REGISTERED_RATES: tuple[Flaw, ...] = (*GRAVEST, "young_children")
"""Rates that divide the events of all ages by the people counted."""
ADULT_AGES: tuple[Flaw, ...] = (*GRAVEST, "migration", "overstated_ages")
"""Methods that read mortality from the ages of adults. They cumulate ages, and so bear rounding."""
EQUAL_CENSUSES: tuple[Flaw, ...] = (*ADULT_AGES, "unequal_coverage")
"""The same, where two censuses are taken to be equally complete."""
STABLE_AGES: tuple[Flaw, ...] = (*ADULT_AGES, "irregular_ages")
"""The same, where the population is taken to be stable."""
SINGLE_GROUPS: tuple[Flaw, ...] = ("heaped_ages", "uneven_groups")
"""To be added by a method that reads each age group on its own."""
PARITIES: tuple[Flaw, ...] = (*GRAVEST, "births_omitted")
CHILD_SURVIVAL: tuple[Flaw, ...] = (*PARITIES, "deaths_omitted")
