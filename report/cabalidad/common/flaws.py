"""The kinds of flaw that data may have. A check names those that it finds, and a method those that would bias it."""

from typing import Literal

from cabalidad.common.text import Text, _

Flaw = Literal[
    "wrong_counts",
    "abnormal_period",
    "young_children",
    "unequal_coverage",
    "migration",
    "overstated_ages",
    "heaped_ages",
    "uneven_groups",
    "irregular_ages",
    "births_omitted",
    "deaths_omitted",
]

FLAWS: dict[Flaw, Text] = {
    "wrong_counts": _("wrong counts"),
    "abnormal_period": _("an abnormal or misdated period"),
    "young_children": _("miscounted young children"),
    "unequal_coverage": _("unequal coverage of the censuses"),
    "migration": _("unrecorded migration"),
    "overstated_ages": _("overstated ages"),
    "heaped_ages": _("rounded ages"),
    "uneven_groups": _("age groups made uneven by misstated ages"),
    "irregular_ages": _("an irregular age structure"),
    "births_omitted": _("omitted births"),
    "deaths_omitted": _("omitted deaths of children"),
}

WRONG_COUNTS: tuple[Flaw, ...] = ("wrong_counts",)
GRAVEST: tuple[Flaw, ...] = (*WRONG_COUNTS, "abnormal_period")
"""The flaws that no estimate withstands. An abnormal period, unlike wrong counts, may be real."""
