"""Everything that is known about a study once it has been checked and estimated."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import pandas as pd

from cabalidad import methods, synthesis
from cabalidad.common.findings import Finding, by_severity
from cabalidad.common.text import Text, _, joined
from cabalidad.methods.framework.discovery import MethodsIn
from cabalidad.methods.framework.method import Catalogue
from cabalidad.methods.framework.runner import MethodRun, Progress, Runner
from cabalidad.quality.run import check_study
from cabalidad.study.study import Study
from cabalidad.synthesis.estimates import Estimates
from cabalidad.synthesis.verdict import Verdict


@cache
def catalogue() -> Catalogue:
    return MethodsIn([methods, synthesis])


@dataclass(frozen=True, eq=False)
class Analysis:
    study: Study
    data_findings: list[Finding]
    runs: list[MethodRun]
    crashes: tuple[Text, ...] = ()
    """There is one message for each method that stopped on a fault of the program."""

    @property
    def applied(self) -> list[MethodRun]:
        return [run for run in self.runs if run.applied]

    @cached_property
    def findings(self) -> list[Finding]:
        """These are the findings about the data, those of the methods, and the verdicts."""
        of_methods = (finding for run in self.runs for finding in run.findings())
        return by_severity([*self.data_findings, *of_methods, *(verdict.as_finding() for verdict in self.verdicts)])

    @cached_property
    def verdicts(self) -> list[Verdict]:
        """These judge the registration of adult deaths, by area, period and sex.

        There are none unless `recommended` ran.
        """
        from cabalidad.synthesis.recommended.recommendation import verdicts_of  # `check` should not wait for it

        return [verdict for run in self.runs if run.method.topic == "synthesis" for verdict in verdicts_of(run)]

    @cached_property
    def estimates(self) -> pd.DataFrame:
        return self._estimates.whole()

    def reasons_not_applied(self) -> list[Text]:
        """Says why each method that was run gave no estimate."""
        lacking = (run for run in self.runs if not run.applied)
        return [joined(_("{method} was not applied.", method=run.method.id), *run.lacks) for run in lacking]

    def estimates_in_parts(self) -> Iterator[pd.DataFrame]:
        """Yields the table of estimates in parts, without holding all of it in memory."""
        return self._estimates.in_parts()

    @cached_property
    def _estimates(self) -> Estimates:
        return Estimates([result for run in self.runs for result in run.results], self.study.areas)


def analyse(
    study: Study, only: Sequence[str] = (), debug: bool = False, progress: Progress = iter, exhibits: bool = True
) -> Analysis:
    """With `debug`, an exception inside a method is raised instead of becoming a finding."""
    checked = check_study(study)
    runner = Runner(checked, catalogue(), debug, exhibits)
    runs = runner.run(only, progress)
    return Analysis(checked.study, checked.findings, runs, tuple(runner.crashes.values()))
