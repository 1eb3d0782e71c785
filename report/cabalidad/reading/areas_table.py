"""The table `areas`, which says what region each area belongs to, and the setting `whole`."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

import pandas as pd

from cabalidad.common.errors import UsageError
from cabalidad.common.findings import Finding
from cabalidad.common.nesting import Nesting, some_of
from cabalidad.common.options import nearest
from cabalidad.common.tables import TABLES
from cabalidad.common.text import Text, _, joined
from cabalidad.reading.area_choice import AreaChoice, spelling_key
from cabalidad.reading.formats.sheet import Sheet, without_unused
from cabalidad.reading.labels.vocabulary import folded, phrases
from cabalidad.reading.read_context import ReadContext
from cabalidad.reading.settings import SETTINGS_FILE
from cabalidad.reading.source import Reading

AREAS_TABLE = "areas"
AREAS_COLUMNS = ("area", "parent")
_PARENT_HEADINGS = (
    *("parent", "parent area", "belongs to", "part of"),
    *("padre", "area padre", "superior", "area superior", "nivel superior", "pertenece a", "parte de", "pai"),
)
_COUNT_HEADINGS = {folded(column) for kind in TABLES.values() for column in kind.values}
HEADINGS_NEEDED = _("A table of regions needs the columns area and parent.")
_NO_SUMS = _("No areas are added up until this is mended.")


@dataclass(frozen=True)
class AreaLink:
    """A row of the table, as typed. A blank parent says that the area belongs to no region."""

    area: str
    parent: str
    file: str
    row: int


def links_in(sheet: Sheet, context: ReadContext) -> list[AreaLink] | None:
    """Gives None if the sheet is not this table. Under another name than `areas` it may have no other columns."""
    for number, cells in enumerate(sheet.head, 1):
        headings = [folded(text) for text in cells]
        parent = next((at for at, heading in enumerate(headings) if heading in _PARENT_HEADINGS), None)
        if parent is None or not _COUNT_HEADINGS.isdisjoint(headings):
            continue
        areas = [at for at, heading in enumerate(headings) if heading in phrases("area")]
        if areas and (is_named_areas(context) or sum(map(bool, headings)) == len(AREAS_COLUMNS)):
            area = headings.index("area") if "area" in headings else areas[0]
            body = sheet.frame().iloc[number:]
            rows = zip(body[area].tolist(), body[parent].tolist(), body.index.tolist(), strict=True)
            return [AreaLink(name, above, context.place, row) for name, above, row in rows if name or above]
    return None


def is_named_areas(context: ReadContext) -> bool:
    return folded(context.sheet or PurePosixPath(context.file).stem) == AREAS_TABLE


def needs_every_area(choice: AreaChoice, links: Iterable[AreaLink], whole: str) -> bool:
    """Tells whether --area names the whole or a region, or gives a name that no table has and may be a slip for one."""
    parents = sorted({whole, *(link.parent for link in links)} - {""})
    if not (choice.wanted and parents):
        return False
    return choice.lacks_any or not AreaChoice(choice.wanted).picked(pd.DataFrame({"area": parents}), "area").empty


def with_nesting(reading: Reading, links: Sequence[AreaLink]) -> Reading:
    """Fills in the parents and the whole of a reading of all areas, spelled as in the tables of counts."""
    if not links and not reading.settings.whole.strip():
        return reading
    given = areas_in(reading)
    spelled = _Spellings(given)
    whole = spelled(reading.settings.whole.strip())
    links = [replace(link, area=spelled(link.area), parent=spelled(link.parent)) for link in links]
    parents, findings = _parents(links, given, whole)
    if findings:
        return replace(reading, findings=(*reading.findings, *findings))
    if whole and len(given) < 2 and whole not in given and not parents:
        seen = _("The setting whole had no effect, because the tables do not have several areas to add up.")
        findings, whole = [Finding("warning", "settings_unused", seen, file=SETTINGS_FILE)], ""
    if links and (unlisted := sorted(given - {whole, *parents.values(), *(link.area for link in links)})):
        seen = _("These areas are not listed, and so belong to no region: {areas}.", areas=some_of(unlisted))
        findings.append(Finding("note", "area_without_region", seen, file=links[0].file))
    return replace(reading, parents=parents, whole=whole, findings=(*reading.findings, *findings))


def with_nesting_found(reading: Reading, parents: Mapping[str, str]) -> Reading:
    """Adds the nesting that the numbers of the files show. The name that study.toml gives to the whole holds."""
    if not parents:
        return reading
    given = areas_in(reading)
    top = Nesting.of(given, parents).whole
    if top and reading.whole and top not in given:
        parents = {area: reading.whole if parent == top else parent for area, parent in parents.items()}
    whole = reading.whole or top
    parents = {area: parent for area, parent in parents.items() if whole != area != parent}
    seen = _(
        "These areas are the sums of others: {areas}. The tables hold only their parts, so that nobody is counted "
        "twice, and they are analysed beside them.",
        areas=some_of(sorted(set(parents.values()), key=lambda name: (name != whole, name))),
    )
    findings = (*reading.findings, Finding("note", "areas_nested", seen))
    return replace(reading, parents=parents, whole=whole, findings=findings)


def with_areas_picked(reading: Reading, names: Sequence[str]) -> Reading:
    """Cuts a reading of all areas down to those named, and to the areas within them, which their sums need."""
    given = areas_in(reading)
    nesting, choice = Nesting.of(given, reading.parents, reading.whole), AreaChoice(names)
    shown = tuple(choice.picked(pd.DataFrame({"area": sorted({*given, *nesting.children})}), "area")["area"])
    if any(finding.check == "bad_nesting" for finding in reading.findings) and not shown:
        raise UsageError(joined(*_errors_in_words(reading.findings), by="\n"))
    choice.require_found()
    kept = nesting.down_from(shown)
    tables = {name: _rows_of(cells, kept) for name, cells in reading.tables.items()}
    return replace(
        reading,
        tables={name: cells for name, cells in tables.items() if len(cells)},
        findings=tuple(finding for finding in reading.findings if not finding.area or finding.area in kept),
        chosen_areas=tuple(names),
        shown_areas=shown,
        parents={area: parent for area, parent in reading.parents.items() if parent in kept},
        whole=reading.whole if reading.whole in kept else "",
    )


def areas_in(reading: Reading) -> set[str]:
    return {name for cells in reading.tables.values() if "area" in cells for name in cells["area"].unique()} - {""}


class _Spellings:
    """Gives a name the spelling that it has in the data, or else the first that it was given."""

    def __init__(self, given: Collection[str]) -> None:
        self._given = given
        self._alike: dict[str, list[str]] = {}
        for name in given:
            self._alike.setdefault(spelling_key(name), []).append(name)

    def __call__(self, name: str) -> str:
        if not name or name in self._given:
            return name
        alike = self._alike.setdefault(spelling_key(name), [name])
        return alike[0] if len(alike) == 1 else name


def _parents(links: Sequence[AreaLink], given: set[str], whole: str) -> tuple[dict[str, str], list[Finding]]:
    known = given | {whole} | {link.parent for link in links}
    parents: dict[str, str] = {}
    rows: dict[str, int] = {}
    errors: list[Finding] = []
    for link in links:
        # The search for the nearest name is slow, and a table of codes beside data by name has thousands to search.
        if seen := _fault(link, parents, rows, known, whole, suggest=len(errors) < 10):
            errors.append(Finding("error", "bad_nesting", seen, _NO_SUMS, file=link.file, row=link.row))
        elif link.parent:
            parents[link.area] = link.parent
            rows.setdefault(link.area, link.row)
    return parents, errors


def _fault(
    link: AreaLink, parents: dict[str, str], rows: dict[str, int], known: set[str], whole: str, suggest: bool
) -> Text | None:
    """Says what is wrong with a row, given the sound rows above it."""
    area, parent = link.area, link.parent
    if not area:
        return _("The row gives the parent {parent} and no area.", parent=parent)
    if area not in known:
        unknown = _("{area} is in no table of the study, and no area belongs to it.", area=area)
        close = suggest and _("The nearest name is {nearest}.", nearest=nearest(area, sorted(known - {""})))
        return joined(unknown, close or None)
    if not parent:
        return None
    if parents.get(area, parent) != parent:
        return _(
            "{area} is put in {parent}, but row {row} puts it in {other}. An area can have only one parent.",
            area=area,
            parent=parent,
            row=str(rows[area]),
            other=parents[area],
        )
    if area in (chain := [parent, *Nesting(parents).above(parent)]):
        return _(
            "{area} would lie within itself: {chain}. A region needs a name that none of its parts has.",
            area=area,
            chain=" → ".join([area, *chain[: chain.index(area) + 1]]),
        )
    if area == whole:
        return _("{area} is the whole in study.toml, so it cannot belong to {parent}.", area=area, parent=parent)
    return None


def _errors_in_words(findings: Iterable[Finding]) -> list[Text]:
    return [joined(finding.place, finding.message, by=": ") for finding in findings if finding.check == "bad_nesting"][
        :10
    ]


def _rows_of(cells: pd.DataFrame, areas: set[str]) -> pd.DataFrame:
    if "area" not in cells:
        return cells
    cells = cells[cells["area"].isin(areas)].reset_index(drop=True)
    return cells.assign(**{str(name): without_unused(cells[name]) for name in cells.select_dtypes("category")})
