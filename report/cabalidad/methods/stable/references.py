"""Works that several stable-population methods cite."""

from cabalidad.methods.framework.method import Reference

PRESTON_1980 = Reference(
    ("Preston", "Coale", "Trussell", "Weinstein"),
    1980,
    "Estimating the completeness of reporting of adult deaths in populations that are approximately stable. "
    "Population Index 46(2).",
)
MINA = Reference(("Mina Valdés",), None, "La integridad del registro de defunciones adultas en México: 1930-1980.")
