"""The sexes of one table, read together."""

from collections.abc import Collection, Iterable, Mapping

from cabalidad.common.tables import SEXES, UNKNOWN
from cabalidad.common.text import _
from cabalidad.reading.labels.label import LETTER_M, read_label
from cabalidad.reading.labels.vocabulary import phrases, plain
from cabalidad.reading.read_context import ReadContext, Unreadable, excerpt, quoted


def sex_in_column(text: str, context: ReadContext) -> str | None:
    """Gives what a cell means in a column of sexes, where `Total` is both. M is left unsettled."""
    given = context.relabelled(text)
    if given in SEXES:
        return given
    label = read_label(given)
    if label.text in ("I", "U"):  # ignorado, indeterminado, unknown
        return UNKNOWN
    if label.rest or label.age:
        return None
    is_everyone = label.is_total or plain(given) in phrases("everyone")
    return label.sex or ("both" if is_everyone else UNKNOWN if label.is_unknown else None)


def meaning_of_m(sexes: Iterable[str | None], context: ReadContext) -> str:
    """M is whichever sex the table does not name otherwise: women beside H, men beside F."""
    others = set(sexes) & {"female", "male"}
    if len(others) != 1:
        raise Unreadable(
            _("The sex “M” may be males or mujeres (women), and the other labels do not tell which."),
            'labels = { M = "female" }',
            'labels = { M = "male" }',
        )
    if "male" in others:
        context.note("label_assumed", _("“M” was read as women, because another label stands for men."))
        return "female"
    context.note("label_assumed", _("“M” was read as men, because another label stands for women."))
    return "male"


def coded_sexes(sizes: Mapping[str, float], row: int | None = None) -> Unreadable:
    """`sizes` has the count under each code, or 0. The sexes are the largest, after any that is the sum of all."""
    codes = list(sizes)
    seen = _(
        "The sexes are given as codes ({codes}), and offices differ in which is which.", codes=", ".join(codes[:5])
    )
    half = sum(sizes.values()) / 2
    sums = [code for code in codes if len(codes) > 2 and half and abs(sizes[code] - half) <= 0.001 * half][:1]
    parts = sorted((code for code in codes if code not in sums), key=lambda code: (-sizes[code], code not in "12"))
    rest = "".join(f', {code} = "{"both" if code in sums else UNKNOWN}"' for code in (*sums, *parts[2:]))
    lines = []
    for sexes in (("male", "female"), ("female", "male")):
        pairs = ", ".join(f'{code} = "{sex}"' for code, sex in zip(sorted(parts[:2]), sexes, strict=False))
        lines.append(f"labels = {{ {pairs}{rest} }}")
    return Unreadable(seen, *lines, row=row)


def strange_sex(text: str, others: Collection[str | None], row: int) -> Unreadable:
    """`others` are the sexes that the column has under other labels."""
    seen = _("“{text}” in the column of sexes is not a known sex.", text=excerpt(text))
    possible = [UNKNOWN, "both"] if text.isdigit() else [*SEXES, UNKNOWN]
    meanings = [sex for sex in possible if sex not in others or sex == UNKNOWN]
    return Unreadable(seen, *(f"labels = {{ {quoted(text)} = {quoted(sex)} }}" for sex in meanings), row=row)


def read_sexes(texts: Iterable[str], context: ReadContext) -> dict[str, str]:
    """Gives the clean label of each text. A text that is no sex stays as it is."""
    sexes = {text: sex_in_column(text, context) for text in texts}
    codes = sorted(text for text, sex in sexes.items() if sex is None and text.isdigit())
    if codes and not {"female", "male", LETTER_M} & set(sexes.values()):
        raise coded_sexes(dict.fromkeys(codes, 0))
    m = meaning_of_m(sexes.values(), context) if LETTER_M in sexes.values() else ""
    return {text: m if sex == LETTER_M else sex or text for text, sex in sexes.items()}
