"""Writes the output folder."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from cabalidad.common.language import Language
from cabalidad.publishing.branding import branding_of
from cabalidad.publishing.charts import draw_figure
from cabalidad.publishing.destination import PAGE, PDF, TECHNICAL, Destination
from cabalidad.publishing.document import Document, Figure, Section, Table
from cabalidad.publishing.first_page import room_for_figure
from cabalidad.publishing.html import render_appendix, render_html
from cabalidad.publishing.manifest import MANIFEST, manifest_of
from cabalidad.publishing.material import Material
from cabalidad.publishing.outcome import Outcome, combined
from cabalidad.publishing.outline import outline
from cabalidad.publishing.pdf import render_pdf
from cabalidad.publishing.tables import findings_table, write_csv
from cabalidad.publishing.workbook import write_workbook
from cabalidad.synthesis.analysis import Analysis

AREAS_FOLDER = "by-area"


@dataclass(frozen=True)
class Extras:
    """What is written only when asked for."""

    full: bool = False
    """The technical report, appended to the PDF."""


NO_EXTRAS = Extras()


@dataclass(frozen=True)
class Published:
    report: Path
    """The PDF, or the HTML if no PDF could be made."""
    outcome: Outcome


def paper(material: Material) -> Document:
    """Until the paper has an outline of its own: the technical report, with fewer blocks in each subsection."""
    document = outline(material)
    for section in list(document.blocks()):
        if isinstance(section, Section) and section is not document.summary and isinstance(section.blocks, list):
            if section in document.annexes:
                section.blocks[:] = [replace(each, blocks=[]) for each in section.blocks if isinstance(each, Section)]
            elif section not in document.chapters:
                section.blocks[1:] = [each for each in section.blocks if isinstance(each, Figure | Table)][:1]
    return replace(document, kind="paper", subject="")


def publish(
    analysis: Analysis,
    out: Destination,
    say: Language,
    by_area: Callable[[Path], Outcome] | None = None,
    extras: Extras = NO_EXTRAS,
) -> Published:
    """`by_area` writes the report of each area into the folder that it is given."""
    with out.staged() as folder:
        outcome = write_outputs(analysis, folder, say, extras)
        if by_area:
            outcome = combined([outcome, by_area(folder / AREAS_FOLDER)])
        (folder / MANIFEST).write_bytes(manifest_of(analysis.study, say.code, folder, outcome.machine_fonts))
        report = PDF if (folder / PDF).exists() else PAGE
    return Published(out.folder / report, outcome)


def write_outputs(analysis: Analysis, folder: Path, say: Language, extras: Extras = NO_EXTRAS) -> Outcome:
    """Writes every output but the manifest into an empty folder."""
    branding = branding_of(analysis.study)
    material = Material(analysis)
    document, technical = paper(material), outline(material)
    room = dict.fromkeys(document.summary.blocks, room_for_figure(document, branding, say))
    drawings = {each: draw_figure(each, say, room.get(each)) for each in document.blocks() if isinstance(each, Figure)}
    html = render_html(document, drawings, branding, say)
    (folder / PAGE).write_bytes(html.encode())
    _write_figures(drawings, folder / "figures")
    all_drawings = {each: draw_figure(each, say) for each in technical.blocks() if isinstance(each, Figure)}
    (folder / TECHNICAL).write_bytes(render_html(technical, all_drawings, branding, say).encode())
    _write_figures(all_drawings, folder / "figures" / "technical")
    write_workbook(material, folder / "workbook.xlsx", say)
    for name, table in (
        ("estimates", analysis.estimates_in_parts()),
        ("findings", findings_table(analysis.findings, say)),
    ):
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            write_csv(table, file)
    if extras.full:
        html = render_html(document, drawings, branding, say, render_appendix(technical, all_drawings, say))
    pdf, printing = render_pdf(html)
    if pdf:
        (folder / PDF).write_bytes(pdf)
    return combined([Outcome(crashes=(*analysis.crashes, *material.faults.values())), printing])


def _write_figures(drawings: Mapping[Figure, str], folder: Path) -> None:
    folder.mkdir()
    for position, (figure, svg) in enumerate(drawings.items(), start=1):
        (folder / f"{position:02}-{figure.name}.svg").write_bytes(svg.encode())
