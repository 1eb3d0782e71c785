"""Options that mean the same in every method that has them."""

from typing import Annotated

from pydantic import Field

from cabalidad.common.errors import UsageError
from cabalidad.common.options import About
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


def require_range(min_age: int, max_age: int) -> None:
    if min_age >= max_age:
        raise UsageError(_("min_age ({first}) must be below max_age ({last}).", first=min_age, last=max_age))
