"""Picks the areas asked for with --area out of each table."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import cache

import pandas as pd

from cabalidad.common.errors import UsageError
from cabalidad.common.text import _, joined
from cabalidad.reading.labels.vocabulary import folded, tokens

_EUROSTAT_CODES = {"GR": "EL", "GB": "UK"}


class AreaChoice:
    """A name matches whatever its case and accents, and a code whatever its leading zeros."""

    def __init__(self, wanted: Sequence[str] = ()) -> None:
        self.wanted = list(wanted)
        self.names: dict[str, str] = {}
        """The name of each WHO country code, if the study holds their list."""
        self._found: set[str] = set()
        self._seen: set[str] = set()

    def picked(self, rows: pd.DataFrame, *columns: str, countries: bool = False) -> pd.DataFrame:
        """Gives the rows whose name or code in any of these columns is wanted.

        Countries match in other languages too.
        """
        if not self.wanted or not columns:
            return rows
        keep = pd.Series(False, index=rows.index)
        for column in columns:
            cells = rows[column]
            keep |= cells.isin(self._matching(cells.unique(), countries))
        return rows[keep]

    @property
    def lacks_any(self) -> bool:
        return not self._found.issuperset(self.wanted)

    def require_found(self) -> None:
        for name in self.wanted:
            if name in self._found:
                continue
            if not self._seen:
                raise UsageError(_("There is no area {name}: no table of this study has areas.", name=name))
            known = {_key(seen): seen for seen in sorted(self._seen)}
            close = known[get_close_matches(_key(name), list(known), n=1, cutoff=0)[0]]
            seen = _("There is no area {name}. The nearest is {nearest}.", name=name, nearest=close)
            codes = _("The areas are given by code.") if all(key.isdigit() for key in known) else None
            raise UsageError(joined(seen, codes))

    def _matching(self, labels: Iterable[str], countries: bool) -> list[str]:
        spellings = {label: {label, self.names.get(label, label)} for label in labels if label}
        self._seen.update(*spellings.values())
        keys = {
            label: {_key(name) for name in names} | {spelling_key(label)} | _parts(label)
            for label, names in spellings.items()
        }
        matching = []
        for name in self.wanted:
            wanted = _country_names(_key(name)) if countries else {_key(name)}
            # A label that is the very name rules out looser matches, but not its own other spellings.
            wanted = {spelling_key(name)} | wanted
            found = [label for label, own in keys.items() if own & wanted]
            if name in keys:
                found = [label for label in found if spelling_key(label) == spelling_key(name)]
            if found:
                self._found.add(name)
            matching += found
        return matching


def spelling_key(name: str) -> str:
    """Gives one key to names that differ only in case, accents, punctuation or spaces (but not between digits)."""
    return name if name.isdigit() else re.sub(r"(?<!\d) | (?!\d)", "", folded(name)) or name


def _key(name: str) -> str:
    return " ".join(word.lstrip("0") or "0" if word.isdigit() else word for word in tokens(name)) or name


def _parts(label: str) -> set[str]:
    """`35 São Paulo` answers to its code and to its name, and `Bolivia (Plurinational State of)` to Bolivia."""
    code, _space, name = label.partition(" ")
    return {_key(code), _key(name)} if code.isdigit() and name else {_key(label.partition(" (")[0])}


@cache
def _country_names(key: str) -> set[str]:
    from babel import Locale

    locales = [
        {str(code): str(name) for code, name in Locale(tag).territories.items()} for tag in ("en", "es", "pt", "fr")
    ]
    for code in locales[0]:
        if code.isalpha():
            names = {
                folded(spelling)
                for spelling in (code, _EUROSTAT_CODES.get(code, code), *(one.get(code, code) for one in locales))
            }
            if key in names:
                return names
    return {key}
