"""The flaws of the data to which each family of methods is sensitive. A method adds those that are its own."""

from cabalidad.common.flaws import GRAVEST, Flaw

REGISTERED_RATES: tuple[Flaw, ...] = (*GRAVEST, "young_children")
"""This set is for rates that divide the events of all ages by the people counted."""
ADULT_AGES: tuple[Flaw, ...] = (*GRAVEST, "migration", "overstated_ages")
"""This one is for methods that read mortality from the ages of adults. They cumulate ages, and so bear rounding."""
EQUAL_CENSUSES: tuple[Flaw, ...] = (*ADULT_AGES, "unequal_coverage")
"""This one is for such methods that also take two censuses to be equally complete."""
STABLE_AGES: tuple[Flaw, ...] = (*ADULT_AGES, "irregular_ages")
"""This one is for such methods that also take the population to be stable."""
SINGLE_GROUPS: tuple[Flaw, ...] = ("heaped_ages", "uneven_groups")
"""A method that reads each age group on its own adds these."""
PARITIES: tuple[Flaw, ...] = (*GRAVEST, "births_omitted")
CHILD_SURVIVAL: tuple[Flaw, ...] = (*PARITIES, "deaths_omitted")
