"""The question that each table helps to answer, for a user who has yet to find it."""

from cabalidad.common.text import _

MAIN_TABLES = ("population", "deaths", "births", "children")
USES = {
    "population": _("How well are ages reported? With deaths, one census gauges the register and two measure it."),
    "deaths": _("What share of adult deaths is registered, and what is mortality really?"),
    "births": _("What share of births is registered, and what is infant mortality?"),
    "children": _("What is child mortality, whatever the register misses?"),
    "migration": _("How much of the change between two censuses is migration rather than death?"),
    "exposure": _("What share of deaths is registered, where there are person-years instead of two censuses?"),
    "parity": _("How many women of unknown parity are really childless?"),
    "orphanhood": _("What is adult mortality, going by the survival of parents?"),
    "siblings": _("What is adult mortality, going by the survival of brothers and sisters?"),
    "widowhood": _("What is adult mortality, going by the survival of first spouses?"),
    "infant_deaths": _("How are infant deaths spread over the first year of life?"),
    "cohort_deaths": _("What share of children's deaths is registered, by year of birth?"),
    "life_table": _("How do the data compare with a life table that you already have?"),
    "marriages_intact": _("How long do marriages last?"),
    "marriages": _("What share of new marriages survives to each duration?"),
    "divorces": _("What share of marriages ends in divorce?"),
}
