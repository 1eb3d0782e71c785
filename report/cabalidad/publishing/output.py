"""Writes the output folder."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from cabalidad.common.language import Language
from cabalidad.publishing.branding import branding_of
from cabalidad.publishing.charts import draw_figure
from cabalidad.publishing.destination import Destination
from cabalidad.publishing.document import Figure
from cabalidad.publishing.first_page import room_for_figure
from cabalidad.publishing.html import render_html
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
class Published:
    report: Path
    """The PDF, or the HTML if no PDF could be made."""
    outcome: Outcome


def publish(
    analysis: Analysis, out: Destination, say: Language, by_area: Callable[[Path], Outcome] | None = None
) -> Published:
    """`by_area` writes the report of each area into the folder that it is given."""
    with out.staged() as folder:
        outcome = write_outputs(analysis, folder, say)
        if by_area:
            outcome = combined([outcome, by_area(folder / AREAS_FOLDER)])
        (folder / MANIFEST).write_bytes(manifest_of(analysis.study, say.code, folder, outcome.machine_fonts))
        report = "report.pdf" if (folder / "report.pdf").exists() else "report.html"
    return Published(out.folder / report, outcome)


def write_outputs(analysis: Analysis, folder: Path, say: Language) -> Outcome:
    """Writes every output but the manifest into an empty folder."""
    branding = branding_of(analysis.study)
    material = Material(analysis)
    document = outline(material)
    room = dict.fromkeys(document.summary.blocks, room_for_figure(document, branding, say))
    drawings = {each: draw_figure(each, say, room.get(each)) for each in document.blocks() if isinstance(each, Figure)}
    html = render_html(document, drawings, branding, say)
    (folder / "report.html").write_bytes(html.encode())
    (folder / "figures").mkdir()
    for position, (figure, svg) in enumerate(drawings.items(), start=1):
        (folder / "figures" / f"{position:02}-{figure.name}.svg").write_bytes(svg.encode())
    write_workbook(material, folder / "workbook.xlsx", say)
    for name, table in (
        ("estimates", analysis.estimates_in_parts()),
        ("findings", findings_table(analysis.findings, say)),
    ):
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            write_csv(table, file)
    pdf, printing = render_pdf(html)
    if pdf:
        (folder / "report.pdf").write_bytes(pdf)
    return combined([Outcome(crashes=(*analysis.crashes, *material.faults.values())), printing])
