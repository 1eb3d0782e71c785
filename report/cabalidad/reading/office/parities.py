"""Tables of women by their number of children, which may also give the children themselves."""

import re

import pandas as pd

from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import _
from cabalidad.reading.labels.label import MEASURES, TOTAL, read_label
from cabalidad.reading.labels.numbers import rough_size
from cabalidad.reading.labels.vocabulary import concepts_in, phrases, plain, tokens, vocabulary
from cabalidad.reading.office.facets import GROUP, HEADING
from cabalidad.reading.office.titles import Titles
from cabalidad.reading.read_context import ReadContext

OF_CHILDREN = ("children_born", "children_surviving", "children_dead")
_FEWEST_PARITIES = 4
_GROUPED = _("The numbers of children are given in groups, so the women by parity were passed over.")
_OF_SURVIVORS = _("The women are divided by their surviving children, which is no parity, so that was passed over.")


def with_parities(cells: pd.DataFrame, titles: Titles, context: ReadContext) -> pd.DataFrame:
    """Gives the women of each parity a `part`. The numbers that head their columns are not ages."""
    down = next((str(name) for name in cells if str(name).startswith(f"{GROUP}parity ")), None)
    labels = cells[down].fillna(TOTAL) if down else cells["path"].map(_last_words)
    parities = {text: parity for text in labels.unique() if (parity := _parity(text))}
    if len(parities) < _FEWEST_PARITIES:
        return cells
    named = labels.map(parities)
    if not down:
        cells = cells.assign(age=cells["row_age"])
    if _counts_events(titles) and not context.settings.table:  # births by their order
        return cells if down else cells.assign(**{HEADING: labels.where(named.notna(), TOTAL)})
    over = {path[:-1] for path in cells.loc[named.notna() & (named != UNKNOWN) & (named != "0"), "path"].unique()}
    if down:
        cells = cells.drop(columns=down).assign(measure=None)
    else:
        cells = _across(cells, named, over - {()}).assign(**{HEADING: None})
    said = [read_label(text) for path in over for text in path] or titles.lines
    are_grouped = any("-" in (read_label(text).age or "") for text in parities)
    if are_grouped or any(
        label.says("children_surviving", "children_dead") and not label.says("children_born") for label in said
    ):
        reason = _GROUPED if are_grouped else _OF_SURVIVORS
        context.note("column_ignored", reason)
        context.ledger.pass_over(cells.loc[named.notna(), "origin"], reason)
        return cells[named.isna()].assign(measure=cells["measure"].fillna("women"))
    return cells.assign(part=named)


def _last_words(path: tuple[str, ...]) -> str:
    """`No` over `children` is one heading."""
    is_split = len(path) > 1 and read_label(path[-1]).is_filler
    return " ".join(path[-2:] if is_split else path[-1:])


def _parity(text: str) -> str | None:
    if match := re.match(r"(\d{1,2})(?!\d)", text):
        return str(int(match[1]))
    first = next(iter(tokens(text)), "")
    for numbers in (numbers for numbers in vocabulary()["number_words"].values() if first in numbers):
        return str(numbers.index(first) + 1)
    return "0" if plain(text) in phrases("childless") else UNKNOWN if read_label(text).is_unknown else None


def _counts_events(titles: Titles) -> bool:
    """`Births by number of children` counts births, whereas `Women by number of live births` counts women."""
    if titles.measure not in ("births", "deaths"):
        return False
    concepts = (concept for label in titles.lines for concept, _start, _end in concepts_in(tokens(label.text)))
    return next((concept for concept in concepts if concept in (*MEASURES, "female")), None) == titles.measure


def _across(cells: pd.DataFrame, named: pd.Series, over: set[tuple[str, ...]]) -> pd.DataFrame:
    """Keeps the columns of children and one total of women. Of two totals the smaller is of the mothers alone."""
    is_within = cells["path"].map(lambda path: path[:-1] in over) & ~cells["name"].map(
        lambda name: read_label(name).measure in OF_CHILDREN
    )
    of_children = cells["measure"].isin(OF_CHILDREN) & named.isna() & ~is_within
    is_total = cells["name"].map(lambda name: read_label(name).is_total or read_label(name).sex == "female")
    is_total &= ~of_children & named.isna() & cells["derived"].isna()
    if is_total.any():
        sizes = cells.loc[is_total, "cell"].map(rough_size).groupby(cells["path"]).sum()
        is_total &= cells["path"].map(lambda path: path == sizes.idxmax())
    return cells.assign(
        derived=cells["derived"].mask(named.isna() & ~is_total & ~of_children, True),
        measure=cells["measure"].where(of_children, None),
        sex=cells["sex"].where(of_children, "both"),
    )
