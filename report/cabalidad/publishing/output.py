"""Writes the output folder."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from cabalidad.common.language import Language
from cabalidad.common.staging import staged_folder
from cabalidad.common.text import Text
from cabalidad.publishing.branding import branding_of
from cabalidad.publishing.charts import draw_figure
from cabalidad.publishing.document import Figure
from cabalidad.publishing.first_page import room_for_figure
from cabalidad.publishing.html import render_html
from cabalidad.publishing.manifest import previous_outputs, write_manifest
from cabalidad.publishing.material import Material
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
    notices: list[Text]


def publish(
    analysis: Analysis, out: Path, say: Language, by_area: Callable[[Path], list[Text]] | None = None
) -> Published:
    """`by_area` writes the report of each area into the folder that it is given."""
    with staged_folder(out, outdated=["report.pdf", *previous_outputs(out)]) as folder:
        notices = write_outputs(analysis, folder, say)
        if by_area:
            notices += by_area(folder / AREAS_FOLDER)
        write_manifest(analysis.study, say.code, folder)
    distinct = {say(notice): notice for notice in notices}
    return Published(out / ("report.pdf" if (out / "report.pdf").exists() else "report.html"), list(distinct.values()))


def write_outputs(analysis: Analysis, folder: Path, say: Language) -> list[Text]:
    """Writes every output but the manifest into an empty folder. Returns what the user must be told."""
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
    pdf, notices = render_pdf(html)
    if pdf:
        (folder / "report.pdf").write_bytes(pdf)
    return [*material.faults.values(), *notices]
