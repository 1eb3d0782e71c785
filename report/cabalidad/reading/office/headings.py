"""Works out what the headings over each column of numbers say of it."""

import re
from collections.abc import Iterator
from itertools import pairwise

from cabalidad.common.tables import UNKNOWN
from cabalidad.reading.labels.label import LETTER_M, Label
from cabalidad.reading.labels.vocabulary import phrases, plain
from cabalidad.reading.office.columns import Columns, common_headings
from cabalidad.reading.office.facets import HEADING, Facets, facets_of, whole_or_unknown


def column_facets(columns: Columns, differing: set[Label], ages_down: bool) -> Iterator[tuple[int, Facets]]:
    common = [
        label
        for label in common_headings(columns)
        if not (label in differing and (label.rest or label.concepts == {"age"}))
    ]
    paths = [columns.headings[at] for at in columns.numeric]
    spanners = {label for path in paths for label, below in pairwise(path) if _names_what_is_below(label, below)}
    found: dict[int, Facets] = {}
    for at in columns.numeric:
        found[at] = {}
        for label in columns.headings[at]:
            facets = facets_of(label, "heading")
            if label in spanners:
                facets.pop(HEADING, None)
            if ages_down and facets.pop("age", None) and not label.concepts:
                facets[HEADING] = label.text  # the rows have the ages: this is a birth order, or the like
            if label.says("stillborn") or (label.says("other_subject") and label not in common):
                facets["derived"] = True
            if label in differing and label not in common and not facets:
                facets[HEADING] = label.text  # it is all that tells this panel from the others
            if label in common:
                facets.pop(HEADING, None)
                if len(columns.numeric) > 1 and any(
                    label.says("derived")
                    for other in columns.numeric
                    for label in columns.headings[other]
                    if label not in common
                ):
                    facets.pop("derived", None)
            if HEADING in facets and HEADING in found[at]:
                facets[HEADING] = f"{found[at][HEADING]} {facets[HEADING]}"
            if label.says("deaths") and found[at].get("measure") in ("births", "children_born"):
                facets["measure"] = "children_dead"
            if found[at].get("measure") == "births_last_year" and facets.get("measure") != "children_surviving":
                facets.pop("measure", None)
            if (
                re.search(r"^[^\W\d]+\s*/\s*[^\W\d]+$", label.text)
                and label.sex in ("both", "male", "female")
                and label.says("male") == label.says("female")
            ):
                facets["derived"] = True  # Hombres/Mujeres is a ratio
            found[at] |= facets
    if {facets.get("measure") for facets in found.values()} - {None} in ({"deaths"}, {"births"}, {"deaths", "births"}):
        for at, facets in found.items():  # "Censo 2010" beside "Defunciones 2010"
            if "when" in facets and any(label.says("census") for label in columns.headings[at] if label not in common):
                facets.setdefault("measure", "population")
    if {"female", "male"} <= {facets.get("sex") for facets in found.values()}:
        for at, facets in found.items():
            if any(plain(label.text) in phrases("everyone") for label in columns.headings[at] if label not in common):
                facets.setdefault("sex", "both")
    _drop_footnotes_taken_for_ages(found, columns)
    _give_totals_their_spans(found, columns)
    _mark_stray_ages(found, columns)
    varying = [facet for facet in ("sex", "age", "when", HEADING) if any(facet in facets for facets in found.values())]
    for at, facets in found.items():
        bare = [label for label in columns.headings[at] if (label.is_total or label.is_unknown) and label not in common]
        lacking = [facet for facet in varying if facet not in facets]
        for unknown in (label for label in bare if label.is_unknown):
            beside = _said_beside(unknown, columns.headings[at], paths)
            lacking.sort(key=lambda facet: facet not in beside)
            facet = lacking.pop(0) if lacking else HEADING
            facets[facet] = whole_or_unknown(facet, unknown)
            if facets[facet] == UNKNOWN and facet == "when":
                facets["derived"] = True
        for total in [label for label in bare if not label.is_unknown][:1]:
            facets |= {facet: whole_or_unknown(facet, total) for facet in lacking}
        yield at, facets


def _said_beside(label: Label, own: list[Label], paths: list[list[Label]]) -> set[str]:
    """Gives the facets of the other headings on this one's level: "Unknown" ends a run of ages, sexes or groups."""
    depth = own.index(label)
    siblings = (path[depth] for path in paths if len(path) == len(own) and path[:depth] == own[:depth])
    return {facet for sibling in siblings for facet in facets_of(sibling, "heading")}


def _drop_footnotes_taken_for_ages(found: dict[int, Facets], columns: Columns) -> None:
    """In `Live births 3` the digit marks a footnote, unless other columns have ages that no footnote could be."""
    aged = [at for at, facets in found.items() if "age" in facets]
    labels = [label for at in aged for label in columns.headings[at] if label.age]
    if all(label.measure and re.search(r"\D [1-9]$", label.text) for label in labels):
        for at in aged:
            del found[at]["age"]


def _give_totals_their_spans(found: dict[int, Facets], columns: Columns) -> None:
    """Where each `Total` stands before its heading and not under it, it is of the columns that follow."""
    totals = [at for at in found if len(columns.headings[at]) == 1 and columns.headings[at][0].is_total]
    if len(totals) > 1 and all(found.get(at + 1, {}).get("sex") in ("female", "male", LETTER_M) for at in totals):
        for at in totals:
            found[at] |= {facet: value for facet, value in found[at + 1].items() if facet != "sex"}


def _names_what_is_below(label: Label, below: Label) -> bool:
    """`Grupos de edad de la madre` over the ages says what they are, and divides nothing."""
    pairs = (("age", below.age), ("sex", below.sex), ("time", below.times))
    return not label.says("other_subject") and any(given and label.says(concept) for concept, given in pairs)


def _mark_stray_ages(found: dict[int, Facets], columns: Columns) -> None:
    """Among ages across, a strange heading with a number, or in the place of age 0, is a bad age for the checks."""
    ages = {at: facets["age"] for at, facets in found.items() if "age" in facets}
    for at, facets in found.items() if len(set(ages.values())) > 2 else ():
        if "age" in facets or HEADING not in facets or "derived" in facets:
            continue
        label = columns.headings[at][-1]
        is_first = re.match(r"1(?!\d)", ages.get(at + 1, "")) and "0" not in ages.values()
        has_number = re.search(r"\d", label.rest) and (at - 1 in ages or at + 1 in ages)
        if label.rest and not label.measure and (is_first or has_number):
            outer = facets.pop(HEADING).removesuffix(label.rest).strip()
            facets |= {"age": label.text} | ({HEADING: outer} if outer else {})
