"""The work behind both the Python functions and the commands. The functions add warnings, and the commands print."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from cabalidad.common.errors import UsageError
from cabalidad.common.findings import Finding
from cabalidad.common.language import Language
from cabalidad.common.text import Text, _
from cabalidad.methods.framework.runner import Progress
from cabalidad.quality.run import check_study
from cabalidad.reading.records.result import RecordsProgress
from cabalidad.study.study import Study
from cabalidad.synthesis.analysis import Analysis, analyse

# Checking and estimating should not wait for the modules that write reports and archives.
if TYPE_CHECKING:
    from cabalidad.archiving.verifying import Verification
    from cabalidad.archiving.writing import Archived
    from cabalidad.publishing.output import Extras, Published
    from cabalidad.publishing.press import Press

_ESTIMATING = _("Estimating")


def _without_progress(_description: Text) -> Progress:
    return iter


@dataclass(frozen=True)
class Operations:
    debug: bool = False
    """Whether a fault of the program is raised instead of becoming a finding."""
    progress: Callable[[Text], Progress] = _without_progress
    """Gives the progress bar for a step, from its description."""

    def check(self, study: Study) -> list[Finding]:
        return check_study(study).findings

    def analyse(self, study: Study, methods: Sequence[str] = (), *, exhibits: bool = True) -> Analysis:
        return analyse(study, methods, self.debug, self.progress(_ESTIMATING), exhibits)

    def report(
        self,
        study: Study,
        out: Path,
        translate: Language,
        press: "Press",
        extras: "Extras",
        *,
        by_area: bool,
        jobs: int | None,
    ) -> tuple[Analysis, "Published"]:
        from cabalidad.publishing.destination import Destination
        from cabalidad.publishing.output import publish

        destination = Destination(out, study, extras.word)
        analysis = self.analyse(study)
        area_writer = None
        if by_area:
            from cabalidad.publishing.by_area import write_areas

            progress = self.progress(_("Writing each area"))
            area_writer = partial(
                write_areas, study, lang=translate.code, jobs=jobs, progress=progress, debug=self.debug, extras=extras
            )
        return analysis, publish(analysis, destination, translate, area_writer, extras, press)

    def archive(self, study: Study, out: Path, translate: Language) -> "Archived":
        from cabalidad.archiving.writing import write_archive

        if out.suffix.lower() != ".zip" or out.is_dir():
            raise UsageError(_("The archive must be a file whose name ends in .zip."))
        return write_archive(study, out, translate, self.debug, self.progress(_ESTIMATING))

    def verify(
        self, archive: Path, records: Path | None = None, records_progress: RecordsProgress | None = None
    ) -> "Verification":
        from cabalidad.archiving.verifying import verify_archive

        return verify_archive(archive, self.debug, self.progress(_ESTIMATING), records, records_progress)
