"""How much of the first page is left for its figure, so that the summary never runs on to a second.

The heights, in points, follow report.css and err on the large side.
"""

from cabalidad.common.language import Language
from cabalidad.publishing.branding import Branding
from cabalidad.publishing.document import Block, Document, Figure, Paragraph, Table
from cabalidad.publishing.fonts import ems, wrapped
from cabalidad.publishing.grids import grids
from cabalidad.publishing.numbering import Numbering

_WIDTH = 476
_SERIF_OVER_SANS = 1.12
_LOGO_WIDTH = 132
_LEAST_ROOM = 130


def room_for_figure(document: Document, branding: Branding, say: Language) -> float:
    text = Numbering(document, say)
    title, width = text.plain(document.title), _WIDTH - (_LOGO_WIDTH if branding.logo else 0)
    header = _height(title, 18 if len(title) > 45 else 24, 1.12, width / 1.05) + 17 * (1 + bool(document.subtitle))
    header += sum(_height(text.plain(each), 9.8, 1.6, width) for each in (document.institution, document.authors))
    blocks = sum(_height_of(block, document, text) for block in document.summary.blocks)
    return max(branding.text_height - header - 52 - blocks, _LEAST_ROOM)


def _height_of(block: Block, document: Document, text: Numbering) -> float:
    if isinstance(block, Paragraph):
        words = f"{text.plain(block.head)} {text.plain(block.text)}"
        size, leading = (10.8, 1.33) if block.style == "lead" else (9.8, 1.38)
        return _height(words, size, leading, _WIDTH / _SERIF_OVER_SANS) + (14 if block.style == "caution" else 6)
    if not isinstance(block, Table | Figure):
        return 0
    note = text.plain(block.note) + (f" ...... {text.plain(document.source)}" if block.source is None else "")
    around = 14 + _height(f"........ {text.plain(block.title)}", 9.3, 1.25) + _height(note, 7.8, 1.28)
    if isinstance(block, Figure):
        return around
    for grid in grids(block, text):
        first = grid.shares[0] / 100 * _WIDTH - 10
        lines = sum(1 + (8.5 * ems(cell) > first) for cell in grid.columns[0].cells)
        around += 12.4 * lines + (44 if grid.groups else 28)
    return around


def _height(words: str, size: float, leading: float, width: float = _WIDTH) -> float:
    return len(wrapped(words, width / size, most_lines=100)) * size * leading if words else 0
