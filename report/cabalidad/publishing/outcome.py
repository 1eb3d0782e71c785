"""What is known of a report once it is written, apart from its files."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from cabalidad.common.text import Text
from cabalidad.publishing.glyphs import missing_glyph_messages
from cabalidad.publishing.wording import distinct


@dataclass(frozen=True)
class Outcome:
    notices: tuple[Text, ...] = ()
    crashes: tuple[Text, ...] = ()
    """The faults of the program through which estimates or worksheets are missing."""
    missing_glyphs: frozenset[str] = frozenset()
    """The characters that no font has."""
    machine_fonts: frozenset[str] = frozenset()
    """The name and version of each font in the PDF that does not come with Cabalidad."""
    text_libraries: Mapping[str, str] | None = field(default=None, compare=False)
    """The versions of the libraries that set the text, in the process that printed it."""

    @property
    def messages(self) -> list[Text]:
        """The messages that the user must be told, apart from the crashes."""
        return [*self.notices, *missing_glyph_messages(self.missing_glyphs)]


def combined(outcomes: Iterable[Outcome]) -> Outcome:
    """Combines the outcomes of several reports, so that each thing is said once."""
    parts = list(outcomes)
    return Outcome(
        tuple(distinct(notice for part in parts for notice in part.notices)),
        tuple(distinct(crash for part in parts for crash in part.crashes)),
        frozenset(letter for part in parts for letter in part.missing_glyphs),
        frozenset(font for part in parts for font in part.machine_fonts),
        next((part.text_libraries for part in parts if part.text_libraries), None),
    )
