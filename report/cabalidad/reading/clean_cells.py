"""Respells the cells of a clean-form table. A cell that makes no sense stays as it is, for the checks to report."""

import re
from collections.abc import Iterable

import pandas as pd

from cabalidad.common.age_labels import bounds
from cabalidad.common.tables import UNKNOWN, TableKind
from cabalidad.common.text import _
from cabalidad.reading.formats.sheet import recoded
from cabalidad.reading.labels.ages import age_from_date, groups_from_starts
from cabalidad.reading.labels.label import IN_DAYS, TOTAL, read_label, relabelled_age
from cabalidad.reading.labels.numbers import decimal_mark, plain_number
from cabalidad.reading.labels.sexes import read_sexes
from cabalidad.reading.read_context import ReadContext
from cabalidad.reading.tidying.counts import SERIES, Printed, counts_of, main_measure, numbers_in, periods_of
from cabalidad.reading.tidying.scaling import RATES
from cabalidad.reading.tidying.totals import Totals, printed_totals

_DISARMED = re.compile(r"^'(?=[=+@-])")


def respelled(cells: pd.DataFrame, kind: TableKind, context: ReadContext, separator: str) -> pd.DataFrame:
    texts: dict[str, list[str]] = {str(name): cells[name].cat.categories.tolist() for name in cells}
    new = _numbers({name: own for name, own in texts.items() if name in kind.values}, context, separator)
    for name, own in texts.items():
        if name == "sex":
            new[name] = read_sexes(own, context)
        elif name == kind.axis:
            new[name] = _ages(own, kind, context)
        elif spell := {"area": _area, "parity": _parity}.get(name):
            new[name] = {text: spell(text) for text in own}
    return cells.assign(
        **{
            name: recoded(cells[name], own)
            for name, own in new.items()
            if any(old != text for old, text in own.items())
        }
    )


def note_repaired_ages(repaired: dict[str, str], context: ReadContext, table: str = "") -> None:
    if repaired:
        shown = "; ".join(
            f"{text} → {age}" for text, age in sorted(repaired.items(), key=lambda pair: bounds(pair[1]) or ())
        )
        seen = _("A spreadsheet had turned some age groups into dates. They were read back: {repairs}.", repairs=shown)
        context.note("age_repaired", seen, table=table)


def started_groups(ages: Iterable[str], kind: TableKind, context: ReadContext, is_open: bool) -> dict[str, str]:
    """Gives the groups that the ages 0, 1, 5, 10… start. There are none if the ages are anything else."""
    labels = {label for label in ages if label[:1].isdigit()}
    starts = {int(label.removesuffix("+")) for label in labels if re.fullmatch(r"[0-9]{1,3}\+?", label)}
    groups = groups_from_starts(starts) if len(starts) == len(labels) and kind.axis != "age_days" else {}
    if groups:
        last = str(max(starts))
        if not is_open:
            groups[last] = f"{last}-{int(last) + 4}"
        seen = _("Each age was read as the start of a group, and the last group as {group}.", group=groups[last])
        context.note("ages_assumed", seen, table=kind.name)
    return groups


def without_totals(cells: pd.DataFrame, kind: TableKind, context: ReadContext) -> tuple[pd.DataFrame, Printed]:
    """A row is a total where its age says so, or where it says so in place of its date and has no age."""
    times = [name for name in kind.time_columns if name in cells]
    ages = cells[kind.axis] if kind.axis and kind.axis in cells else pd.Series("", cells.index, "category")
    grand = pd.Series(False, cells.index)
    for name in ("area", *times):
        if name in cells and (name != "area" or times):
            words = [text for text in cells[name].cat.categories if not re.fullmatch(r"[0-9-]*", text)]
            says_total = cells[name].isin([text for text in words if read_label(text).is_total])
            undated = (cells[times] == "").all(axis="columns") if name == "area" else True
            grand |= says_total & undated & ages.isin(["", TOTAL])
    printed = (ages == TOTAL) & ~grand
    if not (printed.any() or grand.any()):
        return cells, {}
    alone, shown = pd.Series(False, cells.index), {}
    for name in (name for name in kind.values if name in cells and name not in RATES):
        counts = _as_counts(cells, kind, name, ages)
        totals = Totals.of(counts["value"], kind, context)
        parts = counts[~printed & ~grand]
        totals.check(counts[printed], parts, SERIES, _("its age groups"))
        totals.check(counts[grand].assign(period=TOTAL, area=""), parts, ["measure"], _("the rows above it"))
        if name == main_measure(kind, cells.columns):
            shown = printed_totals(parts, [counts[printed]], kind)
        alone = printed & ~pd.MultiIndex.from_frame(counts[["area", "period"]]).isin(
            pd.MultiIndex.from_frame(parts[["area", "period"]])
        )
    context.note("totals_dropped", _("The rows of totals were checked against the sums and left out."), table=kind.name)
    cells = cells[alone | ~(printed | grand)]
    return cells.assign(**{str(kind.axis): recoded(cells[kind.axis], {TOTAL: "0+"})}) if alone.any() else cells, shown


def _as_counts(cells: pd.DataFrame, kind: TableKind, measure: str, ages: pd.Series) -> pd.DataFrame:
    labels = {
        key: cells[name] for key, name in (("area", "area"), ("sex", "sex"), ("part", kind.part)) if name in cells
    }
    counts = counts_of(
        period=periods_of(cells, kind),
        age=ages,
        measure=measure,
        row=cells.index,
        **labels,
        **numbers_in(cells[measure]),
    )
    return counts.set_axis(cells.index)


def _numbers(texts: dict[str, list[str]], context: ReadContext, separator: str) -> dict[str, dict[str, str]]:
    decimal = decimal_mark({text for own in texts.values() for text in own}, context, separator, clean=True)
    return {name: {text: plain_number(text, decimal) or text for text in own} for name, own in texts.items()}


def _ages(texts: list[str], kind: TableKind, context: ReadContext) -> dict[str, str]:
    new, repaired = {}, {}
    for text in texts:
        given = relabelled_age(text, context)
        if bounds(given) or given in ("", UNKNOWN):
            new[text] = given
            continue
        label = read_label(given)
        if label.age and label.age.startswith(IN_DAYS) == (kind.axis == "age_days") and not label.sex:
            new[text] = label.age.removeprefix(IN_DAYS)
        elif label.is_total or label.is_unknown:
            new[text] = TOTAL if label.is_total else UNKNOWN
        elif age := age_from_date(given):
            new[text] = repaired[text] = age
    note_repaired_ages(repaired, context, kind.name)
    if kind.name in ("population", "deaths"):
        groups = started_groups(new.values(), kind, context, is_open=True)
        return {text: groups.get(age, age) for text, age in new.items()}
    return new


def _area(text: str) -> str:
    """Takes off the apostrophe that keeps a spreadsheet from running the name as a formula."""
    return _DISARMED.sub("", text)


def _parity(text: str) -> str:
    return UNKNOWN if read_label(text).is_unknown else re.sub(r"(?<=\d)[.,]0+$", "", text)
