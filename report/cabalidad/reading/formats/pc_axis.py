"""PC-Axis (.px): a table of several variables, written as keywords followed by a list of numbers."""

import codecs
import math
import re
from collections import Counter
from dataclasses import dataclass
from itertools import product

import numpy as np

from cabalidad.common.text import _
from cabalidad.reading.formats import limits
from cabalidad.reading.formats.sheet import Sheet, stored_number
from cabalidad.reading.labels.dates import times_in
from cabalidad.reading.labels.label import read_label
from cabalidad.reading.read_context import ReadContext, Unreadable, excerpt

_FIRST_KEYWORD = re.compile(rb"\s*[A-Z][A-Z-]+(\[\w+\])?\s*=[^;]*;")
_STATEMENT = re.compile(r'\s*([\w.-]+)(?:\[([\w-]+)\])?\s*(?:\(((?:"[^"]*"|[^")])*+)\))?\s*=((?:"[^"]*"|[^";])*+);')
_DATA = re.compile(r"\s*DATA\s*=")
_ITEM = re.compile(r'(?:"[^"]*"\s*)+|[^",\s]+')
_DATUM = re.compile(r'"[^"]*"|[^\s,;"]+')
_UNDERSTOOD = ("es", "en", "pt", "fr")
"""The languages of the reader's vocabulary."""


def is_pc_axis(content: bytes) -> bool:
    return bool(_FIRST_KEYWORD.match(content[:4000])) and b"VALUES" in content


def declared_encoding(content: bytes) -> str:
    """Gives the declared encoding, unless it is Western: those are told apart better by their letters."""
    declared = re.search(rb'^CODEPAGE="(?:(windows-125[013-8])|(iso-8859-[2-9]))";', content[:4000], re.I | re.M)
    return codecs.lookup((declared[1] or declared[2]).decode()).name if declared else ""


@dataclass(frozen=True)
class _Keywords:
    statements: dict[tuple[str, str, tuple[str, ...]], list[str]]
    """By keyword, language and the names in brackets. The file's main language is blank."""
    language: str = ""

    def items(self, keyword: str, *of: str) -> list[str]:
        return self.statements.get((keyword, self.language, of), [])

    def text(self, keyword: str, *of: str) -> str:
        return " ".join(self.items(keyword, *of)).replace("#", " ")

    @property
    def variables(self) -> list[str]:
        return [*self.items("STUB"), *self.items("HEADING")]

    def understood(self) -> "_Keywords":
        """Gives the keywords in a language that the reader knows, if the file has one."""
        if self.text("LANGUAGE")[:2].lower() in _UNDERSTOOD:
            return self
        others = (_Keywords(self.statements, language) for language in _UNDERSTOOD)
        return next((other for other in others if len(other.variables) == len(self.variables)), self)


def pc_axis_sheet(text: str, context: ReadContext) -> Sheet:
    """Gives the titles, and below them the table, with every label written on every row."""
    main, data = _parsed(text)
    keywords = main.understood()
    variables = keywords.variables
    labels = [_labels(keywords, variable) for variable in variables]
    if not labels:
        raise _damaged("STUB")
    size = math.prod(map(len, labels))
    limits.require_cells(size * (len(labels) + 1), limits.OFFICE_CELLS)
    values = _keyed(data, main) if main.items("KEYS", *main.variables[:1]) else data
    if len(values) != size:
        raise Unreadable(
            _(
                "The PC-Axis file has {found:,.0f} figures, and its variables call for {size:,.0f}. It may be cut "
                "short: download it again.",
                found=len(values),
                size=size,
            )
        )
    cells = [value if value.isdigit() else _cell(value) for value in values]
    cube = np.array(cells, object).reshape([len(own) for own in labels])
    rows = [*([title] for title in _titles(keywords)), [], *_table(cube, variables, labels, keywords)]
    for note in filter(None, (keywords.text("NOTEX"), keywords.text("NOTE"))):
        context.note("source_note", _("The PC-Axis file notes: “{text}”", text=excerpt(note, 400)))
    return Sheet(rows)


def _parsed(text: str) -> tuple[_Keywords, list[str]]:
    statements, at = {}, 0
    while not (data := _DATA.match(text, at)):
        statement = _STATEMENT.match(text, at)
        if statement is None:
            raise _damaged(text[at : at + 200].strip().partition("\n")[0] or "DATA")
        keyword, language, of, value = statement.groups("")
        statements[keyword.upper(), language.lower(), tuple(_items(of))] = _items(value)
        at = statement.end()
    values = text[data.end() :].rstrip()
    if values == text[data.end() :] and values[-1:].isdigit():  # the last number may have lost digits
        raise _damaged(values[-20:])
    return _Keywords(statements), _DATUM.findall(values)


def _items(value: str) -> list[str]:
    """Quoted texts with no comma between them are one, broken over lines."""
    return ["".join(re.findall('"([^"]*)"', item)).strip() if '"' in item else item for item in _ITEM.findall(value)]


def _table(cube: np.ndarray, variables: list[str], labels: list[list[str]], keywords: _Keywords) -> list[list[str]]:
    """The ages go across, since fewer rows are read much sooner. Without them, each number has a row."""
    at = next((at for at, name in enumerate(variables) if read_label(name).says("age")), None)
    if at is None or len(variables) == 1:
        header, down, values = [[*variables, _heading_of_numbers(keywords)]], labels, cube.reshape(-1, 1)
    else:
        names, down = variables[:at] + variables[at + 1 :], labels[:at] + labels[at + 1 :]
        header = [[*[""] * len(names), variables[at]], [*names, *labels[at]]]
        values = np.moveaxis(cube, at, -1).reshape(-1, len(labels[at]))
    return header + [[*own, *row] for own, row in zip(product(*down), values.tolist(), strict=True)]


def _titles(keywords: _Keywords) -> list[str]:
    """A REFPERIOD that lists the years again says nothing new."""
    titles = [keywords.text(keyword) for keyword in ("DESCRIPTION", "TITLE", "UNITS")]
    titles.append(_heading_of_numbers(keywords))
    if len(times_in(period := keywords.text("REFPERIOD"))[0]) < 2:
        titles.append(period)
    return list(dict.fromkeys(filter(None, titles)))


def _heading_of_numbers(keywords: _Keywords) -> str:
    """CONTENTS may repeat the whole title, whose years must not pass for the time of a column."""
    contents = keywords.text("CONTENTS") or keywords.text("UNITS")
    times, without_times = times_in(contents)
    return without_times.strip(" ,.") if times else contents


def _labels(keywords: _Keywords, variable: str) -> list[str]:
    """Namesakes are told apart by their codes."""
    values, codes = keywords.items("VALUES", variable), keywords.items("CODES", variable)
    if not values:
        raise _damaged(f'VALUES("{variable}")')
    times = Counter(values)
    if len(codes) != len(values):
        return values
    return [value if times[value] == 1 else f"{code} {value}" for code, value in zip(codes, values, strict=True)]


def _keyed(data: list[str], keywords: _Keywords) -> list[str]:
    """With KEYS each row begins with its labels, and the format leaves out the rows that are all zeros."""
    stub = keywords.items("STUB")
    keys = [keywords.items(keywords.text("KEYS", variable), variable) for variable in stub]
    width = math.prod(len(keywords.items("VALUES", variable)) for variable in keywords.items("HEADING"))
    rows: dict[tuple[str, ...], list[str] | None] = dict.fromkeys(product(*keys))
    if not stub:
        raise _damaged("KEYS")
    for at in range(0, len(data), len(stub) + width):
        key = tuple(text.strip('"').strip() for text in data[at : at + len(stub)])
        if key not in rows or rows[key] is not None:
            raise _damaged(",".join(key))
        rows[key] = data[at + len(stub) : at + len(stub) + width]
    return [value for row in rows.values() for value in (["0"] * width if row is None else row)]


def _cell(value: str) -> str:
    """One to six dots stand for a number that is missing. The decimal mark is always a point."""
    value = value.strip('"')
    if set(value) <= {"."}:
        return ""
    return stored_number(float(value)) if re.fullmatch(r"-?[0-9]*\.[0-9]+", value) else value


def _damaged(where: str) -> Unreadable:
    return Unreadable(_("The PC-Axis file is damaged or cut short at “{text}”.", text=excerpt(where)))
