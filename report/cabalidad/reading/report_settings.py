"""The [report] section of study.toml."""

from pathlib import PurePosixPath, PureWindowsPath
from typing import Literal

from pydantic import field_validator

from cabalidad.common.errors import UsageError
from cabalidad.common.options import Options
from cabalidad.common.text import _


class ReportSettings(Options):
    paper: Literal["a4", "letter"] = "a4"
    worksheets: Literal["selection", "all", "none"] = "selection"
    """Which of them the annex prints. The workbook does not depend on it."""
    logo: str = ""
    css: str = ""
    template: str = ""

    @field_validator("logo", "css", "template")
    @classmethod
    def _within_the_study(cls, name: str) -> str:
        path = PureWindowsPath(name)
        if path.anchor or ".." in path.parts:
            raise UsageError(_("It must name a file inside the study's folder."))
        return str(PurePosixPath(*path.parts)) if name else ""

    @property
    def attachments(self) -> list[str]:
        """Gives the study's files that the report needs, as paths within the study."""
        return [name for name in (self.logo, self.css, self.template) if name]
