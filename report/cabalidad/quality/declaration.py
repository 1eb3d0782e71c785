"""How a named check is declared, and made known to Pandera so that a schema can ask for it."""

from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, TypeVar

import numpy as np
import pandas as pd
import pandera.pandas as pandera

from cabalidad.common.findings import Severity
from cabalidad.common.flaws import Flaw
from cabalidad.common.text import Text
from cabalidad.demography.arrays import Array, Mask
from cabalidad.quality.aspects import Aspect
from cabalidad.study.study import Study
from cabalidad.study.table import InputTable, each_cell

Stage = Literal["cells", "rows", "periods", "series"]
"""In the order run. The last two may use Study.stacks, since by then the series with errors are set aside.

A period that the `periods` stage finds at fault is left out of the study."""


@dataclass(frozen=True, eq=False)
class Check:
    id: str
    severity: Severity
    """The gravest that it gives."""
    looks_for: Text
    why: Text
    advice: Text
    flaws: tuple[Flaw, ...] = ()
    """See Finding.flaws. All that its faults may name."""
    aspect: Aspect = "structure"
    thresholds: Mapping[str, str] = field(default_factory=dict)
    """What each number that a study may override means, for the docs. The values are in the schemas."""
    in_short: Text | None = None
    """What is wrong, as a sentence for the first page. A check that names flaws must have one."""


@dataclass(frozen=True)
class Violation:
    """One thing that a check saw. Its `position` in Table.rows gives the file, the row and any label left out."""

    seen: Text
    position: int | np.integer | None = None
    value: str = ""
    area: str | None = None
    sex: str | None = None
    period: str | None = None
    age: str | None = None
    severity: Severity | None = None
    """Where it differs from the check's."""
    flaws: tuple[Flaw, ...] | None = None
    """Where they are fewer than the check's."""
    remedy: Text | None = None


@dataclass(frozen=True)
class Subject:
    """What a check is given. Pandera passes on only a frame, so this travels beside it."""

    study: Study
    table: InputTable
    faults: list[tuple[Check, Violation]] = field(default_factory=list)


SUBJECT: ContextVar[Subject] = ContextVar("subject")
CHECKS: dict[str, Check] = {}
STAGES: dict[str, Stage] = {}
CELL_WORDING: dict[str, Callable[[str, str], Text]] = {}

TableCheck = TypeVar("TableCheck", bound=Callable[..., Iterable[Violation]])


def cell_check(check: Check, is_wrong: Callable[[str], bool], seen: Callable[[str, str], Text]) -> None:
    """Declares a check of single cells. `seen` words the finding from the column's name and the cell's text."""

    def passes(column: pd.Series) -> pd.Series:
        return pd.Series(~each_cell(column, is_wrong, bool), index=column.index)

    CELL_WORDING[check.id] = seen
    _register(check, "cells", passes)


def figure_check(check: Check, is_wrong: Callable[[Array, Mask], Mask], seen: Callable[[str, str], Text]) -> None:
    """The same for a column of figures. `is_wrong` gets them all, NaN where unreadable, and which cells are blank."""

    def passes(column: pd.Series) -> pd.Series:
        figures = SUBJECT.get().table.rows[str(column.name)].to_numpy()
        return pd.Series(~is_wrong(figures, (column == "").to_numpy()), index=column.index)

    CELL_WORDING[check.id] = seen
    _register(check, "cells", passes)


def table_check(check: Check, stage: Stage) -> Callable[[TableCheck], TableCheck]:
    """Declares a function of a Subject that yields Faults. Its keyword-only arguments come from the schema."""

    def declare(find: TableCheck) -> TableCheck:
        def passes(_frame: pd.DataFrame, **thresholds: Any) -> bool:
            subject = SUBJECT.get()
            with np.errstate(all="ignore"):  # an empty group gives NaN, which passes every comparison by
                faults = [(check, fault) for fault in find(subject, **thresholds)]
            subject.faults.extend(faults)
            return not faults

        _register(check, stage, passes)
        return find

    return declare


def _register(check: Check, stage: Stage, passes: Callable[..., Any]) -> None:
    def build(**statistics: Any) -> pandera.Check:
        return pandera.Check(partial(passes, **statistics), name=check.id, statistics=statistics)

    CHECKS[check.id], STAGES[check.id] = check, stage
    # register_check_method does the same, but wants every threshold spelled out in the function's signature.
    pandera.Check.REGISTERED_CUSTOM_CHECKS[check.id] = build
