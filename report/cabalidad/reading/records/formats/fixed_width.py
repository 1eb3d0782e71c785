"""Reads records of fixed width, with the DDI codebook that says where each variable is."""

from collections.abc import Collection
from dataclasses import dataclass, field
from xml.etree import ElementTree

import numpy as np

from cabalidad.common.text import _
from cabalidad.reading.formats.limits import MEGABYTE
from cabalidad.reading.read_context import ReadContext, Unreadable
from cabalidad.reading.records.formats.dictionary import Dictionary
from cabalidad.reading.records.formats.table import Chunk, Chunks, RecordTable, damaged
from cabalidad.reading.records.formats.text import blocks_of_lines
from cabalidad.reading.records.packing import Part
from cabalidad.reading.records.recognising import header_of_columns

_CODEBOOK_BYTES = 200 * MEGABYTE


@dataclass
class _Variable:
    name: str
    start: int
    end: int
    decimals: int
    labels: dict[str, str] = field(default_factory=dict)


def fixed_width_table(part: Part, codebook: Part, context: ReadContext) -> RecordTable:
    variables = _variables(codebook)
    width = max(variable.end for variable in variables)

    def chunks(coded: Collection[int], weights: Collection[int]) -> Chunks:
        before, wanted = 0, {at: Dictionary(context) for at in {*coded, *weights}}
        needed = max(variables[at].end for at in wanted)
        for block in blocks_of_lines(part):
            lines = block.splitlines()
            lengths = np.fromiter(map(len, lines), int, len(lines))
            # Spaces at the end of a line may have been trimmed, but a longer line is of another codebook.
            if wrong := [at for at in np.flatnonzero(lengths > width)[:100] if lines[at][width:].strip()]:
                raise _other_codebook(codebook, before + wrong[0] + 1)
            if not before and lengths.max() < needed:
                raise _other_codebook(codebook, 1)
            rows = np.array(lines, f"S{needed}").view(np.uint8).reshape(len(lines), needed)
            columns = {
                at: own.cells_of_field(rows[:, variables[at].start : variables[at].end]) for at, own in wanted.items()
            }
            yield Chunk(np.arange(before, before + len(lines)) + 1, dict(columns), part.done)
            before += len(lines)

    names = [variable.name for variable in variables]
    labels = {at: variable.labels for at, variable in enumerate(variables) if variable.labels}
    decimals = {at: variable.decimals for at, variable in enumerate(variables) if variable.decimals}
    return RecordTable(header_of_columns(names, part.path.name, context.settings), chunks, names, labels, decimals)


def _other_codebook(codebook: Part, row: int) -> Unreadable:
    seen = _("The row is not as long as {codebook} says, which may be of another extract.", codebook=codebook.path.name)
    return Unreadable(seen, row=int(row))


def _variables(codebook: Part) -> list[_Variable]:
    content = codebook.start(_CODEBOOK_BYTES)
    try:
        if b"<!ENTITY" in content:
            raise damaged("DDI")
        root = ElementTree.fromstring(content)
        variables = [
            _variable(element, location)
            for element in root.iterfind(".//{*}var")
            if (location := element.find("{*}location[@StartPos]")) is not None
        ]
    except (ElementTree.ParseError, KeyError, ValueError):
        raise damaged("DDI") from None
    if root.find(".//{*}fileStrc[@type='hierarchical']") is not None:
        raise Unreadable(_("The extract is hierarchical. Ask for a rectangular one, with a row for each person."))
    if not variables or not all(0 <= variable.start < variable.end for variable in variables):
        raise damaged("DDI")
    return variables


def _variable(element: ElementTree.Element, location: ElementTree.Element) -> _Variable:
    start = int(location.attrib["StartPos"]) - 1
    end = int(location.get("EndPos") or start + int(location.attrib["width"]))
    labels = {
        category.findtext("{*}catValu", "").strip(): category.findtext("{*}labl", "").strip()
        for category in element.iterfind("{*}catgry")
    }
    return _Variable(element.get("name") or element.attrib["ID"], start, end, int(element.get("dcml") or 0), labels)
