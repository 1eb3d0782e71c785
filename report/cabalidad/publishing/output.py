"""Writes the output folder."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from cabalidad.common.language import Language
from cabalidad.publishing.branding import Branding, branding_of
from cabalidad.publishing.destination import PAGE, PDF, TECHNICAL, WORD, WORKBOOK, Destination
from cabalidad.publishing.document import Figure
from cabalidad.publishing.manifest import MANIFEST, manifest_of
from cabalidad.publishing.outcome import Outcome, combined
from cabalidad.publishing.paper.outline import paper
from cabalidad.publishing.press import NO_PRESS, Press, printing_job
from cabalidad.publishing.report_context import ReportContext
from cabalidad.publishing.tables import findings_table, write_csv
from cabalidad.publishing.technical.outline import outline
from cabalidad.publishing.workbook import write_workbook
from cabalidad.synthesis.analysis import Analysis

AREAS_FOLDER = "by-area"
_FIGURES = "figures"


@dataclass(frozen=True)
class Extras:
    """The outputs that are written only when asked for."""

    full: bool = False
    """Whether the technical report is appended to the PDF."""
    word: bool = False
    """Whether the paper is also written as a Word document."""


NO_EXTRAS = Extras()


@dataclass(frozen=True)
class Published:
    report: Path
    """The PDF, or the HTML if no PDF could be made."""
    outcome: Outcome


def publish(
    analysis: Analysis,
    out: Destination,
    translate: Language,
    by_area: Callable[[Path], Outcome] | None = None,
    extras: Extras = NO_EXTRAS,
    press: Press = NO_PRESS,
) -> Published:
    """Writes every output and the manifest.

    `by_area` writes the report of each area into the folder that it is given.
    """
    with out.staged() as folder:
        outcome = write_outputs(analysis, folder, translate, extras, press)
        if by_area:
            outcome = combined([outcome, by_area(folder / AREAS_FOLDER)])
        (folder / MANIFEST).write_bytes(
            manifest_of(analysis.study, translate.code, folder, outcome.machine_fonts, outcome.text_libraries)
        )
        report = PDF if (folder / PDF).exists() else PAGE
    return Published(out.folder / report, outcome)


def write_outputs(
    analysis: Analysis, folder: Path, translate: Language, extras: Extras = NO_EXTRAS, press: Press = NO_PRESS
) -> Outcome:
    """Writes every output but the manifest into an empty folder."""
    branding = branding_of(analysis.study)
    context = ReportContext(analysis)
    document = paper(context)
    job = partial(printing_job, document, branding, translate.code)
    if extras.full:
        wait = press.start(partial(job, _write_technical(context, branding, folder, translate, as_appendix=True)))
    else:
        wait = press.start(job)
        _write_technical(context, branding, folder, translate)
    _write_data(context, folder, translate)
    if extras.word:
        from cabalidad.publishing.word.document import render_word

        (folder / WORD).write_bytes(render_word(document, branding, translate))
    printed = wait()
    (folder / PAGE).write_bytes(printed.page.encode())
    _write_figures(printed.drawings, folder / _FIGURES)
    if printed.pdf:
        (folder / PDF).write_bytes(printed.pdf)
    return combined([Outcome(crashes=(*analysis.crashes, *context.crashes.values())), printed.outcome])


def _write_technical(
    context: ReportContext, branding: Branding, folder: Path, translate: Language, as_appendix: bool = False
) -> str:
    """Writes the technical report, and returns the HTML to append to the paper if `as_appendix` asks for it."""
    # Imported here so that the press has its job before this process has loaded matplotlib.
    from cabalidad.publishing.html import render_appendix, render_html
    from cabalidad.publishing.printing import drawings_of

    technical = outline(context)
    drawings = drawings_of(technical, translate)
    (folder / TECHNICAL).write_bytes(render_html(technical, drawings, branding, translate).encode())
    _write_figures(drawings, folder / _FIGURES / "technical")
    return render_appendix(technical, drawings, translate) if as_appendix else ""


def _write_data(context: ReportContext, folder: Path, translate: Language) -> None:
    write_workbook(context, folder / WORKBOOK, translate)
    for name, table in (
        ("estimates", context.analysis.estimates_in_parts()),
        ("findings", findings_table(context.analysis.findings, translate)),
    ):
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            write_csv(table, file)


def _write_figures(drawings: Mapping[Figure, str], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for position, (figure, svg) in enumerate(drawings.items(), start=1):
        (folder / f"{position:02}-{figure.name}.svg").write_bytes(svg.encode())
