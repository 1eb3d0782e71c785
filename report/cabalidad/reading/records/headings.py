"""Finds the roles of plain headings, such as `Fecha de defunción`, and the kind of record that they show."""

from collections.abc import Sequence

from cabalidad.reading.labels.vocabulary import concepts_in
from cabalidad.reading.records.roles import CHILDREN, EVENTS, PARENTS, ROLES, RecordKind
from cabalidad.reading.records.words import concepts_of, is_padding, listed, role_patterns, words_of

_EVENT: dict[RecordKind, str] = {"deaths": "death", "births": "birth", "persons": "interview", "women": "interview"}
_KIND_OF_CONCEPT: dict[str | None, RecordKind] = {
    "deaths": "deaths",
    "mortality": "deaths",
    "births": "births",
    "census": "persons",
    "population": "persons",
    "everyone": "persons",
}


def plain_roles(headings: Sequence[str], kind: RecordKind) -> dict[str, list[int]]:
    """Gives, for each role, the positions of the columns that name it best."""
    said = [frozenset("event" if word == _EVENT[kind] else word for word in concepts_of(text)) for text in headings]
    patterns = dict(role_patterns())
    patterns["area"] = [*patterns["area"], frozenset(["place"])]
    if kind not in EVENTS:  # among events, a bare weight is that of a baby
        patterns["weight"] = [*patterns["weight"], frozenset(["weight"])]
    roles = {}
    for role in ROLES[kind]:
        for pattern in patterns.get(role, ()):
            if positions := [at for at, concepts in enumerate(said) if concepts == pattern]:
                roles[role] = positions
                break
    return roles


def plain_kind(headings: Sequence[str], name: str) -> RecordKind | None:
    """Tells the kind of record by the headings, or else by the name of the file."""
    said = [concepts_of(text) for text in headings]
    if any("death" in concepts and concepts & {"date", "year", "age", "cause"} for concepts in said):
        return "deaths"
    named = {_KIND_OF_CONCEPT.get(concept) for concept, _start, _end in concepts_in(words_of(name))} - {None}
    of_births, of_persons = plain_roles(headings, "births"), plain_roles(headings, "persons")
    is_registered = "birth_date" in of_persons and "registration_date" in of_births
    if (
        (of_births.keys() & {"mother_age", "mother_birth_date"} or is_registered)
        and "age" not in of_persons
        and named != {"deaths"}
    ):
        return "births"
    if len(named) == 1 and named != {"persons"}:
        return named.pop()
    if named == {"persons"} or not of_persons.keys().isdisjoint([*CHILDREN, *PARENTS]):
        return "persons" if "sex" in of_persons or of_persons.keys().isdisjoint(CHILDREN) else "women"
    return None


def names_a_count(heading: str) -> bool:
    """Tells whether a heading is that of a column of counts.

    `Número de defunciones` does, but not `Ingreso total` or `Hijos fallecidos`, which are one person's answers.
    """
    others = [word for word in words_of(heading) if word not in listed("counts")]
    return len(others) < len(words_of(heading)) and all(is_padding(word) for word in others)


def mentions_a_count(heading: str) -> bool:
    """Tells whether a heading hints at a column of counts.

    This is the wider test, for the formats whose rows are not looked at.
    """
    is_an_answer = concepts_of(heading) & {"children", "last", "age", "date"}
    return may_name_a_count(heading) or (says_any([heading], "counts") and not is_an_answer)


def may_name_a_count(heading: str) -> bool:
    return " ".join(words_of(heading)) in listed("counts_alone")


def says_any(headings: Sequence[str], word_list: str) -> bool:
    return any(not listed(word_list).isdisjoint(words_of(heading)) for heading in headings)
