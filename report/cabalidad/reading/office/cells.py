"""Every figure of a table, with all that its headings and labels say of it."""

import re
from collections.abc import Iterator

import pandas as pd

from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import _
from cabalidad.reading.formats.sheet import column_letter
from cabalidad.reading.labels.dates import Order
from cabalidad.reading.labels.label import TOTAL, Label
from cabalidad.reading.labels.numbers import is_figure
from cabalidad.reading.office.blocks import Block
from cabalidad.reading.office.columns import Columns
from cabalidad.reading.office.facets import GROUP, Facets, facets_of, whole_or_unknown
from cabalidad.reading.office.grid import Panel
from cabalidad.reading.office.outline import row_facets
from cabalidad.reading.visit import Unreadable, Visit

HEADING = GROUP + "heading"


def cells_of(panel: Panel, blocks: list[tuple[Block, Columns]], order: Order, visit: Visit) -> pd.DataFrame:
    """A column for each facet, plus `cell`, `row`, `column`, `path` (the column's headings) and `name` (the last)."""
    by_row = row_facets(panel, blocks, order, visit)
    frames = []
    for block, columns in blocks:
        numbers = block.data
        labels = pd.DataFrame([by_row[number] for number in numbers], index=range(len(numbers)), dtype=object)
        labels["row_age"] = labels.get("age")
        ages_down = labels["row_age"].nunique() > 2 and any(at in panel.age_columns for at in columns.labels)
        for at, facets in _column_facets(columns, ages_down):
            texts = [panel.rows[number][at] for number in numbers]
            letter = column_letter(panel.first_column + at)
            if not columns.headings[at] and len(columns.figures) > 1 and any(map(is_figure, texts)):
                seen = _("Column {column} has figures and no heading.", column=letter)
                raise Unreadable(seen, f'columns = {{ {letter} = "female" }}', f'columns = {{ {letter} = "ignore" }}')
            if sum(text.endswith("%") for text in texts) * 2 > len(texts):
                facets["derived"] = True
            # A "Total" column sums over the columns, and leaves what the row says as it is.
            own = {
                name: labels[name].fillna(value) if name in labels and value in (TOTAL, "both") else value
                for name, value in facets.items()
            }
            name = columns.headings[at][-1].text if columns.headings[at] else letter
            path = pd.Series([tuple(label.text for label in columns.headings[at])] * len(numbers))
            rows = [number + 1 for number in numbers]
            frames.append(labels.assign(**own, cell=texts, row=rows, column=letter, name=name, path=path))
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()


def common_headings(columns: Columns) -> list[Label]:
    """Those over every column of figures, which are as good as a title."""
    paths = [columns.headings[at] for at in columns.figures]
    return [label for label in (paths[0] if paths else []) if all(label in path for path in paths)]


def _column_facets(columns: Columns, ages_down: bool) -> Iterator[tuple[int, Facets]]:
    common = common_headings(columns)
    found: dict[int, Facets] = {}
    for at in columns.figures:
        found[at] = {}
        for label in columns.headings[at]:
            facets = facets_of(label, "heading")
            if ages_down and facets.pop("age", None) and not label.concepts:
                facets[HEADING] = label.text  # the rows have the ages: this is a birth order, or the like
            if label.says("stillborn"):
                facets["derived"] = True
            if label in common:
                facets.pop(HEADING, None)
                if len(columns.figures) > 1 and any(
                    each.says("derived")
                    for other in columns.figures
                    for each in columns.headings[other]
                    if each not in common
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
    _mark_stray_ages(found, columns)
    varying = [facet for facet in ("sex", "age", "when", HEADING) if any(facet in facets for facets in found.values())]
    for at, facets in found.items():
        bare = [label for label in columns.headings[at] if (label.is_total or label.is_unknown) and label not in common]
        lacking = [facet for facet in varying if facet not in facets]
        unknown = next((label for label in bare if label.is_unknown), None)
        if unknown:
            facet = lacking.pop(0) if lacking else HEADING
            facets[facet] = whole_or_unknown(facet, unknown)
            if facets[facet] == UNKNOWN and facet == "when":
                facets["derived"] = True
        if bare and bare != [unknown]:
            facets |= {
                facet: whole_or_unknown(facet, next(each for each in bare if each.is_total)) for facet in lacking
            }
        yield at, facets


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
