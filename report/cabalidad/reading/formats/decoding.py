"""Any usual encoding, as UTF-8."""

import codecs
import re

from cabalidad.common.text import _
from cabalidad.reading.read_context import ReadContext, Unreadable, UnrecognizedTable

_MARKED = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_WESTERN = ("cp1252", "cp850", "mac_roman")
_WESTERN_LETTERS = re.compile(
    "(?<=#)[¡¿]|(?<!#)[áéíóúñçãõâêôàèäåöüº]|(?<![a-z])\xa0|"
    "\xa0(?![a-z])|(?<![a-z])[ÁÉÍÓÚÑÇÂÊÔ]|(?<=[A-ZÇ])[ÃÕ]|(?<=[a-z])’(?=[aeiouhâé])|(?<=[\\d ])[–—]"
)
_SAMPLE = 1 << 16


def as_utf8(content: bytes, context: ReadContext, declared: str = "") -> bytes:
    """Gives the text without a byte-order mark or NULs, and with one kind of line end.

    The encoding that a file has `declared` is not believed of a file that is valid UTF-8.
    """
    context.use("encoding")
    encoding = context.settings.encoding or wide_encoding(content)
    if encoding:
        try:
            content = content.decode(encoding).encode()
        except UnicodeError:
            seen = _("The file is not whole {encoding} text: it may be damaged or cut short.", encoding=encoding)
            raise Unreadable(seen) from None
    elif len(re.findall(rb"[\x01-\x08\x0e-\x19]", content[:_SAMPLE])) > 2 + len(content[:_SAMPLE]) / 50:
        raise UnrecognizedTable(_("It is neither text nor a workbook."))
    elif not content.isascii():
        content = _from_code_page(content, context, declared)
    content = content.removeprefix(codecs.BOM_UTF8).replace(b"\0", b"").removesuffix(b"\x1a")
    return re.sub(rb"\r\r?\n?", b"\n", content) if re.search(rb"\r(?!\n)", content) else content


def wide_encoding(content: bytes) -> str:
    for mark, encoding in _MARKED:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    for encoding, high in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if len(start) > 8 and high.count(0) > 0.8 * len(high) and start.count(0) < 0.6 * len(start):
            return encoding
    return ""


def _from_code_page(content: bytes, context: ReadContext, declared: str) -> bytes:
    try:
        content.decode()
    except UnicodeDecodeError:
        pass
    else:
        return content
    sample = b"\n".join(re.findall(rb"[ -~]{0,12}[\x80-\xff]+[ -~]{0,2}", content[: 64 * _SAMPLE])[:2000])
    as_is = sample.decode(errors="replace")
    if len(re.findall("[À-ÿ]", as_is)) > as_is.count("\ufffd"):
        context.note("encoding", _("A few bytes of this UTF-8 file are in another encoding, and were read as cp1252."))
        text = content.decode(errors="surrogateescape")
        stray = re.compile("[\udc80-\udcff]")
        return stray.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text).encode()
    encoding = max(_WESTERN, key=lambda name: len(_WESTERN_LETTERS.findall(sample.decode(name, "replace"))))
    tell = context.note
    is_another_script = len(re.findall(rb"[\x80-\xff]{4}", sample)) * 8 > len(re.findall(rb"[\x80-\xff]", sample))
    if declared:
        encoding = declared
    elif is_another_script:
        from charset_normalizer import from_bytes

        guess = from_bytes(sample).best()
        encoding, tell = guess.encoding if guess else encoding, context.warn
    tell("encoding", _("The file is not UTF-8, and was read as {encoding}.", encoding=encoding), 'encoding = "…"')
    return content.decode(encoding, "replace").encode()
