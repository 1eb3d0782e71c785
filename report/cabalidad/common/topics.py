"""The subjects that methods belong to, in the order of the report."""

from typing import Literal

from cabalidad.common.text import Text, _

Topic = Literal[
    "data_quality",
    "direct_rates",
    "child_mortality",
    "adult_mortality",
    "death_registration",
    "birth_registration",
    "population_dynamics",
    "synthesis",
]

TOPICS: dict[Topic, Text] = {
    "data_quality": _("Quality of the data"),
    "direct_rates": _("Registered mortality"),
    "child_mortality": _("Child mortality"),
    "adult_mortality": _("Adult mortality"),
    "death_registration": _("Completeness of death registration"),
    "birth_registration": _("Fertility and completeness of birth registration"),
    "population_dynamics": _("Other measures from growth rates"),
    "synthesis": _("Recommended estimates"),
}
