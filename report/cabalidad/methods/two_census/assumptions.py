"""Assumptions that several two-census methods make, in plain words."""

from cabalidad.common.text import _
from cabalidad.methods.assumptions import EVEN_COMPLETENESS, TRUE_AGES

SAME_COVERAGE = _("The two censuses count the population equally well.")
_EVEN_COVERAGE = _("Each census counts all the ages used equally well, though one may be more complete than the other.")
_KNOWN_MIGRATION = _("Net migration is nil, or is known.")

WITH_EQUAL_CENSUSES = (SAME_COVERAGE, _KNOWN_MIGRATION, EVEN_COMPLETENESS, TRUE_AGES)
WITH_UNEQUAL_CENSUSES = (_EVEN_COVERAGE, _KNOWN_MIGRATION, EVEN_COMPLETENESS, TRUE_AGES)
