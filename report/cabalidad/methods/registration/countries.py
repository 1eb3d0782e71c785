"""Finds a country among those for which Adair and Lopez give an effect."""

from functools import cache

from cabalidad.common.language import LANGUAGES
from cabalidad.common.text import unaccented
from cabalidad.demography import coefficients

_CODES = {
    "Bosnia and Herzegovina": "BA",
    "Congo": "CG",
    "Czech Republic": "CZ",
    "Macedonia": "MK",
    "Myanmar": "MM",
    "Palestine": "PS",
    "The Bahamas": "BS",
    "Trinidad and Tobago": "TT",
    "Turkey": "TR",
    "Cape Verde": "CV",
}
"""The authors and the Unicode locale data name these countries differently."""


def listed_countries() -> list[str]:
    return list(dict.fromkeys(row["country"] for row in coefficients.rows("adair_lopez_countries")))


def listed_name(country: str) -> str | None:
    """Gives the authors' name for a country written in English or Spanish, whatever its case and accents."""
    return _by_plain_name().get(_plain(country))


@cache
def _by_plain_name() -> dict[str, str]:
    from babel import Locale

    codes = {name: code for code, name in Locale("en").territories.items()} | _CODES
    territories = [Locale(language).territories for language in LANGUAGES]
    return {
        _plain(spelling): name
        for name in listed_countries()
        for spelling in (name, *(territory.get(codes.get(name, ""), name) for territory in territories))
    }


def _plain(name: str) -> str:
    return "".join(letter for letter in unaccented(name.casefold()) if letter.isalpha())
