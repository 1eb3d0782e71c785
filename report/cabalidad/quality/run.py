"""Validates each table against its schema, lazily, so that every fault is reported at once."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pandera.pandas as pandera
from pandera.errors import SchemaError, SchemaErrorReason, SchemaErrors

from cabalidad.common.findings import Finding, by_severity
from cabalidad.common.text import _, joined
from cabalidad.quality.checks.cells import MISSING_COLUMN
from cabalidad.quality.declaration import CELL_WORDING, CHECKS, STAGES, SUBJECT, Check, Fault, Stage, Subject
from cabalidad.quality.schemas import schema_of
from cabalidad.quality.settings import checked_overrides, table_checks
from cabalidad.study.study import Study
from cabalidad.study.table import Table

_NO_DOUBT = _("No estimate is marked as doubtful for it.")


@dataclass(frozen=True)
class CheckedStudy:
    study: Study
    """With the series that hold errors set aside, broken periods left out, and the counts of unknown sex shared."""
    findings: list[Finding]


def check_study(study: Study) -> CheckedStudy:
    checked_overrides(study.settings.checks)
    findings = list(study.reading_findings)
    for table in study.tables.values():
        faults = list(_cell_faults(study, table))
        if all(check is not MISSING_COLUMN for check, _fault in faults):
            faults += _table_faults(study, table, "rows")
        findings += _findings(table, faults)
    study = study.with_unknown_sex_shared().stopped_by(findings)
    broken = _stage(study, "periods")
    study = study.without_periods(broken)
    later = _stage(study, "series")
    return CheckedStudy(study.stopped_by(later), by_severity(findings + broken + later))


def _stage(study: Study, stage: Stage) -> list[Finding]:
    return [each for table in study.tables.values() for each in _findings(table, _table_faults(study, table, stage))]


def _failures(schema: pandera.DataFrameSchema, frame: pd.DataFrame, subject: Subject) -> list[SchemaError]:
    token = SUBJECT.set(subject)
    try:
        schema.validate(frame, lazy=True, inplace=True)
    except SchemaErrors as errors:
        for error in errors.schema_errors:
            if error.reason_code == SchemaErrorReason.CHECK_ERROR:  # Pandera would pass our bug off as bad data
                raise error from error.__cause__
        return list(errors.schema_errors)
    finally:
        SUBJECT.reset(token)
    return []


def _cell_faults(study: Study, table: Table) -> Iterator[tuple[Check, Fault]]:
    schema = pandera.DataFrameSchema(schema_of(table.kind.name).columns)
    for failure in _failures(schema, table.cells, Subject(study, table)):
        if failure.reason_code == SchemaErrorReason.COLUMN_NOT_IN_DATAFRAME:
            yield MISSING_COLUMN, Fault(_("There is no column {column}.", column=str(failure.failure_cases)))
            continue
        column, check = failure.schema.name, CHECKS[failure.check.name]
        positions = np.flatnonzero(~failure.check_output.to_numpy())
        for position, text in zip(positions, table.cells[column].iloc[positions], strict=True):
            yield check, Fault(CELL_WORDING[check.id](column, text), position, text)


def _table_faults(study: Study, table: Table, stage: Stage) -> list[tuple[Check, Fault]]:
    checks = [
        check for check in table_checks(table.kind.name, study.settings.checks) if STAGES[str(check.name)] == stage
    ]
    if not checks:
        return []
    subject = Subject(study, table)
    _failures(pandera.DataFrameSchema(checks=checks), table.rows, subject)
    return subject.faults


def _findings(table: Table, faults: list[tuple[Check, Fault]]) -> Iterator[Finding]:
    if not faults:
        return
    labels = ["area", "sex", "period", "age"]
    rows = table.rows.iloc[[int(fault.position or 0) for _check, fault in faults]]
    places = rows[[*labels, "file", "row"]].astype(object).fillna("").to_dict("records")
    for (check, fault), place in zip(faults, places, strict=True):
        if fault.position is None:
            place = dict.fromkeys(labels, "") | {"file": place["file"], "row": None}
        given = {name: getattr(fault, name) for name in labels if getattr(fault, name) is not None}
        where = {str(name): value for name, value in (place | given).items()}
        severity = fault.severity or check.severity
        flaws = () if severity == "note" else check.flaws if fault.flaws is None else fault.flaws
        yield Finding(
            severity,
            check.id,
            fault.seen,
            joined(check.why, _NO_DOUBT) if severity == "warning" and not (flaws or fault.remedy) else check.why,
            check.advice,
            table.kind.name,
            value=fault.value,
            flaws=flaws,
            remedy=fault.remedy,
            **where,
        )
