"""Every number of a table, with all that its headings and labels say of it."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import _, ngettext
from cabalidad.reading.formats.sheet import column_letter
from cabalidad.reading.labels.dates import Order, When
from cabalidad.reading.labels.label import LETTER_M, TOTAL, Label, read_label
from cabalidad.reading.labels.numbers import is_number, rough_size
from cabalidad.reading.labels.vocabulary import phrases, plain
from cabalidad.reading.ledger import origin
from cabalidad.reading.office.blocks import TableBlock
from cabalidad.reading.office.columns import Columns, common_headings
from cabalidad.reading.office.facets import HEADING, Facets, facets_of, whole_or_unknown
from cabalidad.reading.office.grid import Panel
from cabalidad.reading.office.outline import row_facets
from cabalidad.reading.office.tables import Parts
from cabalidad.reading.read_context import ReadContext, Unreadable

_JOTTINGS = 0.1
"""A column without a heading that has numbers on less than this share of the rows holds someone's side sums."""


def cells_of(parts: Parts, order: Order, context: ReadContext) -> pd.DataFrame:
    """A column for each facet, plus `cell`, `row`, `column`, `origin`, `path` (its headings) and `name` (the last)."""
    in_panels = [common_headings(blocks[0][1]) for _panel, blocks in parts]
    differing = {label for own in in_panels for label in own if not all(label in other for other in in_panels)}
    return pd.concat(
        [_panel_cells(panel, blocks, differing, order, context) for panel, blocks in parts], ignore_index=True
    )


def _panel_cells(
    panel: Panel, blocks: list[tuple[TableBlock, Columns]], differing: set[Label], order: Order, context: ReadContext
) -> pd.DataFrame:
    """`differing` are the headings that tell one panel from another."""
    by_row = row_facets(panel, blocks, order, context)
    rows: list[int] = []
    of_column: list[int] = []
    columns_said: list[Facets] = []
    texts: list[str] = []
    known: dict[object, list[tuple[int, Facets]]] = {}
    for block, columns in blocks:
        numbers = block.data
        ages = {by_row[number].get("age") for number in numbers} - {None}
        ages_down = len(ages) > 2 and any(at in panel.age_columns for at in columns.labels)
        key = (ages_down, *((at, *(label.text for label in columns.headings[at])) for at in columns.numeric))
        if key not in known:
            known[key] = list(_column_facets(columns, differing, ages_down))
        for at, facets in known[key]:
            own = [panel.rows[number][at] for number in numbers]
            letter = column_letter(panel.first_column + at)
            path = tuple(label.text for label in columns.headings[at])
            if not path and len(columns.numeric) > 1 and any(map(is_number, own)):
                if sum(map(bool, own)) < _JOTTINGS * len(own):
                    continue  # the remainder tells of them
                if any(
                    own == [panel.rows[number][other] for number in numbers]
                    for other in (at - 1, at + 1)
                    if other in columns.numeric and columns.headings[other]
                ):
                    context.ledger.pass_over(
                        (origin(number + 1, panel.first_column + at) for number in numbers),
                        _("It repeats a figure that was read."),
                    )
                    continue
                raise _no_heading(panel, block, columns, is_first=block is blocks[0][0])
            place = {"column": letter, "position": panel.first_column + at, "name": path[-1] if path else letter}
            of_column += [len(columns_said)] * len(own)
            columns_said.append(facets | place | {"path": path} | ({"derived": True} if _are_rates(own, path) else {}))
            rows += numbers
            texts += own
    if not rows:
        return pd.DataFrame()
    cells = pd.DataFrame(list(by_row.values()), index=list(by_row), dtype=object).loc[rows].reset_index(drop=True)
    cells["row_age"] = cells.get("age")
    for name, said in pd.DataFrame(columns_said, dtype=object).iloc[of_column].reset_index(drop=True).items():
        if name == "when" and name in cells:  # a span over a column leaves the year of each row as it is
            said = said.mask(pd.Series(map(_holds, said, cells[name]), dtype=bool))
        if name in cells:
            # A "Total" column sums over the columns, and leaves what the row says as it is.
            said = said.mask(said.isna() | (said.isin([TOTAL, "both"]) & cells[name].notna()), cells[name])
        cells[name] = said
    row = np.array(rows) + 1
    return cells.assign(cell=texts, row=row, origin=origin(row, cells.pop("position").to_numpy(int)))


def _holds(span: object, time: object) -> bool:
    return isinstance(span, When) and isinstance(time, When) and span.holds(time)


def _are_rates(texts: list[str], path: tuple[str, ...]) -> bool:
    """A bare `Natalidad` or `Mortalidad` may head counts, which have no decimals."""
    if path and read_label(path[-1]).concepts in ({"natality"}, {"mortality"}):
        return sum(not text.isdigit() and 0 <= rough_size(text) < 200 for text in texts) * 2 > len(texts)
    return sum(text.endswith("%") for text in texts) * 2 > len(texts)


def _no_heading(panel: Panel, block: TableBlock, columns: Columns, is_first: bool) -> Unreadable:
    """Asks at once about all the columns that lack a heading. Below a table that is in order, they may be side sums."""
    bare = [
        at
        for at in columns.numeric
        if not columns.headings[at] and any(is_number(panel.rows[row][at]) for row in block.data)
    ]
    letters = [column_letter(panel.first_column + at) for at in bare]
    lines = [] if is_first else [f'rows = {{ "{min([*block.header, *block.body]) + 1}:{len(panel.rows)}" = "ignore" }}']
    if len(letters) == 1:
        lines += [f'columns = {{ {letters[0]} = "{role}" }}' for role in ("ignore", "female", "male")]
    else:
        for role in ("…",) if bare == columns.numeric else ("ignore", "…"):
            lines.append("columns = { " + ", ".join(f'{letter} = "{role}"' for letter in letters) + " }")
    named = letters if len(letters) < 7 else "…".join([letters[0], letters[-1]])
    seen = ngettext(
        "Column {columns} has figures and no heading.",
        "Columns {columns} have figures and no heading.",
        len(letters),
        columns=named,
    )
    return Unreadable(seen, *lines, row=block.data[0] + 1)


def _column_facets(columns: Columns, differing: set[Label], ages_down: bool) -> Iterator[tuple[int, Facets]]:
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


def with_crossed_headings_apart(cells: pd.DataFrame) -> pd.DataFrame:
    """Provinces over `Urbana` and `Rural` are two groups, and not one of names such as "Norte Urbana"."""
    paths = list(cells.loc[cells[HEADING].notna(), "path"].unique())
    depth = max(map(len, paths), default=0)
    names = {path: [read_label(text).rest or TOTAL for text in path] for path in paths if len(path) == depth}
    levels = [at for at in range(depth) if len({own[at] for own in names.values()} - {TOTAL}) > 1]
    pairs = {tuple(own[at] for at in levels) for own in names.values()}
    widest = max((len({own[at] for own in names.values()}) for at in levels), default=0)
    if len(levels) < 2 or len(names) < len(paths) or len(pairs) < 1.5 * widest:
        return cells
    groups = {
        f"{HEADING} {at}": [names[path][at] if path in names else TOTAL for path in cells["path"]] for at in levels
    }
    return cells.assign(**groups, **{HEADING: None})
