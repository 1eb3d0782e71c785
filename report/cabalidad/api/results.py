"""What `analyse` gives back."""

from functools import cached_property
from typing import TYPE_CHECKING
from warnings import warn

import pandas as pd

from cabalidad.api import frames
from cabalidad.common.errors import UsageError
from cabalidad.common.language import Language
from cabalidad.common.options import nearest
from cabalidad.common.tables import SEXES
from cabalidad.common.text import _, joined
from cabalidad.methods.framework.exhibits import Worksheet
from cabalidad.methods.framework.runner import MethodRun, require_method
from cabalidad.publishing.report_context import FEW_AREAS, AreaResult, ReportContext, cases
from cabalidad.publishing.tables import findings_table
from cabalidad.publishing.verdict_lines import verdict_lines
from cabalidad.publishing.wording import count_findings
from cabalidad.synthesis.analysis import Analysis, catalogue

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Results:
    """Everything that `analyse` found. Each table is built when it is first asked for."""

    def __init__(self, analysis: Analysis, translate: Language) -> None:
        self._analysis = analysis
        self._translate = translate
        self._context = ReportContext(analysis)

    @cached_property
    def estimates(self) -> pd.DataFrame:
        """A row for each estimate, with the columns of `estimates.csv`."""
        return frames.with_plain_labels(self._analysis.estimates)

    @cached_property
    def findings(self) -> pd.DataFrame:
        """The findings of the checks and of the methods, with the columns of `findings.csv` and also `method`.

        The `method` is empty for a finding about the data. These rows tell why an estimate is doubtful or missing.
        """
        findings = self._analysis.findings
        methods = pd.Series([finding.method for finding in findings], dtype="str")
        return findings_table(findings, self._translate).assign(method=methods)

    @cached_property
    def not_applied(self) -> pd.DataFrame:
        """A row for each method that gave no estimate, with the columns `method`, `title` and `reason`."""
        return frames.not_applied_frame(self._analysis.runs, self._translate)

    @cached_property
    def verdict(self) -> str:
        """The latest verdict on the registration of adult deaths, in words. It is empty unless `recommended` ran."""
        return "\n".join(map(self._translate, verdict_lines(self._analysis)))

    @cached_property
    def verdicts(self) -> pd.DataFrame:
        """A row for the verdict on each `area`, `sex` and `period`.

        The `verdict` is `complete`, `incomplete` or `not_measurable`. The `completeness` is per 1, and `lower` and
        `upper` are the ends of its 90% interval. Where it is not measurable they are NaN, and `obstacle` names the
        reason. The `message` says it all in words.
        """
        return frames.verdicts_frame(self._analysis.verdicts, self._translate)

    @cached_property
    def life_tables(self) -> pd.DataFrame:
        """A row for each `area`, `sex`, `period`, `method` and `age`, which is the exact age that starts `age_group`.

        The columns are `mx`, `qx`, `lx`, `dx`, `Lx`, `Tx`, `ex` and `status`, with a radix of 1. The method
        `life_table` gives the tables of the deaths as registered, and `recommended` gives the corrected ones.
        """
        return frames.life_tables_frame(self._analysis.estimates)

    def worksheets(self, method: str, *, area: str | None = None, sex: str | None = None) -> dict[str, pd.DataFrame]:
        """Gives the worksheets of a method, as the workbook has them.

        Parameters
        ----------
        method : str
            The id of a method that was applied.
        area : str, optional
            By default it is the whole, if the study has one, or else every area of a study with at most five.
        sex : {"female", "male", "both"}, optional
            By default it is each that has a result.

        Returns
        -------
        dict of str to pandas.DataFrame
            The worksheets, by their titles, which name the sex and the period. Each has its totals and its note in
            `attrs`.
        """
        translate, context = self._translate, self._context
        titles, sheets = [], []
        for shown in self._cases(self._run(method), area, sex):
            for worksheet in context.exhibits(shown, Worksheet):
                titles.append(translate(joined(worksheet.title, context.name(shown), by=". ")))
                sheets.append(frames.columns_frame(worksheet.columns, translate))
                sheets[-1].attrs["note"] = translate(worksheet.note)
        self._warn_of_fault(method)
        return dict(zip(frames.numbered(titles), sheets, strict=True))

    def figures(self, method: str, *, area: str | None = None, sex: str | None = None) -> dict[str, "Figure"]:
        """Draws the graphs of a method, with a panel for each area, sex and period.

        Parameters
        ----------
        method : str
            The id of a method that was applied.
        area : str, optional
            By default it is the whole, if the study has one, or else every area of a study with at most five.
        sex : {"female", "male", "both"}, optional
            By default it is each that has a result.

        Returns
        -------
        dict of str to matplotlib.figure.Figure
            New figures, by their titles. They are not known to pyplot, so they need no closing.
        """
        from cabalidad.publishing.plots import plot_of
        from cabalidad.publishing.technical.methods import figures_of

        run = self._run(method)
        figures = list(figures_of(self._context, run, self._cases(run, area, sex)))
        self._warn_of_fault(method)
        titles = frames.numbered(self._translate(figure.title) for figure in figures)
        return {title: plot_of(figure, self._translate) for title, figure in zip(titles, figures, strict=True)}

    def __repr__(self) -> str:
        lines = [self._translate(self._context.title), self.verdict, self._counts()]
        return "\n".join(filter(None, lines))

    def _repr_html_(self) -> str:
        from cabalidad.api.notebook import overview

        return overview(self._context, self._counts(), self._translate)

    def _counts(self) -> str:
        analysis = self._analysis
        counts = _(
            "Methods applied: {applied} of {count}. The checks of the data found {findings}.",
            applied=len(analysis.applied),
            count=len(analysis.runs),
            findings=count_findings(analysis.data_findings),
        )
        return self._translate(counts)

    def _run(self, method: str) -> MethodRun:
        require_method(method, catalogue())
        run = next((run for run in self._analysis.runs if run.method.id == method), None)
        if run is None or not run.applied:
            why = run.lacks if run else [_("It was not among the methods asked for.")]
            raise UsageError(joined(_("{method} was not applied.", method=method), *why))
        return run

    def _cases(self, run: MethodRun, area: str | None, sex: str | None) -> list[AreaResult]:
        study = self._analysis.study
        if sex is not None and sex not in SEXES:
            raise ValueError(f"sex must be one of {', '.join(SEXES)}, not {sex!r}")
        if area is not None and area not in study.areas:
            raise UsageError(
                _("There is no area {name}. The nearest is {nearest}.", name=area, nearest=nearest(area, study.areas))
            )
        areas = [area] if area is not None else [study.whole] if study.whole else study.areas
        if len(areas) > FEW_AREAS:
            raise UsageError(_("The study has {count:,.0f} areas. Name one with the argument area.", count=len(areas)))
        return [shown for shown in cases(run, areas) if sex in (None, shown.sex)]

    def _warn_of_fault(self, method: str) -> None:
        if fault := self._context.crashes.get(method):
            warn(self._translate(fault), stacklevel=3)
