"""The errors in a study's tables, without the slower checks of periods and series, which only warn."""

from cabalidad.common.findings import Finding, by_severity
from cabalidad.quality.checks.cells import MISSING_COLUMN
from cabalidad.quality.run import _cell_faults, _findings, _table_faults
from cabalidad.quality.settings import checked_overrides
from cabalidad.study.study import Study


def table_errors(study: Study) -> list[Finding]:
    checked_overrides(study.settings.checks)
    findings = list(study.reading_findings)
    for table in study.tables.values():
        faults = list(_cell_faults(study, table))
        if all(check is not MISSING_COLUMN for check, _fault in faults):
            faults += _table_faults(study, table, "rows")
        findings += _findings(table, faults)
    return by_severity(finding for finding in findings if finding.severity == "error")
