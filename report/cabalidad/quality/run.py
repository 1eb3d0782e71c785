"""A study is checked here: each table against its schema, and each sum of areas against its parts."""

from dataclasses import dataclass, replace

from cabalidad.common.findings import Finding, by_severity
from cabalidad.common.nesting import Nesting
from cabalidad.common.text import _
from cabalidad.quality.parts import against_their_parts, inherited_warnings, unequal_samples
from cabalidad.quality.schemas import by_stage, stage_findings
from cabalidad.quality.settings import checked_overrides
from cabalidad.study.members import Directory
from cabalidad.study.study import Study
from cabalidad.study.sums import sum_of, tables_of


@dataclass(frozen=True)
class CheckedStudy:
    study: Study
    """Its series with errors are set aside, its broken periods left out, and its counts of unknown sex shared."""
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
    """The regions and the whole that the tables lack are added up, and checked as a study of their own."""
    directory = Directory(given.study, study)
    wanted = [area for area in study.areas if area not in study.given_areas]
    sums = [sum_of(area, directory.parts_of(area)) for area in wanted]
    findings = [finding for summed in sums for finding in (*summed.findings, *unequal_samples(summed))]
    if sums and any(finding.check == "unreadable_file" for finding in study.reading_findings):
        seen = _("A file could not be read. If it holds other areas, the sums of areas are too low.")
        findings.append(Finding("warning", "part_lacking", seen))
    added_up = Study(
        study.name, study.settings, (), tables_of(sums, study.tables), (), (), sample_sizes=study.sample_sizes
    )
    checked = _checked(added_up, check_cells=False)
    own = [replace(finding, row=None) for finding in checked.findings]
    return CheckedStudy(checked.study, [*findings, *own, *inherited_warnings(sums, given.findings, own)])


def _checked(study: Study, check_cells: bool = True) -> CheckedStudy:
    studies, findings = by_stage(study, check_cells)
    of_series = stage_findings(studies["series"], "series")
    return CheckedStudy(studies["series"].stopped_by(of_series), by_severity(findings + of_series))
