"""Runs every method that the data allow, and keeps the reason for each one that they do not."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cabalidad.common.errors import CannotEstimate, UsageError
from cabalidad.common.findings import Finding
from cabalidad.common.flaws import Flaw
from cabalidad.common.options import nearest, require_known, with_defaults
from cabalidad.common.tables import SEXES
from cabalidad.common.text import Text, _, joined
from cabalidad.common.usage import recording
from cabalidad.demography.arrays import Mask
from cabalidad.methods.framework.method import Catalogue, Method
from cabalidad.methods.framework.result import Result, no_exhibits
from cabalidad.methods.framework.scope import Case, Scope
from cabalidad.methods.framework.warning_propagation import WarningPropagation
from cabalidad.quality.run import CheckedStudy
from cabalidad.reading.settings import Settings
from cabalidad.study.series import Series, require_valid
from cabalidad.study.stacks import Stack
from cabalidad.study.study import Study

Progress = Callable[[Sequence[Any]], Iterable[Any]]
"""Such a function wraps a list of steps, for instance to draw a bar as they go by."""

UNFIT_DATA = "method_skipped"
CRASHED = "method_failed"


@dataclass(frozen=True)
class MethodRun:
    method: Method[Any, Any]
    options: Mapping[str, Any]
    """The options are given by sex."""
    results: list[Result]
    study: Study

    @cached_property
    def applied(self) -> bool:
        return any(not result.failed.all() for result in self.results)

    @cached_property
    def lacks(self) -> list[Text]:
        """These texts say why there is no estimate at all. There are none if there is one."""
        if self.applied:
            return []
        failures = [remark for result in self.results for remark in result.remarks if remark.kind == "failure"]
        reasons = {remark.text.template: remark.text.at(int(remark.where.argmax())) for remark in reversed(failures)}
        if reasons:
            return list(reversed(reasons.values()))
        missing = [f"{table}.csv" for table in self.method.needs.tables if table not in self.study.tables]
        needs = _("Needs {data}.", data=self.method.needs.description)
        return [needs, _("Missing: {files}.", files=missing)] if missing else [needs]

    def findings(self) -> list[Finding]:
        """A method that the data simply do not allow is listed with what it lacks, and is no finding."""
        allowed = self.applied or any(series.has_errors for result in self.results for series in result.sources)
        found = (finding for result in self.results for finding in result.findings())
        return [finding for finding in found if allowed or finding.check != UNFIT_DATA]


def require_method(name: str, catalogue: Catalogue) -> None:
    if name not in catalogue:
        close = nearest(name, catalogue)
        raise UsageError(_("There is no method {name}. The nearest is {nearest}.", name=name, nearest=close))


def checked_options(settings: Settings, catalogue: Catalogue) -> dict[str, dict[str, Any]]:
    """Gives the options of the methods that study.toml names, by method and sex."""
    for name in settings.methods:
        require_known(name, catalogue, "methods")
    return {name: catalogue[name].options_by_sex(given) for name, given in settings.methods.items()}


def options_in_force(study: Study, catalogue: Catalogue) -> dict[str, dict[str, Any]]:
    """Gives all options by method and sex: those of study.toml, else an archive's, else the defaults."""
    given = checked_options(study.settings, catalogue)
    return {
        name: {
            sex: with_defaults(options, study.method_defaults.get(name, {}).get(sex, {}), f"methods.{name}")
            for sex, options in (given.get(name) or method.options_by_sex({})).items()
        }
        for name, method in catalogue.items()
    }


class Runner:
    """Applies each method once to each case, and is the `RunContext` of them all."""

    def __init__(self, checked: CheckedStudy, catalogue: Catalogue, debug: bool = False, exhibits: bool = True) -> None:
        """Without `exhibits`, the working arrays that worksheets are built from are let go at once."""
        self.study = checked.study
        self.findings = checked.findings
        self.catalogue = catalogue
        self.options: Mapping[str, Mapping[str, Any]] = options_in_force(self.study, catalogue)
        self.crashes: dict[str, Text] = {}
        """Crashes are kept by method, even for one that ran only because another asked for its results."""
        self.cache: dict[Hashable, Any] = {}
        """This keeps what a method finds once for all stacks, such as a standard population."""
        self._debug, self._exhibits = debug, exhibits
        self._propagation = WarningPropagation(checked.findings)
        self._results: dict[tuple[str, Stack, str], list[Result]] = {}

    def run(self, only: Sequence[str] = (), progress: Progress = iter) -> list[MethodRun]:
        for name in only:
            require_method(name, self.catalogue)
        runs = []
        for name in progress([name for name in self.catalogue if not only or name in only]):
            results = [
                result for stack in self.study.stacks for sex in SEXES for result in self.results(name, stack, sex)
            ]
            runs.append(MethodRun(self.catalogue[name], self.options[name], results, self.study))
        return runs

    def results(self, method_id: str, stack: Stack, sex: str) -> list[Result]:
        key = (method_id, stack, sex)
        if key not in self._results:
            method = self.catalogue[method_id]
            with recording():  # a method that asked for these results does not rest on all that is looked at here
                cases = method.needs.cases(Scope(self, method_id, stack, sex))
                self._results[key] = [self._apply(method, case) for case in cases]
        return self._results[key]

    def title(self, method_id: str) -> Text:
        return self.catalogue[method_id].title

    def flawed(self, case: Case, sources: list[Series], flaws: Collection[Flaw]) -> Mask:
        return self._propagation.flawed(case, sources, flaws)

    def _apply(self, method: Method[Any, Any], case: Case) -> Result:
        try:
            require_valid(case.sources)
            # An area without an answer is NaN, and gets its reason below.
            with np.errstate(all="ignore"), recording() as used:
                result = method.estimate(case, self.options[method.id][case.sex])
        except CannotEstimate as error:
            return _without_estimates(case, UNFIT_DATA, error.text)
        except Exception as error:
            if self._debug:
                raise
            reason = _("The method stopped on a fault of the program ({cause}). Please report it.", cause=repr(error))
            self.crashes.setdefault(method.id, joined(method.id, reason, by=": "))
            return _without_estimates(case, CRASHED, reason)
        answered = np.zeros(len(case), bool)
        for estimate in result.estimates:
            answered |= np.isfinite(estimate.values).any(axis=-1)
        result.fail(~answered, "no_estimate", _("The counts are too few, or zero, for the method to give a result."))
        self._propagation.mark(result, used, (*method.sensitive_to, *result.also_sensitive_to))
        if not self._exhibits:
            result.exhibits = no_exhibits
        return result


def _without_estimates(case: Case, check: str, reason: Text) -> Result:
    result = Result(case)
    result.fail(True, check, reason)
    return result
