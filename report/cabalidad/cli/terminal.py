"""How results and findings look in a terminal."""

import os
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

import numpy as np
import typer

from cabalidad.cli.invocation import Format
from cabalidad.common.findings import SEVERITIES, Finding, fold
from cabalidad.common.language import Language
from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import _, joined, ngettext
from cabalidad.methods.framework.runner import CRASHED, Progress
from cabalidad.publishing.reading_page import summary_of
from cabalidad.publishing.records_summary import summary_of_records
from cabalidad.publishing.tables import Parts, write_csv, write_json
from cabalidad.publishing.verdict_lines import verdict_lines
from cabalidad.publishing.wording import DOUBT_MARK, count_findings, formatted_value, printable, where_found
from cabalidad.reading.account import TableAccount
from cabalidad.reading.records.result import RecordsAccount
from cabalidad.synthesis.analysis import Analysis
from cabalidad.synthesis.comparison import headline_estimates

_MOST_ERRORS_OF_A_KIND = 5
_MOST_FILES_IN_FULL = 3
_COLOURS = {"error": "red", "warning": "yellow", "note": None}


def wrapped(text: str, indent: int = 0) -> str:
    width = min(shutil.get_terminal_size().columns, 120)
    margin = " " * indent
    return textwrap.fill(
        printable(text), width, initial_indent=margin, subsequent_indent=margin, break_on_hyphens=False
    )


def progress_bar(description: str) -> Progress:
    def show(steps: Sequence[Any]) -> Iterable[Any]:
        if not sys.stderr.isatty():
            return steps
        from rich.console import Console
        from rich.progress import track

        return track(steps, description, console=Console(stderr=True), transient=True)

    return show


def print_data(table: Parts, output_format: Format) -> None:
    (write_csv if output_format is Format.csv else write_json)(table, sys.stdout)


def print_findings(findings: Sequence[Finding], translate: Language) -> None:
    _print_groups(findings, translate, sys.stdout)
    print(translate(count_findings(findings)))
    if any(len(group) > 1 and not _shown_apart(group) for group in fold(findings)):
        print(wrapped(translate(_("Findings of one kind are shown once. For all of them, add --format csv."))))


def print_summaries(
    tables: Sequence[TableAccount], translate: Language, records: Sequence[RecordsAccount] = ()
) -> None:
    of_records = [summary_of_records(own, with_columns=len(records) <= _MOST_FILES_IN_FULL) for own in records]
    for summary in [*of_records, *map(summary_of, tables)]:
        print("\n" + wrapped(translate(summary.title)))
        width = max(len(translate(name)) for name, _fact in summary.facts)
        for name, fact in summary.facts:
            print(wrapped(f"{translate(name).ljust(width)}  {translate(fact)}", 2))
    print()


def tell_outcome(analysis: Analysis, translate: Language, asked: Sequence[str] = ()) -> None:
    """Prints errors and warnings on standard error, with one line for all those of the methods not `asked` for."""
    in_full = list(analysis.data_findings)
    cautioned = 0
    for run in analysis.runs:
        checks = {remark.check for result in run.results for remark in result.remarks if remark.kind != "note"}
        if run.method.id in asked or CRASHED in checks:
            in_full += [finding for finding in run.findings() if run.method.id in asked or finding.check == CRASHED]
        if run.method.id not in asked and run.applied and checks - {CRASHED}:
            cautioned += 1
    _print_groups([finding for finding in in_full if finding.severity != "note"], translate, sys.stderr)
    if cautioned:
        line = ngettext(
            "{count} method has cautions: read them in technical.html, or with cabalidad estimate STUDY --method ID.",
            "{count} methods have cautions: read them in technical.html, or with cabalidad estimate STUDY --method ID.",
            cautioned,
        )
        print(wrapped(translate(line)), file=sys.stderr)


def print_headlines(analysis: Analysis, translate: Language) -> None:
    estimates = headline_estimates(analysis.applied)
    rows: dict[tuple[str, str, str, str], dict[str, str]] = {}
    intervals: dict[tuple[str, str, str, str], dict[str, str]] = {}
    for estimate in estimates:
        key = (estimate.area, estimate.method.id, estimate.period.short, translate(estimate.headline.label))
        value = translate(formatted_value(estimate.headline, estimate.value))
        rows.setdefault(key, {})[estimate.sex] = value + (DOUBT_MARK if estimate.doubtful else " ")
        if np.isfinite(estimate.lower):
            ends = joined(
                *(formatted_value(estimate.headline, end) for end in (estimate.lower, estimate.upper)), by="–"
            )
            intervals.setdefault(key, {})[estimate.sex] = translate(ends) + " "
    sexes = [sex for sex in SEX_NAMES if any(sex in row for row in rows.values())]
    heads = [_("Area"), _("Method"), _("Period"), _("Indicator"), *(SEX_NAMES[sex] for sex in sexes)]
    lines, interval = [[translate(head) for head in heads]], "  " + translate(_("90% interval"))
    for key, row in rows.items():
        lines.append([*key, *(row.get(sex, "") for sex in sexes)])
        if key in intervals:
            lines.append(["", "", "", interval, *(intervals[key].get(sex, "") for sex in sexes)])
    first = 0 if any(key[0] for key in rows) else 1
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines if rows else ():
        cells = [cell.ljust(widths[at]) if at < 4 else cell.rjust(widths[at]) for at, cell in enumerate(line)]
        print(printable("  ".join(cells[first:]).rstrip()).replace("\n", " "))
    print_verdicts(analysis, translate)
    if analysis.applied:
        print(
            translate(
                _(
                    "Main figures only; † marks a doubtful one. For all {count:,.0f}, add --format csv.",
                    count=_estimate_count(analysis),
                )
            )
        )


def print_verdicts(analysis: Analysis, translate: Language, file: TextIO | None = None) -> None:
    for line in verdict_lines(analysis):
        print(wrapped(translate(line)), file=file)


def _estimate_count(analysis: Analysis) -> int:
    results = (result for run in analysis.runs for result in run.results)
    return sum(
        int(np.isfinite(estimate.values[~result.failed]).sum()) for result in results for estimate in result.estimates
    )


def _print_groups(findings: Sequence[Finding], translate: Language, file: TextIO) -> None:
    """Prints findings with one heading, and one explanation, for all that a check found."""
    by_check: dict[tuple[str, str, str, str], list[list[Finding]]] = {}
    for group in fold(findings):
        first = group[0]
        by_check.setdefault((first.severity, first.check, first.method, translate(first.explanation)), []).append(group)
    for (_severity, check, method, explanation), groups in by_check.items():
        first = groups[0][0]
        areas = len({finding.area for group in groups for finding in group})
        extent = _("in {count:,.0f} areas", count=areas) if areas > 1 else None
        heading = translate(joined(SEVERITIES[first.severity], f"[{check}]", method, extent))
        typer.secho(
            heading, file, fg=_COLOURS[first.severity], bold=True, color=False if os.environ.get("NO_COLOR") else None
        )
        for group in groups:
            for together in [[finding] for finding in group] if _shown_apart(group) else [group]:
                place = where_found(together)
                print(
                    wrapped(translate(joined(place if place.values else None, together[0].seen, by=" — ")), 2),
                    file=file,
                )
        if explanation:
            print(wrapped(explanation, 4), end="\n\n", file=file)


def _shown_apart(group: Sequence[Finding]) -> bool:
    """Tells whether to show each finding with its row. Errors are mended one by one, so a few of a kind are."""
    return group[0].severity == "error" and len(group) <= _MOST_ERRORS_OF_A_KIND
