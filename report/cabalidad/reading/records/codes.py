"""Reads a list of codes and their meanings, as a layout or study.toml gives it."""

import re
from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase

from cabalidad.common.errors import UsageError
from cabalidad.common.text import _
from cabalidad.reading.labels.vocabulary import plain
from cabalidad.reading.records.meanings import as_code, reader_of, says_unknown

_RANGE = re.compile(r"([0-9]{1,9}) ?- ?([0-9]{1,9})")
_SPAN = re.compile(r"([0-9]{1,9})-([0-9]{1,9})( [a-z]+)?")


class CodeList:
    """Looks up the meaning of a code.

    A key is a code, a range such as `400-499` or a pattern such as `ET*`, or several with commas between them.

    A range of codes is spread evenly over a range of meanings: with `9-27 = "5-99"`, the code 10 means 10-14.
    """

    def __init__(self, codes: Mapping[str, str]) -> None:
        self._exact: dict[str, str] = {}
        self._ranges: list[tuple[int, int, str]] = []
        self._patterns: list[tuple[str, str]] = []
        for key, meaning in codes.items():
            self._exact[as_code(key.strip())] = meaning
            for part in map(str.strip, key.split(",")):
                if ends := _RANGE.fullmatch(part):
                    self._ranges.append((int(ends[1]), int(ends[2]), meaning))
                elif "*" in part:
                    self._patterns.append((part.casefold().replace("[", "[[]"), meaning))
                else:
                    self._exact[as_code(part)] = meaning
        self.is_complete = any(_SPAN.fullmatch(meaning) for _first, _last, meaning in self._ranges)
        """Where numbers stand for other numbers, one that is not listed must not be taken at its face value."""

    @classmethod
    def of_selection(cls, codes: Iterable[str]) -> "CodeList":
        return cls(dict.fromkeys(codes, "yes"))

    def meaning_of(self, text: str) -> str | None:
        code = as_code(text)
        if code in self._exact:
            return self._exact[code]
        for first, last, meaning in self._ranges if code.isascii() and code.isdigit() else ():
            if first <= int(code) <= last:
                return _share_of(meaning, int(code) - first, last - first + 1)
        spellings = (text.casefold(), plain(text))
        return next(
            (
                meaning
                for pattern, meaning in self._patterns
                if any(fnmatchcase(spelling, pattern) for spelling in spellings)
            ),
            None,
        )


def require_valid_codes(role: str, codes: Mapping[str, str]) -> None:
    read = reader_of(role)
    for key, meaning in codes.items():
        ranges = [ends for part in key.split(",") if (ends := _RANGE.fullmatch(part.strip()))]
        lengths = [max(int(ends[2]) - int(ends[1]) + 1, 0) for ends in ranges]
        shares = [_share_of(meaning, at, length) if length else None for length in lengths for at in (0, length - 1)]
        if None in shares:
            raise UsageError(_("The codes {codes} cannot be spread evenly over {meaning}.", codes=key, meaning=meaning))
        for share in filter(None, shares or [meaning]):
            if read and not says_unknown(share) and read(share) is None:
                raise UsageError(_("“{meaning}” is nothing that {role} can be.", meaning=meaning, role=role))


def _share_of(meaning: str, position: int, codes: int) -> str | None:
    if not (span := _SPAN.fullmatch(meaning)):
        return meaning
    width, rest = divmod(int(span[2]) - int(span[1]) + 1, codes)
    if rest or width < 1:
        return None
    first = int(span[1]) + position * width
    return (f"{first}-{first + width - 1}" if width > 1 else str(first)) + (span[3] or "")
