"""The reading of one file or sheet: what is known beforehand, what is noted on the way, and how it can fail."""

import tomllib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from cabalidad.common.errors import ExplainedError
from cabalidad.common.findings import Finding, Severity
from cabalidad.common.options import as_toml
from cabalidad.common.text import Message, Text, _, joined
from cabalidad.reading.area_choice import AreaChoice
from cabalidad.reading.file_settings import FileSettings, Given
from cabalidad.reading.formats.error_values import ErrorCell, error_code
from cabalidad.reading.labels.vocabulary import plain
from cabalidad.reading.ledger import Ledger

LEAVE_OUT = "ignore = true"


class Unreadable(ExplainedError):
    """The sheet looks like one of our tables and cannot be read. Any one of `lines` in study.toml would settle it.

    Where one way to settle it takes several lines, they are joined by line breaks.
    """

    def __init__(self, text: Text, *lines: str, row: int | None = None) -> None:
        super().__init__(text)
        self.lines, self.row = lines, row


class UnrecognizedTable(ExplainedError):
    """The sheet is none of our tables. The text says what was looked for and what was found.

    Any one of `lines` in study.toml would have it read after all.
    """

    def __init__(self, text: Text, *lines: str) -> None:
        super().__init__(text)
        self.lines = lines


@dataclass
class ReadContext:
    file: str
    settings: FileSettings
    areas: AreaChoice
    debug: bool = False
    """Whether a fault of the reader is raised, instead of being reported as a file that cannot be read."""
    sheet: str = ""
    findings: list[Finding] = field(default_factory=list)
    stated_unit: float = 1
    """What the table's title says that its numbers are in."""
    stated_means: bool = False
    """Whether it says that they are annual means."""
    applied: set[Given] = field(default_factory=set)
    """The settings that took effect. The user is told of every other."""
    error_cells: set[ErrorCell] = field(default_factory=set)
    """Those that lie within the tables of the sheet."""
    ledger: Ledger = field(default_factory=Ledger)
    parents: dict[str, str] = field(default_factory=dict)
    """From an area to the one just above it, where the numbers show that it is a part of that."""
    guessed_areas: bool = False
    """Whether some labels were taken for areas although no word says that they are."""
    has_undated_counts: bool = False
    """Whether some counts were passed over because their year is unknown."""
    cover: str = ""
    """The title of the publication that the sheet is in."""
    _said: set[str] = field(default_factory=set, init=False)

    @property
    def place(self) -> str:
        return place_name(self.file, self.sheet)

    @property
    def unit(self) -> float:
        return self.settings.factor or self.stated_unit

    @property
    def annual_means(self) -> bool:
        return self.settings.counts == "annual_mean" if self.settings.counts else self.stated_means

    def of_sheet(self, name: str) -> "ReadContext":
        return ReadContext(self.file, self.settings.for_sheet(name), self.areas, self.debug, name, cover=self.cover)

    def use(self, key: str, entry: str | None = None) -> None:
        """Records that a setting took effect, or one of its entries. It does nothing if the key was not given."""
        self.applied.update(given for given in self.settings.given(key) if entry in (None, given.entry))

    def excuse_settings(self) -> None:
        """Where reading did not get as far as the counts, nothing can be said of the settings."""
        self.applied.update(self.settings.all_given())

    def leave_out(self) -> None:
        """Applies `ignore = true`, beside which only a sheet's `ignore` is worth a word."""
        self.use("ignore")
        self.applied.update(given for given in self.settings.all_given() if given.key != "ignore")

    def relabelled(self, text: str, fits: Callable[[str], object] = lambda _meaning: True) -> str:
        """Gives what `labels` says that the text means, if that `fits` where the text stands."""
        for label, meaning in self.settings.labels.items():
            if plain(label) == plain(error_code(text) or text) and fits(meaning):
                self.use("labels", label)
                return meaning
        return text

    def picked(self, counts: pd.DataFrame, *columns: str) -> pd.DataFrame:
        """Gives the counts of the areas that were asked for, and accounts for the others."""
        kept = self.areas.picked(counts, *columns)
        if len(kept) < len(counts) and "origin" in counts:
            self.ledger.overrule(counts["origin"].drop(kept.index), "passed_over", _("Its area was not asked for."))
        return kept

    def keeps(self, label: str) -> bool:
        """Tells whether `keep` names this label."""
        named = [entry for entry in self.settings.keep if plain(entry) == plain(label)]
        for entry in named:
            self.use("keep", entry)
        return bool(named)

    def note(self, check: str, seen: Text, *lines: str, **where: Any) -> None:
        """`lines` are those of study.toml that would change what was assumed."""
        self._add("note", check, seen, lines, where)

    def warn(self, check: str, seen: Text, *lines: str, **where: Any) -> None:
        self._add("warning", check, seen, lines, where)

    def refusal(self, error: Unreadable, table: str = "", following: Sequence[Unreadable] = ()) -> Finding:
        """`following` are the refusals that would come once this one is settled."""
        advice = []
        if ways := self._either(error.lines):
            advice = [
                _("To settle it, write in study.toml, under {section}: {lines}", section=self.section, lines=ways)
            ]
        for more in following:
            ways = self._either([line for line in more.lines if line != LEAVE_OUT])
            advice.append(joined(_("Then: {question}", question=more.text), ways and _("Add: {lines}", lines=ways)))
        return Finding(
            "error",
            "unreadable_file",
            error.text,
            advice=joined(*advice, by=". ") if advice else None,
            table=table,
            file=self.place,
            row=error.row,
            lines=tuple(error.lines),
        )

    def way_to_read(self, lines: Sequence[str]) -> Text:
        return _(
            "If it is a table to read, write in study.toml, under {section}: {lines}",
            section=self.section,
            lines=self._either(lines),
        )

    @property
    def section(self) -> str:
        return f"[files.{quoted(self.file)}.sheets.{quoted(self.sheet)}]" if self.sheet else self.file_section

    @property
    def file_section(self) -> str:
        return f"[files.{quoted(self.file)}]"

    def _add(self, severity: Severity, check: str, seen: Text, lines: tuple[str, ...], where: dict[str, Any]) -> None:
        said = repr((check, seen, where))
        if said in self._said:
            return
        self._said.add(said)
        advice = None
        if lines:
            advice = _(
                "To change this, write in study.toml, under {section}: {lines}",
                section=self.file_section if lines[0].startswith("sheet =") else self.section,
                lines=self._either(lines),
            )
        self.findings.append(Finding(severity, check, seen, advice=advice, file=self.place, lines=lines, **where))

    def _either(self, ways: Sequence[str]) -> Message:
        if not ways:
            return ""
        lines = [self._with_given_entries(line) for line in ways[0].split("\n")]
        first = lines[0] if len(lines) == 1 else _("{lines}, each on a line of its own", lines=lines)
        return _("{one} or {others}", one=first, others=self._either(ways[1:])) if ways[1:] else first

    def _with_given_entries(self, line: str) -> str:
        """A key may be written only once, so a line must also hold what study.toml has under that key already."""
        key = line.partition(" = {")[0]
        if key not in ("columns", "rows", "labels") or not getattr(self.settings, key):
            return line
        entries = getattr(self.settings, key) | tomllib.loads(line)[key]
        return f"{key} = {{ {', '.join(f'{quoted(name)} = {quoted(meaning)}' for name, meaning in entries.items())} }}"


def place_name(file: str, sheet: str) -> str:
    """Names a sheet as findings do."""
    return f"{file} [{sheet}]" if sheet else file


def quoted(text: str) -> str:
    """Writes the text as a TOML string."""
    return as_toml(text)


def excerpt(text: str, length: int = 70) -> str:
    shown = "".join(letter if letter.isprintable() else " " for letter in text[: length + 1])
    return shown if len(shown) <= length else shown[:length] + "…"
