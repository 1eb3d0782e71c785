"""Carries the warnings of the data checks over to the estimates that they affect."""

from collections.abc import Iterable

import numpy as np

from cabalidad.common.findings import Finding
from cabalidad.common.text import _
from cabalidad.methods.framework.result import Result
from cabalidad.study.series import Series


class Doubts:
    def __init__(self, findings: Iterable[Finding]) -> None:
        self._areas: dict[tuple[str, str], dict[tuple[str, str, str], set[str]]] = {}
        for finding in findings:
            for target in finding.doubts:
                places = self._areas.setdefault((target, finding.table), {})
                places.setdefault((finding.check, finding.sex, finding.period), set()).add(finding.area)

    def mark(self, result: Result, topic: str) -> None:
        areas_by_check: dict[str, set[str]] = {}
        for series in result.sources:
            for target in (topic, result.method_id):
                for (check, sex, period), areas in self._areas.get((target, series.kind.name), {}).items():
                    if _same_sex(series, sex) and period in ("", series.period.label, result.case.period.label):
                        areas_by_check.setdefault(check, set()).update(areas)
        for check, areas in sorted(areas_by_check.items()):
            where = np.array([area in areas for area in result.areas])
            result.caution(where, "doubtful_data", _("The data that it uses have a warning: {check}.", check=check))


def _same_sex(series: Series, sex: str) -> bool:
    return sex in ("", series.sex) or any(sex == each.sex for each in series.added_from)
