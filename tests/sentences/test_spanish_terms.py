"""The Spanish has one term for each thing."""

import re

import pytest

from tools import translations

REJECTED = {
    "ecuación de equilibrio": r"ecuación compensadora|balance de (Brass|crecimiento)|ecuación de balance",
    "ecuación general de equilibrio": r"equilibrio general",
    "generaciones extintas": r"generaciones extinguidas|cohortes extin",
    "cabalidad": r"completitud|completud|(integridad|cobertura) del registro",
    "cobertura censal": r"cabalidad (censal|del censo|de los censos)|censos? (\S+ ){0,3}(más|menos|tan) completo",
    "intervalo": r"\brangos?\b",
    "por mil": r"por (cada )?1\.?000\b",
    "mortalidad en la niñez": r"mortalidad (de|en) (los )?menores de (5|cinco)|mortalidad (de la niñez|en la infancia)",
    "mortalidad infantil": r"(?<!tasa de )mortalidad (de|en) (los )?menores de (1|un) año",
    "defunciones de adultos": r"(defunciones|muertes) adultas|muertes de adultos",
    "esperanza de vida": r"expectativa de vida",
    "tasa tipificada": r"estandariza",
    "sobrevivencia": r"supervivencia",
    "ordenada en el origen": r"ordenada al origen|intercepto",
    "cociente de edad": r"(razón|razones) de edad",
    "curvatura": r"joroba",
    "tal como se recibieron": r"tal como (se dieron|vienen)",
}
"""By the term to use."""
PROPER_NOUNS = ("Cabalidad", "Excel", "LibreOffice", "Windows", "Word")


@pytest.fixture(scope="module")
def sentences():
    """Every translation, with the name of its catalogue."""
    return [
        (catalogue, form)
        for catalogue, message in translations.translations().values()
        for form in ([message.string] if isinstance(message.string, str) else message.string)
    ]


@pytest.mark.parametrize("term", REJECTED)
def test_no_catalogue_uses_a_rejected_synonym(sentences, term):
    assert [sentence for sentence in sentences if re.search(REJECTED[term], sentence[1], re.IGNORECASE)] == []


def test_a_colon_is_followed_by_lower_case(sentences):
    capital = re.compile(rf": (?!{'|'.join(PROPER_NOUNS)})[A-ZÁÉÍÓÚ][a-záéíóúñ]+")
    assert [sentence for sentence in sentences if capital.search(sentence[1])] == []
