"""Measures what the report's own layout of charts and its own SVG gain over those of stock matplotlib.

Each example's figures are drawn three ways, and the paper's are then typeset by WeasyPrint. Times are CPU time.

    python benchmarks/drawing.py [EXAMPLE]...
"""

import io
import sys
import time
from collections.abc import Callable
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure as Canvas

import cabalidad
from cabalidad.common.language import language
from cabalidad.publishing.charts import canvas_of, draw_figure, house_style
from cabalidad.publishing.document import Document, Figure
from cabalidad.publishing.paper.outline import paper
from cabalidad.publishing.plots import plot_of
from cabalidad.publishing.report_context import ReportContext
from cabalidad.publishing.technical.outline import outline
from cabalidad.publishing.typesetter import load_weasyprint
from cabalidad.synthesis.analysis import analyse

EXAMPLES = Path(__file__).resolve().parent.parent / "inputs"
ENGLISH = language("en")


def stock_svg(canvas: Canvas) -> str:
    file = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):  # text stays text, which is its quickest form
        canvas.savefig(file, format="svg")
    return file.getvalue()[file.getvalue().index("<svg") :]


def own_layout_stock_svg(figure: Figure) -> str:
    with house_style():
        return stock_svg(canvas_of(figure, ENGLISH))


WAYS: dict[str, Callable[[Figure], str]] = {
    "own layout, own SVG": lambda figure: draw_figure(figure, ENGLISH),
    "own layout, stock SVG": own_layout_stock_svg,
    "stock layout, stock SVG": lambda figure: stock_svg(plot_of(figure, ENGLISH)),
}


def figures_in(document: Document) -> list[Figure]:
    return [block for block in document.blocks() if isinstance(block, Figure)]


def compare_drawing(context: ReportContext) -> None:
    in_paper, technical = figures_in(paper(context)), figures_in(outline(context))
    print(f"{len(in_paper)} figures in the paper and {len(technical)} in the technical report")
    for name, draw in WAYS.items():
        typeset([draw(in_paper[0])])  # loads the fonts
        start = time.process_time()
        drawings = [draw(figure) for figure in (*in_paper, *technical)]
        drawn = time.process_time()
        typeset(drawings[: len(in_paper)])
        print(
            f"  {name:24} {drawn - start:5.2f} s to draw all, {time.process_time() - drawn:5.2f} s to typeset the "
            f"paper's, {sum(map(len, drawings)) / 1000:4.0f} kB"
        )


def typeset(drawings: list[str]) -> None:
    load_weasyprint().HTML(string="".join(f"<div>{svg}</div>" for svg in drawings)).write_pdf()


def main() -> None:
    for example in sys.argv[1:] or ["ecuador-1974"]:
        print(example, end=": ")
        compare_drawing(ReportContext(analyse(cabalidad.read(EXAMPLES / example))))


if __name__ == "__main__":
    main()
