"""Validates each table against its schema, lazily, so that every fault is reported at once."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pandera.pandas as pandera
from pandera.errors import SchemaError, SchemaErrorReason, SchemaErrors

from cabalidad.common.findings import Finding, by_severity
from cabalidad.common.nesting import Nesting
from cabalidad.common.text import _, joined
from cabalidad.quality.checks.cells import MISSING_COLUMN
from cabalidad.quality.declaration import CELL_WORDING, CHECKS, STAGES, SUBJECT, Check, Stage, Subject, Violation
from cabalidad.quality.parts import against_their_parts, inherited_warnings, unequal_samples
from cabalidad.quality.schemas import schema_of
from cabalidad.quality.settings import checked_overrides, table_checks
from cabalidad.study.members import Directory
from cabalidad.study.study import Study
from cabalidad.study.sums import sum_of, tables_of
from cabalidad.study.table import InputTable

_NO_DOUBT = _("No estimate is marked as doubtful for it.")


@dataclass(frozen=True)
class CheckedStudy:
    study: Study
    """With the series that hold errors set aside, broken periods left out, and the counts of unknown sex shared."""
    findings: list[Finding]


def check_study(study: Study) -> CheckedStudy:
    """The given areas are checked first and on their own, so that asking for their sums changes nothing in them."""
    checked_overrides(study.settings.checks)
    if not study.nesting.parents:
        return _checked(study)
    given = _checked(replace(study, nesting=Nesting(), shown_areas=(), sums=None))
    compared = list(against_their_parts(study, Directory(given.study, study)))
    given = CheckedStudy(given.study.stopped_by(compared), [*given.findings, *compared])
    sums = _checked_sums(study, given)
    checked = replace(given.study, nesting=study.nesting, shown_areas=study.shown_areas, sums=sums.study)
    shown = {"", *study.areas}
    findings = [
        finding for finding in (*given.findings, *sums.findings) if finding.area in shown or finding.severity == "error"
    ]
    return CheckedStudy(checked, by_severity(findings))


def _checked_sums(study: Study, given: CheckedStudy) -> CheckedStudy:
    """Adds up the regions and the whole that the tables lack, and checks them as a study of their own."""
    directory = Directory(given.study, study)
    wanted = [area for area in study.areas if area not in study.given_areas]
    sums = [sum_of(area, directory.parts_of(area)) for area in wanted]
    findings = [finding for summed in sums for finding in (*summed.findings, *unequal_samples(summed))]
    if sums and any(finding.check == "unreadable_file" for finding in study.reading_findings):
        seen = _("A file could not be read. If it holds other areas, the sums of areas are too low.")
        findings.append(Finding("warning", "part_lacking", seen))
    checked = _checked(Study(study.name, study.settings, (), tables_of(sums, study.tables), (), ()), cells=False)
    own = [replace(finding, row=None) for finding in checked.findings]
    return CheckedStudy(checked.study, [*findings, *own, *inherited_warnings(sums, given.findings, own)])


def _checked(study: Study, cells: bool = True) -> CheckedStudy:
    """Without `cells`, the text of the cells is taken to be sound."""
    findings = list(study.reading_findings)
    for table in study.tables.values():
        faults = list(_cell_faults(study, table)) if cells else []
        if all(check is not MISSING_COLUMN for check, _fault in faults):
            faults += _table_faults(study, table, "rows")
        findings += _findings(table, faults)
    study = study.with_unknown_sex_shared().stopped_by(findings)
    broken = _stage(study, "periods")
    study = study.without_periods(broken)
    later = _stage(study, "series")
    return CheckedStudy(study.stopped_by(later), by_severity(findings + broken + later))


def _stage(study: Study, stage: Stage) -> list[Finding]:
    return [
        finding for table in study.tables.values() for finding in _findings(table, _table_faults(study, table, stage))
    ]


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


def _cell_faults(study: Study, table: InputTable) -> Iterator[tuple[Check, Violation]]:
    schema = pandera.DataFrameSchema(schema_of(table.kind.name).columns)
    for failure in _failures(schema, table.cells, Subject(study, table)):
        if failure.reason_code == SchemaErrorReason.COLUMN_NOT_IN_DATAFRAME:
            yield MISSING_COLUMN, Violation(_("There is no column {column}.", column=str(failure.failure_cases)))
            continue
        column, check = failure.schema.name, CHECKS[failure.check.name]
        positions = np.flatnonzero(~failure.check_output.to_numpy())
        for position, text in zip(positions, table.cells[column].iloc[positions], strict=True):
            yield check, Violation(CELL_WORDING[check.id](column, text), position, text)


def _table_faults(study: Study, table: InputTable, stage: Stage) -> list[tuple[Check, Violation]]:
    checks = [
        check for check in table_checks(table.kind.name, study.settings.checks) if STAGES[str(check.name)] == stage
    ]
    if not checks:
        return []
    subject = Subject(study, table)
    _failures(pandera.DataFrameSchema(checks=checks), table.rows, subject)
    return subject.faults


def _findings(table: InputTable, faults: list[tuple[Check, Violation]]) -> Iterator[Finding]:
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
