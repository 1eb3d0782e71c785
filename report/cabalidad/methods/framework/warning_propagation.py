"""Carries the warnings of the data checks, and the doubts of other methods, to the estimates that rest on them."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

import numpy as np

from cabalidad.common.findings import Finding
from cabalidad.common.flaws import Flaw
from cabalidad.common.text import _
from cabalidad.common.usage import Used
from cabalidad.demography.arrays import Mask
from cabalidad.methods.framework.result import UNCONFIRMED, DataWarning, EstimateKeys, Lookup, Result
from cabalidad.methods.framework.scope import Case
from cabalidad.study.series import Series


class WarningPropagation:
    def __init__(self, findings: Iterable[Finding]) -> None:
        self._by_table: dict[str, dict[tuple[object, ...], tuple[Finding, set[str]]]] = {}
        for finding in findings:
            if finding.flaws:
                alike = (finding.check, finding.flaws, finding.sex, finding.period)
                self._by_table.setdefault(finding.table, {}).setdefault(alike, (finding, set()))[1].add(finding.area)

    def mark(self, result: Result, used: Used, sensitive_to: Collection[Flaw]) -> None:
        """`used` is what the method read while it made the result, outside its blocks of `Result.apart`."""
        result.sources = _series_in(result, used)
        self._warn(result, result.sources, sensitive_to, None)
        _inherit(result, used, None)
        for part in result.parts:
            if part.keys:
                sources = [*result.sources, *_series_in(result, part.used)]
                self._warn(result, sources, (*sensitive_to, *part.sensitive_to), part.keys)
                _inherit(result, part.used, part.keys)

    def flawed(self, case: Case, sources: list[Series], flaws: Collection[Flaw]) -> Mask:
        """Tells in which areas of a case a warning has found one of these flaws in one of these series."""
        masks = (warning.where for warning in self._on(case, sources, flaws))
        return np.any([np.zeros(len(case), bool), *masks], axis=0)

    def _warn(self, result: Result, sources: list[Series], flaws: Collection[Flaw], keys: EstimateKeys | None) -> None:
        by_check: dict[str, Mask] = {}
        for warning in self._on(result.case, sources, flaws):
            new = warning.where & ~result.warned_of(warning.finding)
            result.warnings.append(replace(warning, where=new, keys=keys))
            by_check[warning.finding.check] = by_check.get(warning.finding.check, False) | new
        for check, where in sorted(by_check.items()):
            whole = _("The data used have a warning: {check}.", check=check)
            part = _("Some figures rest on data that have a warning: {check}.", check=check)
            result.caution(where, "doubtful_data", part if keys else whole, keys)

    def _on(self, case: Case, sources: list[Series], flaws: Collection[Flaw]) -> Iterator[DataWarning]:
        for table in dict.fromkeys(series.kind.name for series in sources):
            own = [series for series in sources if series.kind.name == table]
            for finding, areas in self._by_table.get(table, {}).values():
                if set(finding.flaws) & set(flaws) and any(_concerns(finding, series, case) for series in own):
                    yield DataWarning(finding, np.array([area in areas for area in case.scope.stack.areas]))


def _inherit(result: Result, used: Used, keys: EstimateKeys | None) -> None:
    """Passes on the doubts of the figures that were read in other results, and the warnings behind them."""
    by_result: dict[Result, Mask] = {}
    for lookup in _lookups_in_others(result, used):
        other = lookup.result
        where = other.is_doubtful(lookup.indicator, lookup.age) & result.borrowed.get(other, True)
        if where.any():
            by_result[other] = by_result.get(other, False) | where
            behind = other.warnings_on(lookup.indicator, lookup.age)
            result.warnings += [replace(warning, where=warning.where & where, keys=keys) for warning in behind]
    for other, where in by_result.items():
        whole = _("It takes a figure from another method, whose result is doubtful: {method}.", method=other.title)
        part = _("Some figures rest on a doubtful result of another method: {method}.", method=other.title)
        if other.method_id == result.method_id:
            where = where & ~result.doubtful
            whole = _("It is made from the results for each sex, and one of those is doubtful.")
            part = _("Some figures are made from those of each sex, and one of those is doubtful.")
        result.caution(where, "doubtful_input", part if keys else whole, keys)
    _inherit_unconfirmed(result, used, keys)


def _inherit_unconfirmed(result: Result, used: Used, keys: EstimateKeys | None) -> None:
    """Passes on that a figure read in another result rests on unconfirmed coefficients."""
    by_result: dict[tuple[Result, bool], Mask] = {}
    for lookup in _lookups_in_others(result, used):
        other = lookup.result
        if (where := other.is_unconfirmed(lookup.indicator) & result.borrowed.get(other, True)).any():
            key = other, _is_date(lookup.indicator)
            by_result[key] = by_result.get(key, False) | where
    own = [estimate.indicator for estimate in result.estimates] if keys is None else [name for name, _age in keys]
    for (other, date), where in by_result.items():
        # A date that is taken from another result dates a figure, and does not enter into its value.
        indicators = {name for name in own if _is_date(name) or not date}
        of_date = _("The date taken from “{method}” rests on unconfirmed coefficients.", method=other.title)
        of_value = _("The figure taken from “{method}” rests on unconfirmed coefficients.", method=other.title)
        if indicators:
            result.note(where, UNCONFIRMED, of_date if date else of_value, indicators)


def _is_date(indicator: str) -> bool:
    return indicator.endswith("reference_date")


def _lookups_in_others(result: Result, used: Used) -> list[Lookup]:
    return [lookup for lookup in used if isinstance(lookup, Lookup) and lookup.result.case is not result.case]


def _series_in(result: Result, used: Used) -> list[Series]:
    """Lists the case's own series, then the others that were read, but not the regrouped copies of either."""
    stack = result.case.scope.stack
    read = [
        series for series in used if isinstance(series, Series) and series in stack.series(series.kind.name, series.sex)
    ]
    return list(dict.fromkeys([*result.case.sources, *read]))


def _concerns(finding: Finding, series: Series, case: Case) -> bool:
    """A finding about a pair of censuses has their interval as its period, and so concerns only that case."""
    sexes = ("", series.sex, *(part.sex for part in series.added_from))
    return finding.sex in sexes and finding.period in ("", series.period.label, case.period.label)
