"""Assumptions and column heads that the variable-r methods share."""

from cabalidad.common.text import _

SAME_COVERAGE = _("Both censuses count the same share of the population.")
SAME_AGE_ERRORS = _("Where ages are misstated, they are misstated in the same way in both censuses.")
KNOWN_MIGRATION = _("There is no migration, or it is known.")
TABLE_IS_RIGHT = _("The life table is that of the period, and was not itself derived from these two censuses.")
GROWTH_ASSUMPTIONS = (SAME_COVERAGE, SAME_AGE_ERRORS, KNOWN_MIGRATION)

PERSON_YEARS = _("Person-years")
GROWTH_RATE = _("Growth rate")
CUMULATED_GROWTH = _("Cumulated growth")
DEATHS = _("Registered deaths")
TABLE_YEARS = _("Life-table years")
TABLE_DEATHS = _("Life-table deaths")
SURVIVORS = _("Survivors")
EXPECTANCY = _("Life expectancy")
BIRTH_RATE = _("Birth rate")
RECORDED = _("Recorded")
FITTED_LINE = _("Fitted line")
