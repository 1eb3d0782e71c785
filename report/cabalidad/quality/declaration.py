"""How a named check is declared, and made known to Pandera so that a schema can ask for it."""

import inspect
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, Literal, TypeVar

import numpy as np
import pandas as pd
from pandera.api.extensions import register_check_method

from cabalidad.common.findings import Severity
from cabalidad.common.text import Text
from cabalidad.study.study import Study
from cabalidad.study.table import Table, each_cell

Stage = Literal["cells", "rows", "series"]
"""In the order run. Only the `series` stage may use Study.stacks: by then the faulty series are set aside."""


@dataclass(frozen=True)
class Check:
    id: str
    severity: Severity
    looks_for: Text
    why: Text
    advice: Text
    doubts: tuple[str, ...] = ()
    """See Finding.doubts."""


@dataclass(frozen=True)
class Fault:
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


@dataclass(frozen=True)
class Subject:
    """What a table-wide check is given. Pandera passes on only a frame, so this travels beside it."""

    study: Study
    table: Table
    faults: list[tuple[Check, Fault]] = field(default_factory=list)


SUBJECT: ContextVar[Subject] = ContextVar("subject")
CHECKS: dict[str, Check] = {}
STAGES: dict[str, Stage] = {}
CELL_WORDING: dict[str, Callable[[str, str], Text]] = {}

TableCheck = TypeVar("TableCheck", bound=Callable[..., Iterable[Fault]])


def cell_check(check: Check, is_wrong: Callable[[str], bool], seen: Callable[[str, str], Text]) -> None:
    """Declares a check of single cells. `seen` words the finding from the column's name and the cell's text."""

    def passes(column: pd.Series) -> pd.Series:
        return pd.Series(~each_cell(column, is_wrong, bool), index=column.index)

    CELL_WORDING[check.id] = seen
    _register(check, "cells", passes, [])


def table_check(check: Check, stage: Literal["rows", "series"]) -> Callable[[TableCheck], TableCheck]:
    """Declares a function of a Subject that yields Faults. Its keyword-only arguments are the schema's thresholds."""

    def declare(find: TableCheck) -> TableCheck:
        @wraps(find)
        def passes(_frame: pd.DataFrame, **thresholds: Any) -> bool:
            subject = SUBJECT.get()
            faults = [(check, fault) for fault in find(subject, **thresholds)]
            subject.faults.extend(faults)
            return not faults

        _register(check, stage, passes, inspect.getfullargspec(find).kwonlyargs)
        return find

    return declare


def _register(check: Check, stage: Stage, passes: Callable[..., Any], thresholds: list[str]) -> None:
    CHECKS[check.id], STAGES[check.id] = check, stage
    passes.__name__ = check.id
    register_check_method(passes, statistics=thresholds)
