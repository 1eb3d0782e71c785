"""Defines the study, which holds the tables and settings that every command works on."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from cabalidad.common.findings import Finding
from cabalidad.common.nesting import Nesting
from cabalidad.common.tables import TABLES
from cabalidad.common.text import unaccented
from cabalidad.reading.records.result import Delays, Records
from cabalidad.reading.sample_sizes import SampleSizes
from cabalidad.reading.settings import Settings
from cabalidad.reading.source import Reading, SourceFile
from cabalidad.study.sampling import Fractions, sampling_fractions, with_sums_of_areas
from cabalidad.study.stacks import Stack, stacked
from cabalidad.study.table import InputTable, typed
from cabalidad.study.unknown_sex import with_unknown_sex_shared


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """A country's tables and settings. Pass it to `check`, `estimate` or `report`; its attributes are not public."""

    name: str
    settings: Settings
    files: tuple[SourceFile, ...]
    tables: dict[str, InputTable]
    """Holds the tables as given, without the sums of areas."""
    reading_findings: tuple[Finding, ...]
    chosen_areas: tuple[str, ...]
    has_errors: Mapping[str, np.ndarray] = field(default_factory=dict)
    left_out: Mapping[str, np.ndarray] = field(default_factory=dict)
    """This and `has_errors` mark rows of the tables that they name."""
    paths: tuple[Path, ...] = ()
    """Tells where it was read from, so that no output replaces an input."""
    method_defaults: Mapping[str, Mapping[str, Mapping[str, Any]]] = field(default_factory=dict)
    """Holds the defaults that an archive was made with, by method, sex and option.

    They take the place of this release's.
    """
    nesting: Nesting = field(default_factory=Nesting)
    shown_areas: tuple[str, ...] = ()
    """Lists the only areas to be analysed, where the tables hold others for the sake of their sums."""
    sums: "Study | None" = None
    """Holds the regions and the whole that the tables do not give, once the study has been checked."""
    records: Records = field(default_factory=Records)
    sample_sizes: SampleSizes = field(default_factory=dict)
    """Gives the sizes of the weighted tables, with those of the sums of areas."""

    @classmethod
    def from_reading(cls, reading: Reading) -> "Study":
        tables = {name: typed(kind, reading.tables[name]) for name, kind in TABLES.items() if name in reading.tables}
        study = cls(reading.name, reading.settings, reading.files, tables, reading.findings, reading.chosen_areas)
        nesting = Nesting.of(study.given_areas, reading.parents, reading.whole)
        sizes = with_sums_of_areas(reading.sample_sizes, nesting)
        return replace(
            study, nesting=nesting, shown_areas=reading.shown_areas, records=reading.records, sample_sizes=sizes
        )

    def __repr__(self) -> str:
        return f"<Study {self.settings.title or self.name!r}: {', '.join(self.tables)}>"

    @cached_property
    def input_hashes(self) -> dict[str, str]:
        """Gives the SHA-256 of each file, those of records included, in order of name."""
        of_files = {file.name: hashlib.sha256(file.content).hexdigest() for file in self.files}
        return dict(sorted({**self.records.hashes, **of_files}.items()))

    @property
    def delays(self) -> tuple[Delays, ...]:
        """Gives the delays of registration.

        They are those of all the records, and so do not hold for some of the areas.
        """
        of_everyone = not self.chosen_areas or self.whole
        return tuple(
            own
            for own in self.records.delays
            if own.table in self.tables and (of_everyone or "area" not in self.records.tables.get(own.table, ()))
        )

    @cached_property
    def sampling_fractions(self) -> dict[str, Fractions]:
        return {name: sampling_fractions(table, self.sample_sizes) for name, table in self.tables.items()}

    @cached_property
    def fingerprint(self) -> str:
        """Gives the SHA-256 of the inputs: of the lines `<SHA-256 of a file>  <its name>`, by name, then the areas
        chosen.
        """
        lines = [f"{digest}  {name}" for name, digest in self.input_hashes.items()]
        return hashlib.sha256("".join(f"{line}\n" for line in [*lines, *self.chosen_areas]).encode()).hexdigest()

    @cached_property
    def given_areas(self) -> frozenset[str]:
        """Gives the areas that have rows in the tables."""
        return frozenset(name for table in self.tables.values() for name in table.rows["area"].unique())

    @cached_property
    def areas(self) -> list[str]:
        """Lists the areas that are analysed, sums included, in alphabetical order.

        A study without areas has the one area "".
        """
        names = self.shown_areas or {*self.given_areas, *self.nesting.children}
        return sorted(names, key=lambda name: (unaccented(name.casefold()), name))

    @property
    def whole(self) -> str:
        """Names the area that holds all the others, or "" if there is none."""
        return self._shown_nesting.whole

    @property
    def parents(self) -> Mapping[str, str]:
        """Maps each area to the one just above it, among those that are analysed."""
        return self._shown_nesting.parents

    @cached_property
    def smallest_areas(self) -> list[str]:
        """Lists the areas that are nobody's parent."""
        return [area for area in self.areas if area not in self._shown_nesting.children]

    @cached_property
    def regions(self) -> list[str]:
        """Lists the parents other than the whole."""
        return [area for area in self.areas if area in self._shown_nesting.children and area != self.whole]

    @cached_property
    def _shown_nesting(self) -> Nesting:
        return self.nesting.among(set(self.shown_areas)) if self.shown_areas else self.nesting

    @cached_property
    def stacks(self) -> tuple[Stack, ...]:
        """Stacks the areas. The study must have been checked: see `quality.run.check_study`."""
        return tuple(
            stack
            for study in filter(None, (self, self.sums))
            for stack in stacked(
                study.tables,
                self.areas,
                study.has_errors,
                study.left_out,
                self._shown_nesting.children,
                study.sampling_fractions,
            )
        )

    def of_areas(self, names: Iterable[str]) -> "Study":
        """Gives the same study with only these areas, not yet checked. A sum keeps the rows of its parts."""
        chosen, tables = tuple(names), {}
        needed = self.nesting.down_from(chosen)
        for name, table in self.tables.items():
            kept = table.rows["area"].isin(needed).to_numpy()
            if kept.any():
                cells = table.cells[kept].reset_index(drop=True)
                labels = cells.select_dtypes("category")
                tables[name] = typed(
                    table.kind, cells.assign(**{str(c): labels[c].cat.remove_unused_categories() for c in labels})
                )
        findings = tuple(finding for finding in self.reading_findings if not finding.area or finding.area in needed)
        return replace(
            self,
            tables=tables,
            reading_findings=findings,
            chosen_areas=chosen,
            has_errors={},
            nesting=self.nesting.among(needed),
            shown_areas=chosen if len(needed) > len(chosen) else (),
            sums=None,
        )

    def stopped_by(self, findings: Iterable[Finding]) -> "Study":
        """Gives the same study with every series that holds one of these errors marked as spoiled."""
        errors = [finding for finding in findings if finding.severity == "error" and finding.table in self.tables]
        if not errors:
            return self
        has_errors = dict(self.has_errors)
        for name, table in self.tables.items():
            of_table = [error for error in errors if error.table == name]
            if of_table:
                has_errors[name] = _touched(table, of_table) | has_errors.get(name, False)
        return replace(self, has_errors=has_errors)

    def without_periods(self, findings: Sequence[Finding]) -> "Study":
        """Gives the same study as if it had no rows, of any sex, for the table, area and period of each finding."""
        by_table = {
            name: [replace(finding, sex="") for finding in findings if finding.table == name] for name in self.tables
        }
        left_out = {name: _touched(self.tables[name], of_table) for name, of_table in by_table.items() if of_table}
        return replace(self, left_out=left_out) if left_out else self

    def with_unknown_sex_shared(self) -> "Study":
        tables = {name: with_unknown_sex_shared(table) for name, table in self.tables.items()}
        return self if tables == self.tables else replace(self, tables=tables)


def _touched(table: InputTable, errors: list[Finding]) -> np.ndarray:
    if any(not (error.area or error.sex or error.period) for error in errors):
        return np.ones(len(table.rows), bool)
    places = {(error.area, error.sex, error.period) for error in errors}
    series = table.rows.drop_duplicates("series")
    hit = [
        number
        for number, area, sex, period in series[["series", "area", "sex", "period"]].itertuples(index=False)
        if places & {(area, sex, period), (area, "", period), (area, sex, ""), (area, "", "")}
    ]
    return table.rows["series"].isin(hit).to_numpy()
