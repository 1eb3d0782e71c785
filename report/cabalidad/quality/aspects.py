"""The checks are listed under these aspects of quality, in the scorecard and in the docs."""

from typing import Literal

from cabalidad.common.text import Text, _

Aspect = Literal[
    "structure", "unknowns", "age_reporting", "age_extremes", "sexes", "censuses", "levels", "children", "relatives"
]

ASPECTS: dict[Aspect, Text] = {
    "structure": _("Structure of the tables"),
    "unknowns": _("Unknown age and sex"),
    "age_reporting": _("Reporting of age"),
    "age_extremes": _("Young children and the very old"),
    "sexes": _("Balance of the sexes"),
    "censuses": _("Agreement between censuses"),
    "levels": _("Level and course of the counts"),
    "children": _("Children ever born and surviving"),
    "relatives": _("Survival of relatives"),
}
