"""The role of each column of a table that has one role to a column: the clean form, and the standard sources."""

from collections.abc import Sequence

from cabalidad.common.tables import TableKind
from cabalidad.reading.labels.label import read_label
from cabalidad.reading.labels.numbers import is_number
from cabalidad.reading.ledger import Ledger, Role
from cabalidad.reading.tidying.counts import TableFragment

_OF_LABELS: tuple[Role, ...] = ("age", "sex", "time", "area")


def clean_roles(names: Sequence[str], kind: TableKind) -> dict[int, Role]:
    roles: dict[str, Role] = {"area": "area", "sex": "sex", kind.part or "": "heading", kind.axis or "": "age"}
    roles |= dict.fromkeys(kind.time_columns, "time")
    roles |= dict.fromkeys(kind.values, "count")
    return {at: roles[name] for at, name in enumerate(names) if name in kind.columns}


def mark_columns(fragments: Sequence[TableFragment], ledger: Ledger) -> None:
    """A standard source's own reader knows its columns by name. Here they are told apart only to be shown."""
    first = min((int(fragment.cells["row"].min()) for fragment in fragments if len(fragment.cells)), default=0)
    starts = (number for number, row in enumerate(ledger.rows) if sum(map(bool, row)) > 2 and any(map(is_number, row)))
    ledger.header_row = min(next(starts, 0), max(first - 1, 0))
    for at, text in enumerate(ledger.rows[ledger.header_row - 1] if ledger.header_row else []):
        label, below = read_label(text), [row[at] for row in ledger.rows[ledger.header_row :] if at < len(row)]
        named = [role for role in _OF_LABELS if label.says(role) and not (label.measure or label.says("remark"))]
        is_count = label.measure or label.sex or label.age or label.times or label.is_total or "value" in text.lower()
        is_count = is_count and not label.says("remark")
        if named or (is_count and any(is_number(cell.partition(" ")[0]) for cell in below)):
            ledger.columns[at] = named[0] if named else "total" if label.is_total else "count"
