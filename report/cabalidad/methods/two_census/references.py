"""Works that several two-census methods cite."""

from cabalidad.methods.framework.method import Reference

BENNETT_HORIUCHI_1981 = Reference(
    ("Bennett", "Horiuchi"),
    1981,
    "Estimating the completeness of death registration in a closed population. Population Index 47(2).",
)
BENNETT_HORIUCHI_1984 = Reference(
    ("Bennett", "Horiuchi"),
    1984,
    "Mortality estimation from registered deaths in less developed countries. Demography 21(2).",
)
HILL_1987 = Reference(
    ("Hill",),
    1987,
    "Estimating census and death registration completeness. Asian and Pacific Population Forum 1(3).",
)
HILL_YOU_CHOI = Reference(
    ("Hill", "You", "Choi"),
    2009,
    "Death distribution methods for estimating adult mortality: sensitivity analysis with simulated data errors. "
    "Demographic Research 21(9).",
)
