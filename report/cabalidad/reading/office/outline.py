"""The labels of each row: those on it, and those of the headings that it stands under."""

from collections import Counter, defaultdict
from itertools import groupby, pairwise, takewhile
from typing import Any

from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import _
from cabalidad.reading.formats.sheet import column_letter
from cabalidad.reading.labels.dates import Order, When, from_serial
from cabalidad.reading.labels.label import SUBTOTAL, TOTAL, Label, read_label
from cabalidad.reading.labels.numbers import rough_size
from cabalidad.reading.labels.sexes import coded_sexes, sex_in_column, strange_sex
from cabalidad.reading.labels.vocabulary import tokens
from cabalidad.reading.office.blocks import Block
from cabalidad.reading.office.columns import Columns
from cabalidad.reading.office.facets import GROUP, OTHER_DIVISION, Facets, facets_of, whole_or_unknown
from cabalidad.reading.office.grid import Panel
from cabalidad.reading.office.unlabelled_rows import Line, mark_strays, other_divisions, starts_section
from cabalidad.reading.read_context import ReadContext, Unreadable, excerpt, quoted
from cabalidad.reading.tidying.dating import not_a_point, refuse_split_year_bounds

_SECTION = GROUP + "section"


def row_facets(
    panel: Panel, blocks: list[tuple[Block, Columns]], order: Order, context: ReadContext
) -> dict[int, Facets]:
    """The outline's levels are told by how often they occur: the rarer holds the commoner."""
    lines = [line for at, pair in enumerate(blocks) for line in _lines(panel, *pair, at, order, context)]
    apart = {line.number for line in other_divisions(lines)}
    lines = _with_closing_totals_first([line for line in lines if line.number not in apart])
    mark_strays(lines)
    _mark_outer_sections(lines)
    frequency = Counter(facet for line in lines for facet in line.says if facet != "derived" or not line.has_numbers)
    first = {facet: line.number for line in reversed(lines) for facet in line.says}
    levels = sorted(frequency, key=lambda facet: (frequency[facet], facet == "age", first[facet]))
    if "derived" in levels:  # a heading "Percentages" holds everything until the next heading of its kind
        levels.sort(key=lambda facet: facet != "derived")
    in_headings = Counter(facet for line in lines if not line.has_numbers for facet in line.says)
    headings = [facet for facet in levels if facet != "derived" and in_headings[facet] > 1]
    state: Facets = {}
    seen: dict[str, set[Any]] = defaultdict(set)
    found: dict[int, Facets] = {number: {"derived": OTHER_DIVISION} for number in sorted(apart)}
    for at, line in enumerate(lines):
        if at and (line.beside != lines[at - 1].beside or line.block != lines[at - 1].block):
            seen.clear()
        says = line.says
        is_bare = line.label.is_total or line.label.is_unknown
        if is_bare and not line.has_numbers and headings:  # the headings right under it are of the inner levels
            under = len(list(takewhile(lambda after: not after.has_numbers, lines[at + 1 : at + len(headings)])))
            says = {headings[-1 - under]: whole_or_unknown(headings[-1 - under], line.label)}
        elif is_bare:
            says = _bare_word(line, lines[at + 1 : at + 2], levels, seen)
        elif says.get("derived") and line.has_numbers and not starts_section(lines, at):
            found[line.number] = says
            continue
        elif not says and not line.has_numbers and line.label.says("filler"):
            state.pop("derived", None)
        if outermost := [facet for facet in levels if facet in says][:1]:
            for inner in levels[levels.index(outermost[0]) + 1 :]:
                state.pop(inner, None)
                seen.pop(inner, None)
        state |= {facet: value for facet, value in says.items() if facet in levels}
        for facet, value in says.items():
            seen[facet].add(value)
        if line.has_numbers and "age" in says and "sex" not in state:
            seen["sex"].add("both")
        if line.has_numbers:
            unlabelled = {"age": ""} if "age" in levels and not line.label.text else {}
            found[line.number] = state | says | unlabelled | line.beside
    for number, role in [(row, role) for row in found for role in panel.given.rows.get(row, [])]:
        given = read_label(role, order)
        bare = {"age": whole_or_unknown("age", given)} if given.is_total or given.is_unknown else {}
        found[number] = found[number] | bare | facets_of(given, "section")
    return found


def _mark_outer_sections(lines: list[Line]) -> None:
    """A name that stands over another name, with no figures between them, is of a wider division than that.

    The first rows show how many such levels there are.
    """
    runs = [
        [line for line in run if _SECTION in line.says]
        for has_numbers, run in groupby(lines, lambda line: line.has_numbers)
        if not has_numbers
    ]
    levels = len(runs[0]) if lines and not lines[0].has_numbers else 0
    for run in runs:
        for within, line in enumerate(reversed(run)):
            if 0 < within < levels:
                line.says[f"{_SECTION} {within}"] = line.says.pop(_SECTION)


def _bare_word(line: Line, following: list[Line], levels: list[str], seen: dict[str, set[Any]]) -> Facets:
    """`Total` or `Ignorado` belongs to the innermost level, unless the rows after it start that level again."""
    if line.label.says(SUBTOTAL):
        return {"age": SUBTOTAL}
    levels = [facet for facet in levels if facet != "derived"]
    for after in following:
        for facet, value in after.says.items():
            again = (value in seen[facet] and after.has_numbers) or not line.has_numbers
            if again and facet in levels[1:] and after.beside == line.beside and after.block == line.block:
                outer = levels[levels.index(facet) - 1]
                return {outer: whole_or_unknown(outer, line.label)}
    if not line.has_numbers:
        return {facet: whole_or_unknown(facet, line.label) for facet in levels[-2:-1]}
    facet = levels[-1] if levels else "age"
    if levels[-2:] == ["age", facet] and line.label.is_total and "both" in seen[facet]:
        return {"age": TOTAL}  # the last age has had its total
    return {facet: whole_or_unknown(facet, line.label)}


def _lines(
    panel: Panel, block: Block, columns: Columns, position: int, order: Order, context: ReadContext
) -> list[Line]:
    titles = [(number, read_label(text, order)) for number, text in block.titles]
    corner = [label for at in columns.labels for label in columns.headings[at] if _is_section(label)]
    # Redatam names a block on its last row of headings, over a column that is otherwise empty.
    for at in range(min([*columns.labels, *columns.figures], default=0)) if len(block.header) else []:
        label = read_label(panel.rows[block.header[-1]][at], order)
        corner += [label] if _is_section(label) or label.is_total or label.is_unknown else []
    lines = [Line(number, position, label, {}, False, facets_of(label, "section")) for number, label in titles]
    lines += [Line(block.header[0], position, label, {}, False, facets_of(label, "section")) for label in corner]
    _refuse_centred_labels(panel, block, columns)
    _refuse_unknown_sexes(panel, block, columns, context)
    bounds = [at for at, role in columns.labels.items() if role in ("start", "end")]
    refuse_split_year_bounds((panel.rows[number][at] for number in block.data for at in bounds), block.data[0] + 1)
    of_dates = [at for at, role in columns.labels.items() if role == "time" and _heads_dates(columns.headings[at])]
    above: dict[int, str] = {}
    for number in block.body:
        if number in block.headings:
            row, text = panel.rows[number], block.headings[number]
            column = next((at for at, role in columns.labels.items() if row[at] == text and role != "outline"), None)
            if column is not None and _fits(columns.labels[column], read_label(text, order)):
                above = {at: own for at, own in above.items() if at < column} | {column: text}
            else:
                label = read_label(text, order)
                lines.append(Line(number, position, label, {}, False, facets_of(label, "section")))
            continue
        before, above = above, _filled_down(panel.rows[number], above, columns)
        label = read_label("")
        beside: Facets = {}
        for place, (at, role) in enumerate(columns.labels.items()):
            if role == "outline":
                label = read_label(above[at], order)
            elif above[at] and role != "remark":
                said = _in_column(above[at], place, role, order, context, number)
                if "when" in said and "when" in beside:
                    said["when"] = _one_time(beside["when"], said["when"], panel, columns, number)
                beside |= said
                if at in of_dates and isinstance(beside["when"], When):
                    beside["when"] = beside["when"].as_months
        if "start" in beside and "end" in beside:
            beside["when"] = When(beside.pop("start").start, beside.pop("end").end)
        if (
            not label.text
            and any(above.values())
            and "outline" in columns.labels.values()
            and _opens(panel.rows[number], before, columns)
        ):
            label = read_label(TOTAL)
        figures = tuple(panel.rows[number][at] for at in columns.figures)
        lines.append(Line(number, position, label, beside, True, facets_of(label, "section"), figures))
    return lines


def _heads_dates(headings: list[Label]) -> bool:
    """Under such a heading a cell is one point in time, so that `2010-11` is a month."""
    return any(word in ("date", "fecha", "data") for label in headings for word in tokens(label.text)[:1])


def _is_section(label: Label) -> bool:
    return bool(label.sex or label.when) and not label.says("age", "sex") and not label.rest


def _fits(role: str, label: Label) -> bool:
    return bool(label.sex) if role == "sex" else bool(label.when) if role == "time" else not (label.sex or label.when)


def _one_time(one: Any, other: Any, panel: Panel, columns: Columns, number: int) -> Any:
    """Of a year and its month, the month is the time. Between two years the user must choose."""
    if not isinstance(one, When) or not isinstance(other, When):
        return other if isinstance(other, When) or not isinstance(one, When) else one
    if one.holds(other) or other.holds(one):
        return other if one.holds(other) else one
    first, second = [column_letter(panel.first_column + at) for at, role in columns.labels.items() if role == "time"][
        :2
    ]
    seen = _(
        "Columns {one} and {other} both give a time, and they differ. One may be when the events occurred, and the "
        "other when they were registered.",
        one=first,
        other=second,
    )
    lines = [
        f'columns = {{ {time} = "time", {rest} = "category" }}' for time, rest in ((first, second), (second, first))
    ]
    raise Unreadable(seen, *lines, row=number + 1)


def _opens(row: list[str], before: dict[int, str], columns: Columns) -> bool:
    """Whether a row without an age is the one that names a group, or the only one with any label."""
    labels = [at for at, role in columns.labels.items() if role != "remark" or read_label(row[at]).is_total]
    filled = [at for at in labels if row[at]]
    return bool(filled) and (
        len(filled) < len(labels) - 1
        or (len(labels) == 2 and row[filled[0]] != before.get(filled[0]))
        or any(read_label(row[at]).is_total for at in filled)
    )


def _filled_down(row: list[str], above: dict[int, str], columns: Columns) -> dict[int, str]:
    """A blank repeats the label above it, as under a merged cell, until a label to its left changes."""
    texts = {}
    changed = any(role == "remark" and row[at] and read_label(row[at]).is_total for at, role in columns.labels.items())
    for at, role in columns.labels.items():
        if role == "remark":
            texts[at] = ""
            continue
        labelled_after = any(row[other] for other in columns.labels if other > at)
        inherits = not changed and (labelled_after or role != "outline")
        texts[at] = row[at] or (above.get(at, "") if inherits else "")
        changed |= bool(row[at]) and row[at] != above.get(at, row[at])
    return texts


def _refuse_centred_labels(panel: Panel, block: Block, columns: Columns) -> None:
    """A label typed halfway down its block would be filled down into the next."""
    outline = next((at for at, role in columns.labels.items() if role == "outline"), 0)
    for at, role in columns.labels.items():
        first = next((number for number in block.data if panel.rows[number][at]), None)
        if first is not None and at < outline and role in ("sex", "time", "area"):
            ages = [read_label(panel.rows[number][outline]).age for number in block.body if number <= first]
            named = any(panel.rows[number][at] for number in block.headings if number < first)
            if any(ages[:-1]) and ages[-1] and ages[-1] not in ages[:-1] and not named:
                seen = _(
                    "The label “{text}” stands in the middle of its rows, so it is not clear where they begin.",
                    text=excerpt(panel.rows[first][at]),
                )
                raise Unreadable(seen, *_rows_by_label(panel, block, at, outline), row=first + 1)


def _rows_by_label(panel: Panel, block: Block, at: int, outline: int) -> list[str]:
    """Gives the lines of study.toml that put each run of ages under the one label that it has, if each has one."""
    starts = [number for number in block.data if panel.rows[number][outline] == panel.rows[block.data[0]][outline]]
    entries = []
    for start, end in pairwise([*starts, block.data[-1] + 1]):
        texts = [row[at] for row in panel.rows[start:end] if row[at]]
        if len(texts) != 1:
            return []
        words = f"area: {texts[0]}" if read_label(texts[0]).rest else texts[0]
        entries.append(f'"{start + 1}:{end}" = {quoted(words)}')
    return [f'columns = {{ {column_letter(panel.first_column + at)} = "ignore" }}\nrows = {{ {", ".join(entries)} }}']


def _refuse_unknown_sexes(panel: Panel, block: Block, columns: Columns, context: ReadContext) -> None:
    for at in (at for at, role in columns.labels.items() if role == "sex"):
        texts = {panel.rows[number][at] for number in block.data} - {""}
        if texts and all(text.isdigit() and not sex_in_column(text, context) for text in texts):
            sizes = dict.fromkeys(sorted(texts), 0)
            for row in (panel.rows[number] for number in block.data if panel.rows[number][at]):
                sizes[row[at]] += sum(max(rough_size(row[figure]), 0) for figure in columns.figures[:1])
            raise coded_sexes(sizes, block.data[0] + 1)
        sexes = {text: sex_in_column(text, context) for text in texts}
        for number in block.data if None in sexes.values() else []:
            if (text := panel.rows[number][at]) and sexes[text] is None:
                raise strange_sex(text, set(sexes.values()), number + 1)


def _in_column(text: str, place: int, role: str, order: Order, context: ReadContext, number: int) -> Facets:
    label = read_label(text, order)
    if role == "sex":
        return {"sex": sex_in_column(text, context)}
    if role in ("time", "start", "end"):
        if (given := context.relabelled(text, lambda meaning: read_label(meaning).when)) != text:
            text, label = given, read_label(given, order)
        serial = from_serial(text)
        when = When(serial, serial) if serial else label.when
        if when is None and not (label.is_total or label.is_unknown or label.says("derived")):
            seen = _("“{text}” is not a date or a year.", text=excerpt(text))
            raise Unreadable(seen, *_lines_for(text, "YYYY", UNKNOWN), row=number + 1)
        if when and role != "time":
            when = when.as_point
            if when is None:
                raise Unreadable(not_a_point(text), *_lines_for(text, "YYYY-MM-DD"), row=number + 1)
        return {"when" if role == "time" else role: when} if when else {"when": UNKNOWN if label.is_unknown else TOTAL}
    if role == "measure":
        return facets_of(label, str(place))
    if role == "mixed":
        return {"sex": "both", f"{GROUP}breakdown {place}": TOTAL} | facets_of(label, f"breakdown {place}")
    if context.settings.labels and text.isdigit():  # a code may be given a name, but not that of a sex or an age
        text = context.relabelled(text, lambda meaning: read_label(meaning).rest or read_label(meaning).is_total)
    return {f"{GROUP}{role} {place}": TOTAL if read_label(text, order).is_total else text}


def _lines_for(text: str, *meanings: str) -> list[str]:
    return [f'labels = {{ {quoted(text)} = "{meaning}" }}' for meaning in meanings]


def _with_closing_totals_first(lines: list[Line]) -> list[Line]:
    """Where each run of ages is named only by the total at its foot, that total heads it."""
    named = [at for at, line in enumerate(lines) if line.has_numbers and line.label.sex and not line.label.age]
    aged = [at for at, line in enumerate(lines) if line.says.get("age")]
    if len(named) < 2 or not aged or not aged[0] < named[0] or aged[-1] > named[-1] or len(named) * 3 > len(aged):
        return lines
    starts = [aged[0], *(at + 1 for at in named[:-1])]
    has_headings = any(line.label.sex for line in lines if not line.has_numbers)
    if has_headings or any(start == end for start, end in zip(starts, named, strict=True)):
        return lines
    moved = [line for start, end in zip(starts, named, strict=True) for line in (lines[end], *lines[start:end])]
    return [*lines[: aged[0]], *moved, *lines[named[-1] + 1 :]]
