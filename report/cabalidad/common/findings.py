"""A finding: something checked, repaired or assumed, as one row of data."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Literal

from cabalidad.common.flaws import FLAWS, GRAVEST, Flaw
from cabalidad.common.text import Text, _, joined

Severity = Literal["error", "warning", "note"]
SEVERITIES: dict[Severity, Text] = {"error": _("Error"), "warning": _("Warning"), "note": _("Note")}


@dataclass(frozen=True, slots=True)
class Finding:
    """Something that was checked, repaired or assumed.

    An error stops the methods that need its series. An empty `sex` or `period` then stands for all of them.
    """

    severity: Severity
    check: str
    seen: Text
    why: Text | None = None
    advice: Text | None = None
    table: str = ""
    area: str = ""
    sex: str = ""
    period: str = ""
    age: str = ""
    value: str = ""
    file: str = ""
    row: int | None = None
    method: str = ""
    flaws: tuple[Flaw, ...] = ()
    """The methods that are sensitive to any of these give `doubtful` estimates from this series."""
    remedy: Text | None = None
    """What the program did about the problem."""
    lines: tuple[str, ...] = ()
    """The lines of study.toml that the advice offers for the file or sheet. Each is one way to settle the matter."""

    @property
    def message(self) -> Text:
        return joined(f"[{self.method}]" if self.method else None, self.seen, self.explanation)

    @property
    def explanation(self) -> Text | None:
        """The text that says why the finding matters, what was done, which estimates it affects, and what to do."""
        parts = (self.why, self.remedy, self.affects, self.advice)
        return joined(*parts) if any(parts) else None

    @property
    def affects(self) -> Text | None:
        return estimates_affected(self.flaws) if self.flaws else None

    @property
    def place(self) -> Text | None:
        if self.file and self.row is not None:
            return _("{file}, row {row}", file=self.file, row=self.row)
        return joined(self.file) if self.file else None


@cache
def estimates_affected(flaws: tuple[Flaw, ...]) -> Text:
    if set(flaws) & set(GRAVEST):
        return _("Estimates made from these data are marked as doubtful.")
    return _(
        "Estimates made from these data are marked as doubtful where the method is sensitive to {flaws}.",
        flaws=[FLAWS[flaw] for flaw in flaws],
    )


def by_severity(findings: Iterable[Finding]) -> list[Finding]:
    """Sorts findings with errors first and notes last, and otherwise keeps their order."""
    rank = {severity: position for position, severity in enumerate(SEVERITIES)}
    return sorted(findings, key=lambda finding: rank[finding.severity])


def fold(findings: Iterable[Finding]) -> list[list[Finding]]:
    """Groups the findings that say the same of different rows, areas, sexes or periods.

    The first of a group stands for it, so those that cast most doubt come first.
    """
    groups: dict[tuple[str, ...], list[Finding]] = {}
    for finding in by_severity(findings):
        key = (finding.severity, finding.check, finding.table, finding.method, finding.seen.template)
        groups.setdefault(key, []).append(finding)
    return [sorted(group, key=lambda finding: -len(finding.flaws)) for group in groups.values()]


def has_errors(findings: Iterable[Finding]) -> bool:
    return any(finding.severity == "error" for finding in findings)
