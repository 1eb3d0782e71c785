"""The part of the chapter on completeness that tells of late registration."""

from collections.abc import Iterator

from cabalidad.common.text import joined
from cabalidad.publishing.conclusions.late_registration import LateRegistration
from cabalidad.publishing.document import Block, Paragraph
from cabalidad.publishing.paper.draft import Draft
from cabalidad.publishing.paper.exhibits.late_registration import delays_table
from cabalidad.publishing.paper.sentences import late_registration as sentences
from cabalidad.publishing.paper.voice import cited

_YEARS_SHOWN = 10


def late_registration(draft: Draft) -> Iterator[Block]:
    for late in draft.conclusions.all(LateRegistration):
        table = None if late.is_negligible else delays_table(late.delays, _YEARS_SHOWN)
        opening = cited(sentences.how_late(late), table)
        yield Paragraph(joined(opening, sentences.by_months(late.delays), *sentences.still_to_come(late)))
        yield from draft.print_here(table)
