"""Options of the stable-population methods."""

from typing import Annotated

from pydantic import Field

from cabalidad.common.options import About, Options
from cabalidad.common.text import _
from cabalidad.methods.shared_options import Family, OpenAge, OpenE
from cabalidad.methods.timing import MOVED_IF

GrowthRate = Annotated[
    float | None,
    Field(gt=-0.1, lt=0.1),
    About(
        _("Yearly growth rate of the population, per 1."),
        _("The rate between two censuses; else that set for another method; else the growth-balance intercept."),
    ),
]
MovePopulation = Annotated[
    bool | None,
    About(
        _("Carry the census to the middle of the period of the deaths, at the growth rate."),
        MOVED_IF,
    ),
]


class StableOptions(Options):
    growth_rate: GrowthRate = None
    open_age: OpenAge = None
    open_e: OpenE = None
    family: Family = "west"


class MidAgeOptions(StableOptions):
    open_mid_age: Annotated[
        float | None,
        Field(gt=20, le=120),
        About(_("The age that stands for the open group."), _("The open age plus the life expectancy at that age.")),
    ] = None
