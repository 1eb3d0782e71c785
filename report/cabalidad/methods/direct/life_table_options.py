"""The rules by which the life table is built."""

from typing import Annotated

from pydantic import Field

from cabalidad.common.options import About
from cabalidad.common.text import _
from cabalidad.demography.separation_factors import AdultRule, InfantRule
from cabalidad.methods.inputs.rate_cases import RatesOptions
from cabalidad.methods.open_interval import OpenGroupRule
from cabalidad.methods.shared_options import Family, OpenAge


class LifeTableOptions(RatesOptions):
    a0: Annotated[
        InfantRule | Annotated[float, Field(gt=0, le=0.5)],
        About(
            _("The part of a year lived by an infant who dies: a rule, or a number."),
            _("Andreev and Kingkade's rule suits modern data; Coale and Demeny's matches older publications."),
        ),
    ] = "andreev_kingkade"
    nax: Annotated[
        AdultRule,
        About(
            _("The rule for the years lived in an age group by those who die in it, from age 5."),
            _("Greville's rule follows the rise of mortality within each group; older tables take the midpoint."),
        ),
    ] = "greville"
    open_group: Annotated[
        OpenGroupRule,
        About(
            _(
                "The rule for life expectancy at the open age: the inverse of the group's death rate, Kannisto's curve "
                "through the rates from age 60, or the model table that matches adult survival."
            ),
            _("The inverse of the rate, which assumes no age pattern."),
        ),
    ] = "rate"
    open_age: OpenAge = None
    open_e: Annotated[
        float | None,
        Field(gt=0, le=80),
        About(_("Life expectancy at the open age."), _("Given by the rule in open_group.")),
    ] = None
    family: Family = "west"
    q5: Annotated[
        float | None,
        Field(gt=0, lt=0.6),
        About(
            _("Under-five mortality for the log-quadratic model."),
            _("From the children that women report, if dated within five years; else the table's own."),
        ),
    ] = None
    q15_60: Annotated[
        float | None,
        Field(gt=0, lt=1),
        About(
            _("Probability of dying between 15 and 60 for the log-quadratic model."),
            _("The table's own if q5 is too; else the usual one for that child mortality (k = 0)."),
        ),
    ] = None
