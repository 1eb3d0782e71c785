"""Tables of orphanhood, where the parent, the state and a "no" may each be in a different heading."""

import re

import pandas as pd

from cabalidad.reading.labels.label import Label, read_label
from cabalidad.reading.labels.vocabulary import folded, pattern
from cabalidad.reading.office.facets import HEADING
from cabalidad.reading.office.titles import Titles

_OF_CHILDREN = ("children_born", "children_surviving", "children_dead", "births")
_OF_PARENTS = ("orphanhood", "mother_alive", "father_alive")


def with_parents(cells: pd.DataFrame, titles: Titles) -> pd.DataFrame:
    """Gives a measure such as `mother_alive` to each column that tells a parent's state."""
    paths: list[tuple[str, ...]] = list(cells["path"].unique())
    if any(read_label(text).says(*_OF_CHILDREN) and _has("children", text) for path in paths for text in path):
        return cells
    topic = [label for label in titles.lines if label.says(*_OF_PARENTS)]
    measures = {path: _measure(path, topic) for path in paths}
    if not any(measures.values()):
        return cells
    found = pd.Series([measures[path] for path in cells["path"]], cells.index, object)
    # A total or "don't know" under "Mother alive?" counts no living mothers.
    bare = cells["name"].map(lambda name: read_label(name).is_total or read_label(name).is_unknown)
    measure = found.where(found.notna(), cells["measure"].mask(bare & cells["measure"].isin(_OF_PARENTS), None))
    return cells.assign(measure=measure, **{HEADING: cells[HEADING].mask(found.notna(), None)})


def _has(concept: str, text: str) -> bool:
    return bool(re.search(rf"\b{pattern(concept)}\b", folded(text)))


def _measure(path: tuple[str, ...], topic: list[Label]) -> str | None:
    labels = [read_label(text) for text in path]
    if any(label.says("unknown", "derived") for label in labels) or any(_has("age", text) for text in path):
        return None
    answer = next((text for text in map(folded, path) if re.fullmatch(f"{pattern('yes')}|{pattern('no')}", text)), "")
    titles = [label.text for label in topic]
    parent = _only(("mother", "father"), path) or _only(("mother", "father"), titles)
    stating = [text for text in path if _only(("alive", "dead"), [text])]
    stating = stating[-1:] or ([label.text for label in topic if label.measure in _OF_PARENTS][:1] if answer else [])
    state = _only(("alive", "dead"), stating)
    if not parent or not state or any(_has("mother", text) and _has("father", text) for text in path):
        return None
    if not answer and labels[-1].is_total and len(path) > 1 and "?" in stating[0]:
        return None
    # "No. with mother alive" and "No de…" abbreviate "number".
    denial = answer or re.sub(r"(?i)\bno(?:\.|\s+(?:de|of|with)\b)", "", stating[0])
    return f"{parent}_{'alive' if (state == 'alive') != _has('no', denial) else 'dead'}"


def _only(concepts: tuple[str, str], texts: tuple[str, ...] | list[str]) -> str | None:
    named = [concept for concept in concepts if any(_has(concept, text) for text in texts)]
    return named[0] if len(named) == 1 else None
