"""Lists what a column of records may hold, for each kind of record."""

from typing import Literal

from cabalidad.common.text import Text, _

RecordKind = Literal["deaths", "births", "persons", "women"]
KIND_NAMES: dict[RecordKind, Text] = {
    "deaths": _("deaths"),
    "births": _("births"),
    "persons": _("persons"),
    "women": _("women"),
}
EVENTS = ("deaths", "births")

OCCURRENCE = ("date", "year", "month", "day")
REGISTRATION = ("registration_date", "registration_year", "registration_month")
BIRTH = ("birth_date", "birth_year", "birth_month", "birth_day")
DATES = ("date", "registration_date", "birth_date", "mother_birth_date")
WEIGHTS = ("weight", "count", "women_factor")
"""These hold any number, where the other roles hold codes."""
CHILDREN = (
    *("children_born", "children_surviving", "children_dead", "births_last_year"),
    *(
        f"{children}_{state}"
        for children in ("sons", "daughters")
        for state in ("born", "surviving", "at_home", "elsewhere", "dead")
    ),
)
PARENTS = ("mother_alive", "father_alive")

_OF_ALL = (*OCCURRENCE, "area", "weight", "count")
_OF_EVENTS = (*_OF_ALL, *REGISTRATION, "sex", "foetal")
_OF_WOMEN = (*_OF_ALL, *BIRTH, *CHILDREN, *PARENTS, "age", "century_month", "sample", "country", "women_factor")
ROLES: dict[RecordKind, tuple[str, ...]] = {
    "deaths": (*_OF_EVENTS, *BIRTH, "age", "age_unit", "age_months", "age_days"),
    "births": (*_OF_EVENTS, "mother_age", "mother_birth_date"),
    "persons": (*_OF_WOMEN, "sex", "age_unit"),
    "women": _OF_WOMEN,
}
EVERY_ROLE = frozenset(role for roles in ROLES.values() for role in roles)
