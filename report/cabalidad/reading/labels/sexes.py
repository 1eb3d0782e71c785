"""The sexes of one table, read together."""

from collections.abc import Iterable

from cabalidad.common.tables import SEXES, UNKNOWN
from cabalidad.common.text import _
from cabalidad.reading.labels.label import LETTER_M, read_label
from cabalidad.reading.visit import Unreadable, Visit


def sex_in_column(text: str, visit: Visit) -> str | None:
    """What a cell means in a column of sexes, where `Total` is both. M is left unsettled."""
    given = visit.relabelled(text)
    if given in SEXES:
        return given
    label = read_label(given)
    if label.text in ("I", "U"):  # ignorado, indeterminado, unknown
        return UNKNOWN
    if label.rest or label.age:
        return None
    return label.sex or ("both" if label.is_total else UNKNOWN if label.is_unknown else None)


def meaning_of_m(sexes: Iterable[str | None], visit: Visit) -> str:
    """M is whichever sex the table does not name otherwise: women beside H, men beside F."""
    others = set(sexes) & {"female", "male"}
    if len(others) != 1:
        raise Unreadable(
            _("The sex “M” may be males or mujeres (women), and the other labels do not tell which."),
            'labels = { M = "female" }',
            'labels = { M = "male" }',
        )
    if "male" in others:
        visit.note("label_assumed", _("“M” was read as women, because another label stands for men."))
        return "female"
    visit.note("label_assumed", _("“M” was read as men, because another label stands for women."))
    return "male"


def coded_sexes(codes: list[str], row: int | None = None) -> Unreadable:
    seen = _(
        "The sexes are given as codes ({codes}), and offices differ in which is which.", codes=", ".join(codes[:5])
    )
    one, other = ("1", "2") if "2" in codes else ("1", "0") if "0" in codes else (codes[0], "2")
    lines = [f'labels = {{ {one} = "{a}", {other} = "{b}" }}' for a, b in (("male", "female"), ("female", "male"))]
    return Unreadable(seen, *lines, row=row)


def read_sexes(texts: Iterable[str], visit: Visit) -> dict[str, str]:
    """The clean label of each text; one that is no sex stays as it is."""
    sexes = {text: sex_in_column(text, visit) for text in texts}
    codes = sorted(text for text, sex in sexes.items() if sex is None and text.isdigit())
    if codes and not {"female", "male", LETTER_M} & set(sexes.values()):
        raise coded_sexes(codes)
    m = meaning_of_m(sexes.values(), visit) if LETTER_M in sexes.values() else ""
    return {text: m if sex == LETTER_M else sex or text for text, sex in sexes.items()}
