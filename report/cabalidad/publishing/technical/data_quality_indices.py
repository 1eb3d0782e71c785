"""The indices of age reporting: for one area the values themselves, and for many their spread."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cabalidad.common.periods import Period
from cabalidad.common.tables import SEX_NAMES, SEXES, TABLES
from cabalidad.common.text import Text, _, joined
from cabalidad.demography.arrays import Array
from cabalidad.methods.framework.exhibits import Column
from cabalidad.publishing.document import Table
from cabalidad.quality.bands import UN_INDEX_BANDS, WHIPPLE_BANDS, Bands
from cabalidad.synthesis.analysis import Analysis

_INDICES = {
    "whipple": _("Whipple"),
    "myers": _("Myers"),
    "bachi": _("Bachi"),
    "age_ratio_score": _("Age-ratio score"),
    "sex_ratio_score": _("Sex-ratio score"),
    "un_index_adjusted": _("United Nations index"),
}
_BANDS = {"whipple": WHIPPLE_BANDS, "un_index_adjusted": UN_INDEX_BANDS}
_LATEST_PERIODS = 3
_SCALES = {
    "whipple": _("Whipple's index is 100 without heaping; Myers's and Bachi's run from 0 to 90."),
    "un_index_adjusted": _("The United Nations index is adjusted for size; under 20 is accurate."),
    "age_ratio_score": _("The scores are 0 for perfectly even groups, and uneven cohorts raise them as errors do."),
}


@dataclass(frozen=True)
class _Counts:
    table: str
    period: Period
    sex: str

    @property
    def name(self) -> Text:
        return joined(TABLES[self.table].title, self.period.short, by=", ")


Indices = dict[_Counts, dict[str, dict[str, float]]]
"""The values of the indices for each set of counts, by index and then by area."""


def index_tables(analysis: Analysis) -> Iterator[Table]:
    every = _collected(analysis)
    recent = _recent(every)
    if not recent:
        return
    note = joined(*(text for name, text in _SCALES.items() if any(name in indices for indices in recent.values())))
    if len(recent) < len(every):
        note = joined(note, _("Earlier dates are not shown."))
    # The bands were drawn up for the United Nations' own age ratio.
    customary = all(
        run.options["both"].age_ratio == "un" for run in analysis.runs if run.method.id == "age_sex_accuracy"
    )
    bands = {name: band for name, band in _BANDS.items() if customary or name == "whipple"}
    if len(analysis.study.areas) == 1:
        yield _of_one_area(recent, bands, note)
    else:
        yield from _of_many_areas(recent, bands, note)


def _collected(analysis: Analysis) -> Indices:
    indices: Indices = {}
    for result in (result for run in analysis.applied if run.method.topic == "data_quality" for result in run.results):
        table = result.case.sources[0].kind.name
        for name in _INDICES:
            values = result.get(f"deaths_{name}" if table == "deaths" else name)
            if (known := np.isfinite(values)).any():
                by_area = indices.setdefault(_Counts(table, result.case.period, result.case.sex), {}).setdefault(
                    name, {}
                )
                by_area.update(zip(result.areas[known], values[known].tolist(), strict=True))
    return indices


def _recent(by_counts: Indices) -> Indices:
    def is_recent(counts: _Counts) -> bool:
        return (
            counts.period
            in sorted({other.period for other in by_counts if other.table == counts.table})[-_LATEST_PERIODS:]
        )

    order = sorted(by_counts, key=lambda counts: (counts.table == "deaths", counts.period, SEXES.index(counts.sex)))
    return {counts: by_counts[counts] for counts in order if is_recent(counts)}


def _of_one_area(by_counts: Indices, bands: dict[str, Bands], note: Text) -> Table:
    columns = [
        Column(_("Table"), [counts.name for counts in by_counts]),
        Column(_("Sex"), [SEX_NAMES[counts.sex] for counts in by_counts]),
    ]
    for name, head in _INDICES.items():
        values = [next(iter(indices[name].values())) if name in indices else np.nan for indices in by_counts.values()]
        if np.isfinite(values).any():
            columns.append(Column(head, values, ".1f"))
            if name in bands:
                columns.append(
                    Column(_("Band"), [bands[name].of(value) if np.isfinite(value) else "" for value in values])
                )
    return Table(_("Indices of age reporting"), columns, note)


def _of_many_areas(by_counts: Indices, bands: dict[str, Bands], note: Text) -> Iterator[Table]:
    """Yields the tables of the spread of each index, for both sexes together where they are at hand."""
    rows = [
        (counts, name, by_area)
        for counts, indices in by_counts.items()
        for name, by_area in indices.items()
        if name in ("whipple", "myers", "un_index_adjusted")
        or (name == "age_ratio_score" and "un_index_adjusted" not in indices)
        if counts.sex == "both" or _Counts(counts.table, counts.period, "both") not in by_counts
    ]
    values: list[Array] = [np.array(list(by_area.values())) for _counts, _name, by_area in rows]
    names = [joined(counts.name, SEX_NAMES[counts.sex], by=", ") for counts, _name, _by_area in rows]
    yield Table(
        _("Indices of age reporting across the areas"),
        [
            Column(_("Table"), names),
            Column(_("Index"), [_INDICES[name] for _counts, name, _by_area in rows]),
            Column(_("Areas"), [len(index) for index in values], ",.0f"),
            Column(_("Lowest"), [index.min() for index in values], ".1f"),
            Column(_("Median"), [np.median(index) for index in values], ".1f"),
            Column(_("Highest"), [index.max() for index in values], ".1f"),
            Column(
                _("Area with the highest"), [max(by_area, key=by_area.__getitem__) for _counts, _name, by_area in rows]
            ),
        ],
        joined(note, _("Chance raises the figures of small areas. The figures of each area are in estimates.csv.")),
    )
    for index, scale in bands.items():
        chosen = [at for at, (_counts, name, _by_area) in enumerate(rows) if name == index]
        if chosen:
            tally = np.array([np.bincount(scale.position(values[at]), minlength=len(scale.names)) for at in chosen])
            yield Table(
                _("Number of areas in each band: {index}", index=_INDICES[index]),
                [
                    Column(_("Table"), [names[at] for at in chosen]),
                    *(Column(band, counts, ",.0f") for band, counts in zip(scale.names, tally.T, strict=True)),
                ],
            )
