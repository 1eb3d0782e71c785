"""Options of the variable-r methods."""

from typing import Annotated, Literal

from pydantic import Field

from cabalidad.common.options import About, Options
from cabalidad.common.text import _
from cabalidad.methods.shared_options import Family, OpenAge, OpenE

GroupWidth = Annotated[
    Literal[1, 5] | None,
    About(
        _("Width of the age groups, in years: 1 or 5."),
        _("Single years if every table has them, with no heaping and 500 people at each age under 70; else five."),
    ),
]
LifeTableSource = Annotated[
    Literal["user", "model"] | None,
    About(
        _("Where the life table comes from: life_table.csv (user), or a model table matched to child mortality."),
        _("The study's own life table if it can be used; otherwise the model."),
    ),
]
SexRatioAtBirth = Annotated[
    float, Field(ge=0.8, le=1.4), About(_("Boys born for each girl."), _("The usual ratio in most populations."))
]
UseBirths = Annotated[
    bool,
    About(_("Take the registered births to be complete, and use them."), _("They are used if the study has them.")),
]


class GrowthOptions(Options):
    open_age: OpenAge = None
    open_e: OpenE = None
    family: Family = "west"
    migration: Annotated[
        bool,
        About(_("Add the rate of net emigration to the growth rates."), _("Migration is used if the study has it.")),
    ] = True
    add_to_growth_rates: Annotated[
        float,
        Field(gt=-0.1, lt=0.1),
        About(
            _(
                "A constant added to every growth rate. If the second census, t years after the first, has R times its "
                "coverage, give −ln(R)/t."
            ),
            _("Both censuses are taken to have the same coverage."),
        ),
    ] = 0.0


class WidthOptions(GrowthOptions):
    group_width: GroupWidth = None


class TableOptions(WidthOptions):
    life_table: LifeTableSource = None
    sex_ratio_at_birth: SexRatioAtBirth = 1.05
