"""Importing needs only the errors in a study's tables, and skips the slower checks, which only warn."""

from cabalidad.common.findings import Finding
from cabalidad.quality.schemas import row_findings
from cabalidad.quality.settings import checked_overrides
from cabalidad.study.study import Study


def table_errors(study: Study) -> list[Finding]:
    checked_overrides(study.settings.checks)
    return [finding for finding in row_findings(study) if finding.severity == "error"]
