"""The declared checks become Pandera checks here, and what Pandera reports of them becomes findings."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pandera.pandas as pandera
from pandera.api.base.checks import CheckResult
from pandera.errors import SchemaError, SchemaErrorReason, SchemaErrors

from cabalidad.common.findings import Finding
from cabalidad.common.language import language
from cabalidad.common.text import _, joined
from cabalidad.quality.checks.cells import CELL_WORDING, MISSING_COLUMN
from cabalidad.quality.declaration import CHECKS, RULES, Check, CheckContext, Stage, Violation
from cabalidad.reading.frames import cells_of
from cabalidad.study.table import InputTable, map_cells

Parser = Callable[[pd.DataFrame, str, Stage], CheckContext]
_NO_DOUBT = _("No estimate is marked as doubtful for it.")


def column_check(name: str, lang: str | None) -> pandera.Check:
    """A check of cells is an ordinary Pandera check, whose failure cases are the values that it rejects."""
    description = language(lang or "en")(CHECKS[name].looks_for)
    return pandera.Check(partial(_cells_pass, name), name=name, description=description, ignore_na=False)


def _cells_pass(name: str, column: pd.Series) -> pd.Series:
    is_text = column.dtype == "category" and column.cat.categories.dtype == "str" and not column.hasnans
    cells = column if is_text else cells_of(column.to_frame()).iloc[:, 0]
    return pd.Series(~map_cells(cells, RULES[name], bool), column.index)


class TableCheck(pandera.Check):
    """This check of a whole frame has one failure case for each violation, which says in `lang` what was seen.

    A plain Pandera check could only list every cell of the rows at fault. Without `lang` the violations are to become
    findings: they are not worded yet, and warnings and notes fail like errors, so that Pandera hands them all back.
    """

    def __init__(self, name: str, arguments: dict[str, Any], table: str, parser: Parser, lang: str | None) -> None:
        super().__init__(
            RULES[name],
            name=name,
            description=language(lang or "en")(CHECKS[name].looks_for),
            statistics=arguments,
            raise_warning=lang is not None and CHECKS[name].severity != "error",
            ignore_na=False,
        )
        self.check_id, self.table, self.parser, self.lang = name, table, parser, lang

    def __call__(self, check_obj: pd.DataFrame, column: str | None = None) -> CheckResult:
        check = CHECKS[self.check_id]
        context = self.parser(check_obj, self.table, check.stage)
        with np.errstate(all="ignore"):  # an empty group gives NaN, which passes every comparison by
            violations = list(RULES[check.id](context, **self.statistics or {}))
        if self.lang:
            violations = [violation for violation in violations if (violation.severity or check.severity) != "note"]
        positions = [violation.position for violation in violations]
        passes = np.full(len(check_obj), None not in positions)  # no position means the whole table
        passes[[position for position in positions if position is not None]] = False
        cases = self._failure_cases(check_obj.index, violations[: self.n_failure_cases]) if violations else None
        return CheckResult(pd.Series(passes, check_obj.index), not violations, check_obj, cases)

    def _failure_cases(self, index: pd.Index, violations: list[Violation]) -> pd.DataFrame:
        labels = [None if violation.position is None else index[int(violation.position)] for violation in violations]
        cases = pd.DataFrame({"column": None, "index": labels})
        if not self.lang:
            return cases.assign(failure_case="", violation=pd.Series(violations))
        return cases.assign(failure_case=[language(self.lang)(violation.seen) for violation in violations])


def validation_findings(schema: pandera.DataFrameSchema, frame: pd.DataFrame, table: InputTable) -> list[Finding]:
    """The frame holds the cells of the table. It is validated lazily, so that every fault is reported at once."""
    try:
        schema.validate(frame, lazy=True, inplace=True)
    except SchemaErrors as errors:
        return [finding for error in errors.schema_errors for finding in _findings(table, *_violations(error))]
    return []


def _violations(error: SchemaError) -> tuple[Check, list[Violation]]:
    if error.reason_code == SchemaErrorReason.CHECK_ERROR:  # Pandera would pass our bug off as bad data
        raise error from error.__cause__
    if error.reason_code == SchemaErrorReason.COLUMN_NOT_IN_DATAFRAME:
        return MISSING_COLUMN, [Violation(_("There is no column {column}.", column=str(error.failure_cases)))]
    check = CHECKS[error.check.name]
    if check.stage != "cells":
        return check, error.failure_cases["violation"].tolist()
    column, seen = error.schema.name, CELL_WORDING[check.id]
    cells = zip(np.flatnonzero(~error.check_output), error.failure_cases["failure_case"], strict=True)
    return check, [Violation(seen(column, text), position, text) for position, text in cells]


def _findings(table: InputTable, check: Check, violations: list[Violation]) -> Iterator[Finding]:
    positions = [violation.position or 0 for violation in violations]
    labels = (table.rows[name].array[positions].tolist() for name in ("area", "sex", "period", "age", "file", "row"))
    for violation, *row_labels, file, row in zip(violations, *labels, strict=True):
        has_row = violation.position is not None
        area, sex, period, age = (label if has_row and isinstance(label, str) else "" for label in row_labels)
        severity = violation.severity or check.severity
        flaws = () if severity == "note" else check.flaws if violation.flaws is None else violation.flaws
        is_harmless = severity == "warning" and not (flaws or violation.remedy)
        yield Finding(
            severity,
            check.id,
            violation.seen,
            joined(check.why, _NO_DOUBT) if is_harmless else check.why,
            check.advice,
            table.kind.name,
            area,
            sex if violation.sex is None else violation.sex,
            period if violation.period is None else violation.period,
            age if violation.age is None else violation.age,
            violation.value,
            file,
            (row or None) if has_row else None,  # a count made from records has the row 0
            flaws=flaws,
            remedy=violation.remedy,
        )
