"""Assumptions that several methods make, in plain words."""

from cabalidad.common.text import _

STABLE = _("The population is stable: fertility has long been steady, and mortality has changed slowly if at all.")
CLOSED = _("There is no migration.")
EVEN_COMPLETENESS = _("Deaths are registered equally well at all the ages used.")
EVEN_COVERAGE = _("The census counts all the ages used equally well.")
TRUE_AGES = _("Ages are stated correctly.")
FAMILY_FITS = _("Mortality follows the age pattern of the chosen family of model life tables.")
