"""Writes the output folder."""

import hashlib
import json
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from cabalidad.common.language import Language
from cabalidad.common.staging import staged_folder
from cabalidad.common.text import Text
from cabalidad.publishing.charts import draw_panels
from cabalidad.publishing.document import Figure
from cabalidad.publishing.html import render_html
from cabalidad.publishing.outline import outline
from cabalidad.publishing.pdf import NoPdfEngine, render_pdf
from cabalidad.publishing.tables import findings_table, write_csv
from cabalidad.synthesis.analysis import Analysis


@dataclass(frozen=True)
class Published:
    report: Path
    """The PDF, or the HTML if no PDF could be made."""
    notices: list[Text]


def publish(analysis: Analysis, out: Path, say: Language) -> Published:
    with staged_folder(out, outdated=["report.pdf"]) as folder:
        notices = write_outputs(analysis, folder, say)
        _write_manifest(analysis, folder, say)
    return Published(out / ("report.pdf" if (out / "report.pdf").exists() else "report.html"), notices)


def write_outputs(analysis: Analysis, folder: Path, say: Language) -> list[Text]:
    """Writes every output but the manifest into an empty folder. Returns what the user must be told."""
    document = outline(analysis)
    drawings = {block.name: draw_panels(block.panels, say) for block in document.blocks() if isinstance(block, Figure)}
    html = render_html(document, drawings, say)
    notices = []
    (folder / "report.html").write_bytes(html.encode())
    try:
        (folder / "report.pdf").write_bytes(render_pdf(html))
    except NoPdfEngine as error:
        notices.append(error.text)
    (folder / "figures").mkdir()
    for name, svg in drawings.items():
        (folder / "figures" / f"{name}.svg").write_bytes(svg)
    for name, table in (("estimates", analysis.estimates), ("findings", findings_table(analysis.findings, say))):
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            write_csv(table, file)
    return notices


def _write_manifest(analysis: Analysis, folder: Path, say: Language) -> None:
    outputs = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}
    manifest = {
        "cabalidad": version("cabalidad"),
        "language": say.code,
        "inputs": {file.name: hashlib.sha256(file.content).hexdigest() for file in analysis.study.files},
        "outputs": {name: hashlib.sha256(outputs[name].read_bytes()).hexdigest() for name in sorted(outputs)},
    }
    (folder / "manifest.json").write_bytes(json.dumps(manifest, indent=2, ensure_ascii=False).encode() + b"\n")
