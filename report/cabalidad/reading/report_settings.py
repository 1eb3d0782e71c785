"""The [report] section of study.toml."""

from typing import Literal

from cabalidad.common.options import Options


class ReportSettings(Options):
    paper: Literal["a4", "letter"] = "a4"
    logo: str = ""
    css: str = ""
    template: str = ""

    @property
    def attachments(self) -> list[str]:
        """The study's files that the report needs, as paths within the study."""
        return [name for name in (self.logo, self.css, self.template) if name]
