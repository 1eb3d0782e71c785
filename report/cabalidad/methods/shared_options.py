"""Options that mean the same in every method that has them."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from cabalidad.common.errors import UsageError
from cabalidad.common.options import About, Options
from cabalidad.common.text import _
from cabalidad.demography.model_tables import FamilyName

CUSTOMARY_FAMILY = _("The customary choice when the age pattern of mortality is not known.")
FiveYearAge = Annotated[int, Field(ge=0, le=110, multiple_of=5)]

Family = Annotated[FamilyName, About(_("Family of model life tables."), CUSTOMARY_FAMILY)]
OpenAge = Annotated[
    int | None,
    Field(ge=20, le=110, multiple_of=5),
    About(_("All groups from this age up are merged into one."), _("The lowest open age among the tables used.")),
]
OpenE = Annotated[
    float | None,
    Field(gt=0, le=80),
    About(_("Life expectancy at the open age."), _("A model life table at the level that the data suggest.")),
]

FAMILY_NAMES = {
    "west": _("Coale-Demeny West"),
    "north": _("Coale-Demeny North"),
    "east": _("Coale-Demeny East"),
    "south": _("Coale-Demeny South"),
    "latin_american": _("United Nations Latin American"),
    "chilean": _("United Nations Chilean"),
    "south_asian": _("United Nations South Asian"),
    "far_eastern": _("United Nations Far Eastern"),
    "general": _("United Nations General"),
    "brass_general": _("Brass logit (general standard)"),
}


class RangeOfAges(Options):
    """A base for options that have a `min_age` and a `max_age`, each with a default of the method's own."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        first, last = dict(self)["min_age"], dict(self)["max_age"]
        if first >= last:
            raise UsageError(_("min_age ({first}) must be below max_age ({last}).", first=first, last=last))
        return self
