"""The tables that a study may hold, and the part that each column plays."""

from dataclasses import dataclass
from typing import Literal

from cabalidad.common.text import Text, _

SEXES = ("female", "male", "both")
SEX_NAMES = {"female": _("Females"), "male": _("Males"), "both": _("Both sexes"), "unknown": _("Unknown sex")}
UNKNOWN = "unknown"
SHARING_UNKNOWN_SEX = ("population", "deaths", "births")
"""The tables whose counts of unknown sex are shared out between females and males."""


@dataclass(frozen=True)
class TableKind:
    name: str
    title: Text
    time: Literal["date", "period", "year", "birth_year"] | None
    values: tuple[str, ...]
    optional: tuple[str, ...] = ()
    """The columns that may be absent or blank."""
    has_sex: bool = True
    axis: str | None = "age"
    """The column written like an age, along which a series runs."""
    part: str | None = None
    """A further column that tells series apart."""
    sexes_add_up: bool = True

    @property
    def time_columns(self) -> tuple[str, ...]:
        if self.time is None:
            return ()
        return ("year", "start", "end") if self.time == "period" else (self.time,)

    @property
    def columns(self) -> tuple[str, ...]:
        labels = ("area", *self.time_columns, "sex" if self.has_sex else None, self.axis, self.part)
        return (*filter(None, labels), *self.values)


_KINDS = (
    TableKind("population", _("Population"), "date", ("population",)),
    TableKind("deaths", _("Registered deaths"), "period", ("deaths",)),
    TableKind("births", _("Registered births"), "period", ("births",), ("sex", "mother_age"), axis="mother_age"),
    TableKind("migration", _("Net migration"), "period", ("net_migrants",)),
    TableKind("exposure", _("Person-years and growth rates"), "period", ("person_years", "growth_rate")),
    TableKind(
        "children",
        _("Children ever born and surviving"),
        "date",
        ("women", "children_born", "children_surviving", "births_last_year"),
        ("sex", "women", "births_last_year"),
    ),
    TableKind("parity", _("Women by parity"), "date", ("women",), has_sex=False, part="parity"),
    TableKind(
        "orphanhood",
        _("Survival of parents"),
        "date",
        ("respondents", "mother_alive", "father_alive"),
        ("mother_alive", "father_alive"),
        has_sex=False,
    ),
    TableKind("siblings", _("Survival of siblings"), "date", ("reached_15", "alive"), sexes_add_up=False),
    TableKind(
        "widowhood", _("Survival of first spouses"), "date", ("ever_married", "first_spouse_alive"), sexes_add_up=False
    ),
    TableKind(
        "infant_deaths",
        _("Infant deaths by age in days"),
        "year",
        ("deaths",),
        ("birth_year",),
        has_sex=False,
        axis="age_days",
        part="birth_year",
    ),
    TableKind("cohort_deaths", _("Deaths by year of birth"), "birth_year", ("deaths",), has_sex=False, axis=None),
    TableKind("life_table", _("Life table"), None, ("lx", "Lx", "mx"), ("lx", "Lx", "mx"), sexes_add_up=False),
    TableKind("marriages_intact", _("Intact marriages"), "date", ("marriages",), has_sex=False, axis="duration"),
    TableKind("marriages", _("New marriages"), "period", ("marriages",), has_sex=False, axis=None),
    TableKind("divorces", _("Divorces"), "period", ("divorces",), has_sex=False, axis="duration"),
)
TABLES = {kind.name: kind for kind in _KINDS}
