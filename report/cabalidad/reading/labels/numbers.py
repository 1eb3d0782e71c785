"""Numbers, whose thousands and decimal marks are decided for a table as a whole."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import lru_cache
from itertools import filterfalse
from statistics import median

from cabalidad.common.text import _
from cabalidad.reading.labels.vocabulary import plain, unmarked
from cabalidad.reading.read_context import ReadContext, Unreadable

STORED = "e0"
"""Ends a fraction that a workbook held as a number, so that its point is never taken for a thousands mark."""
DASHES = frozenset(["-", "–", "—", "−", "--"])
_NOT_AVAILABLE = frozenset(
    [
        *("", ".", "..", "...", ":", "_", "*", "na", "n/a", "n.a.", "nd", "n.d.", "n/d", "s/d", "s.d.", "x"),
        *("null", "<null>", "not applicable", "not available", "suppressed"),
    ]
)
_OTHER = {".": ",", ",": "."}
_WRITTEN_WITH = {
    decimal: re.compile(
        rf"[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} '][0-9]{{3}})+)(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)"
        rf"(?:[eE][+-]?[0-9]{{1,2}})?"
    )
    for decimal, group in _OTHER.items()
}
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_SETTLING = ('decimal = ","', 'decimal = "."')


def could_be_thousands(text: str) -> bool:
    return bool(_EITHER.fullmatch(text))


def is_missing(text: str) -> bool:
    return len(text) < 16 and plain(text) in _NOT_AVAILABLE


def is_number(text: str) -> bool:
    return (text.isdigit() and text.isascii() and len(text) < 19) or _is_marked_number(text)


@lru_cache(maxsize=1 << 16)
def _is_marked_number(text: str) -> bool:
    return bool(_marks_allowed(text.removesuffix("%")))


def plain_number(text: str, decimal: str) -> str | None:
    """Respells a number with a decimal point and no thousands mark. It gives None if `decimal` does not fit."""
    if _is_whole(text):
        return text
    numeral = _number(text)
    if _is_stored(numeral):
        return numeral.removesuffix(STORED)
    if not _WRITTEN_WITH[decimal].fullmatch(numeral):
        return None
    return re.sub(f"[{_OTHER[decimal]} ']", "", numeral).replace(",", ".")


def decimal_mark(
    texts: Collection[str], context: ReadContext, separator: str, *, clean: bool = False, beside: Iterable[str] = ()
) -> str:
    """`texts` are the distinct cells of the table's counts, and `beside` its other numbers, such as percentages."""
    if context.settings.decimal:
        context.use("decimal")
        return context.settings.decimal
    marked = [numeral for text in filterfalse(_is_whole, texts) if is_number(text) for numeral in [_number(text)]]
    if not marked:
        return "."
    whole = [int(text) for text in texts if _is_whole(text)]
    _refuse_thousands_stored_as_fractions(marked, whole, context)
    doubtful = sorted(numeral for numeral in marked if _EITHER.fullmatch(numeral))
    proofs = _proofs(marked)
    if len(proofs) == 2:
        if clean and not doubtful:
            return "."  # the others are reported cell by cell
        seen = _(
            "The table mixes two ways of writing numbers: “{one}” and “{other}”.", one=proofs["."], other=proofs[","]
        )
        raise Unreadable(seen, *_SETTLING)
    if not proofs and not doubtful:
        return "."
    if not proofs and not clean and len(hints := _proofs(map(_number, beside))) == 1:
        proofs = hints if len(whole) or _OTHER[next(iter(hints))] in doubtful[0] else {}
    decimal = next(iter(proofs)) if proofs else _without_proof(doubtful, whole, context, separator, clean)
    if proofs and (decimal == "," or any("," in numeral for numeral in marked)):
        _tell(proofs[decimal], decimal, context)
    return decimal


def _without_proof(doubtful: list[str], whole: list[int], context: ReadContext, separator: str, clean: bool) -> str:
    """Every mark is followed by three digits: 1.653 is then a whole count, unless something speaks against it."""
    example = doubtful[0]
    mark = example[-4]
    usual_decimal = {",": ".", ";": ","}.get(separator)
    smallest = min(abs(int(numeral.replace(".", "").replace(",", ""))) for numeral in doubtful)
    unmarked_thousands = any(number >= 1000 for number in whole)
    if clean and mark == "." == usual_decimal and (unmarked_thousands or not whole):
        if not whole:
            _tell(example, ".", context, sure=False)
        return "."
    if max(whole, default=0) < 10_000 <= smallest:  # Spanish leaves numbers of four digits without a mark
        unmarked_thousands = False
    if not clean and len(doubtful) * 10 < sum(number >= smallest / 10 for number in whole):
        unmarked_thousands = False  # a few counts were typed by hand, with a mark, among many as large
    stands_out = len(doubtful) < len(whole) and smallest > 50 * max(whole)
    against = mark == usual_decimal and (not whole or (clean and mark == "."))
    two_marks = any(numeral[-4] != mark for numeral in doubtful)
    if unmarked_thousands or stands_out or against or two_marks or context.unit != 1:
        seen = _(
            "“{text}” may be {whole} or a number with three decimals, and no other cell tells which.",
            text=example,
            whole=example.replace(mark, ""),
        )
        raise Unreadable(seen, *_SETTLING)
    _tell(example, _OTHER[mark], context, sure=bool(whole))
    return _OTHER[mark]


def _tell(example: str, decimal: str, context: ReadContext, sure: bool = True) -> None:
    seen = _(
        "The decimal mark was taken to be “{mark}”, so that “{text}” is {number:.15g}.",
        mark=decimal,
        text=example,
        number=float(plain_number(example, decimal) or "nan"),
    )
    (context.note if sure else context.warn)("number_format", seen, f'decimal = "{_OTHER[decimal]}"')


def _refuse_thousands_stored_as_fractions(marked: list[str], whole: list[int], context: ReadContext) -> None:
    """A spreadsheet set to English stores the pasted counts 744 and 1.131 as 744 and a little over one."""
    stored = [numeral.removesuffix(STORED) for numeral in marked if _is_stored(numeral)]
    if len(stored) < 2 or not whole or context.unit != 1 or max(whole) >= 1000:
        return
    if all(re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{1,3}", numeral) for numeral in stored):
        three = sorted(numeral for numeral in stored if _EITHER.fullmatch(numeral))
        if len(three) * 2 > len(stored) and median(whole) > 3 * median(map(float, stored)):
            seen = _(
                "Counts such as {text} are stored with decimals, beside larger whole counts. If the spreadsheet took "
                "a thousands mark for a decimal one, correct the cells.",
                text=three[0],
            )
            raise Unreadable(seen, 'decimal = "."')


def _proofs(numerals: Iterable[str]) -> dict[str, str]:
    """Gives for each decimal mark a number that can only be read with it."""
    found: dict[str, str] = {}
    for numeral in numerals:
        if not _is_stored(numeral) and len(allowed := _marks_allowed(numeral)) == 1:
            found[allowed[0]] = min(numeral, found.get(allowed[0], numeral))
    return found


def _marks_allowed(text: str) -> list[str]:
    numeral = _number(text)
    return [decimal for decimal, expression in _WRITTEN_WITH.items() if expression.fullmatch(numeral)]


def _is_whole(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 19


def _is_stored(numeral: str) -> bool:
    return numeral.endswith(STORED) and "," not in numeral and bool(_WRITTEN_WITH["."].fullmatch(numeral))


def _number(text: str) -> str:
    if text.isascii() and text[-1:].isdigit() and "/" not in text:
        return text
    return unicodedata.normalize("NFKC", unmarked(text)).replace("−", "-").replace("’", "'").strip()


def rough_size(text: str) -> int:
    """Gives the whole part of a number before the table's decimal mark is known, or -1 for what is no number."""
    digits = re.sub(r"[^0-9]", "", re.sub(r"[.,](?:[0-9]{1,2}|[0-9]{4,})(?![0-9]).*|[.,][0-9]+" + STORED, "", text))
    return int(digits[:18] or -1)
