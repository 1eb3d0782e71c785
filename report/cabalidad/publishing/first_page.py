"""How much of the first page is left for its figure, so that the summary never runs on to a second.

The heights, in points, follow report.css and err on the large side. They are estimates because the figure is drawn
once for every format; where WeasyPrint prints it, floats.py then measures the page and makes sure.
"""

from cabalidad.common.language import Language
from cabalidad.common.text import joined
from cabalidad.publishing.branding import Branding
from cabalidad.publishing.document import Block, Bullets, Document, Figure, Paragraph, Table
from cabalidad.publishing.fonts import wrapped
from cabalidad.publishing.grids import WIDTH, grids
from cabalidad.publishing.numbering import Numbering

_SERIF_OVER_SANS = 1.12
_LOGO_WIDTH, _LOGO_HEIGHT = 132, 48
_LEAST_ROOM = 130


def room_for_figures(document: Document, branding: Branding, translate: Language) -> dict[Figure, float]:
    """The most height of each figure in the summary."""
    figures = [block for block in document.summary.blocks if isinstance(block, Figure)]
    text = Numbering(document, translate)
    title, width = text.plain(document.title), WIDTH - (_LOGO_WIDTH if branding.logo else 0)
    header = _height(title, 18 if len(title) > 45 else 24, 1.12, width / 1.05)
    header += _height(text.plain(joined(document.subtitle, document.subject, by=" · ")), 12, 1.4, width)
    byline = f"{text.plain(document.authors)} {text.plain(document.published)}".strip()
    header += sum(_height(line, 9.8, 1.6, width) for line in (text.plain(document.institution), byline))
    header = max(header, _LOGO_HEIGHT if branding.logo else 0)
    blocks = sum(_height_of(block, document, text) for block in document.summary.blocks)
    return {
        figure: max((branding.paper.text_height - header - 52 - blocks) / len(figures), _LEAST_ROOM)
        for figure in figures
    }


def _height_of(block: Block, document: Document, text: Numbering) -> float:
    if isinstance(block, Paragraph):
        words = f"{text.plain(block.head)} {text.plain(block.text)}"
        size, leading = (10.8, 1.33) if block.style == "lead" else (9.8, 1.38)
        return _height(words, size, leading, WIDTH / _SERIF_OVER_SANS) + (14 if block.style == "caution" else 6)
    if isinstance(block, Bullets):
        items = (text.plain(item) for item in (block.head, *block.items))
        return 7 + sum(_height(item, 9.8, 1.38, (WIDTH - 17) / _SERIF_OVER_SANS) + 4 for item in items)
    if not isinstance(block, Table | Figure):
        return 0
    source = text.plain(document.source_of(block))
    note = text.plain(block.note) + (f" ...... {source}" if source else "")
    around = 14 + _height(f"........ {text.plain(block.title)}", 9.3, 1.25) + _height(note, 7.8, 1.28)
    if isinstance(block, Figure):
        return around
    for grid in grids(block, text):
        widths = [share / 100 * grid.width / 100 * WIDTH - 10 for share in grid.shares]
        for row in grid.rows:
            cells = zip(row, widths, strict=True)
            around += 2.2 + max(_height(cell.striptags() or " ", 8.5, 1.2, width) for cell, width in cells)
        around += 12.4 * len(block.subheads) + (44 if grid.groups else 28)
    return around


def _height(words: str, size: float, leading: float, width: float = WIDTH) -> float:
    return len(wrapped(words, width / size, most_lines=100)) * size * leading if words else 0
