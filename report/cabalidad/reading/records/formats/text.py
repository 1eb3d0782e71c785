"""Reads text as a stream of blocks of whole lines."""

import codecs
import re
from collections.abc import Iterator

from cabalidad.common.text import _
from cabalidad.reading.read_context import Unreadable
from cabalidad.reading.records import limits
from cabalidad.reading.records.formats.table import BLOCK_BYTES
from cabalidad.reading.records.packing import Part

LONGEST_ROW = BLOCK_BYTES


def blocks_of_lines(part: Part, block_bytes: int = BLOCK_BYTES, wide_encoding: str = "") -> Iterator[bytes]:
    """Yields the file in blocks that each end with a line feed.

    UTF-16 and UTF-32 become UTF-8, and other encodings are left as they are.
    """
    decoder = codecs.getincrementaldecoder(wide_encoding)("replace") if wide_encoding else None
    rest, size, line_end = b"", 0, b""
    with part.open() as file:
        while block := file.read(block_bytes):
            block = decoder.decode(block).encode() if decoder else block
            block = block if size else block.removeprefix(codecs.BOM_UTF8)
            limits.require_bytes(size := size + len(block), limits.UNPACKED_BYTES)
            line_end = line_end or next(iter(re.findall(rb"\r*\n|\r(?=[^\r])", block[: 1 << 18])), b"\n")
            if line_end == b"\r":
                block = block.replace(b"\r", b"\n")
            elif len(line_end) > 2:  # converted to Windows twice
                block = block.replace(b"\r", b"")
            if cut := block.rfind(b"\n") + 1:
                yield rest + memoryview(block)[:cut]
                rest = b""
            rest += block[cut:]
            if len(rest) > LONGEST_ROW:
                raise Unreadable(_("A row is longer than {limit:,.0f} MB.", limit=LONGEST_ROW >> 20))
    if rest := rest.rstrip(b"\x1a\0"):
        yield rest + b"\n"
