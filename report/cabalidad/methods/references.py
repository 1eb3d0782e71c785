"""Works that several families of methods cite. A work that one family cites is declared there."""

from cabalidad.methods.framework.method import Reference

BRASS_1975 = Reference(
    ("Brass",),
    1975,
    "Methods for Estimating Fertility and Mortality from Limited and Defective Data. Chapel Hill: POPLAB.",
)
COALE_DEMENY = Reference(
    ("Coale", "Demeny"), 1966, "Regional Model Life Tables and Stable Populations. Princeton University Press."
)
MENDEZ = Reference(("Méndez",), None, "Métodos para estimar la mortalidad en el Ecuador, 1974.")
RINCON_1979 = Reference(("Rincón",), 1979, "Mortalidad I: apuntes de clase. CELADE.")
