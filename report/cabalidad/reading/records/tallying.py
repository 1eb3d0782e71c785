"""Runs the chunks of one list of records through its plan."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np

from cabalidad.common.tables import SEXES as TABLE_SEXES
from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import _
from cabalidad.reading.labels.sexes import meaning_of_m
from cabalidad.reading.labels.vocabulary import phrases
from cabalidad.reading.read_context import ReadContext, Unreadable
from cabalidad.reading.records import limits
from cabalidad.reading.records.codes import CodeList
from cabalidad.reading.records.columns import Column, Meanings, cells_at, meeting, only_rows
from cabalidad.reading.records.dates import NO_DATE, Order, are_serials, date_in, order_of, serial_date
from cabalidad.reading.records.events import EventCounter
from cabalidad.reading.records.formats.table import Cells, Chunk, RecordTable
from cabalidad.reading.records.labelling import Names
from cabalidad.reading.records.meanings import BLANK, EITHER, NOT_KNOWN, SEXES, Reader, amount, as_code, reader_of
from cabalidad.reading.records.people import PeopleCounter
from cabalidad.reading.records.plan import AreaPart, Plan
from cabalidad.reading.records.roles import CHILDREN, DATES, EVENTS, WEIGHTS
from cabalidad.reading.records.tally import BOTH, Batch, Tally
from cabalidad.reading.records.weights import numbers_at
from cabalidad.reading.records.words import concepts_of, listed

_NAMES = ("sample", "country")
_DATES_TRIED = 1000


class Engine:
    def __init__(self, table: RecordTable, plan: Plan, context: ReadContext, with_places: bool) -> None:
        """Works out which columns must be read.

        The place of residence is read only `with_places`, since it serves only to compare files.
        """
        self._table, self._plan, self._context = table, plan, context
        settings, roles = context.settings, plan.roles
        self.tally = Tally(plan.kind, context, "weight" in roles, bool(plan.area or settings.area))
        self._counter = (EventCounter if plan.kind in EVENTS else PeopleCounter)(self.tally)
        self.columns: dict[str, Column] = {}
        self.rows = 0
        area_codes = [CodeList(terms.codes["area"]) for terms in (settings, plan.known) if "area" in terms.codes]
        parts = {name: [AreaPart(roles[name], 0)] if name in roles else [] for name in _NAMES}
        parts |= {"area": plan.area, "place": plan.place if with_places else []}
        self.names = {
            name: Names(
                own,
                plan.headings[own[-1].position] if own else "",
                table.labels if name == "area" else None,
                area_codes if name == "area" else (),
                limits.SAMPLES if name in _NAMES else limits.AREAS,
                bounded=name == "place",
            )
            for name, own in parts.items()
        }
        conditions = [*plan.only, *plan.without]
        conditions += [own for cases in plan.cases.values() for case in cases for own in case.conditions]
        self._coded = {at for role, at in roles.items() if role not in WEIGHTS}
        self._coded |= {own.position for own in conditions} | {part.position for own in parts.values() for part in own}
        self._weights = {role: roles[role] for role in WEIGHTS if role in roles}
        if self._weights:
            context.use("decimal")

    def run(self, progress: Callable[[float], None]) -> Tally:
        # Windows cannot delete a temporary file that a reader has left open.
        with closing(self._table.chunks(self._coded, set(self._weights.values()))) as chunks:
            for chunk in map(self._without_empty_rows, chunks):
                self.rows += len(chunk.rows)
                limits.require_records(self.rows)
                if len(chunk.rows):
                    self.columns = self.columns or self._columns(chunk)
                    self._counter.add(self._batch(self._wanted(chunk)))
                progress(chunk.done)
        return self.tally

    def finish(self) -> None:
        """Puts names in place of the numbers of areas and sexes."""
        settings, frames = self._context.settings, self._counter.frames()
        if len(set(self.names["country"].names) - {""}) > 1:
            heading = self._plan.headings[self._plan.roles["country"]]
            raise Unreadable(_("The file holds several countries."), f'only = {{ "{heading}" = … }}')
        sexes = {**dict(enumerate(SEXES)), BOTH: settings.sex or "both"}
        met = set(frames["counts" if "counts" in frames else "population"]["sex"])
        if EITHER in met:
            sexes[EITHER] = meaning_of_m([sexes.get(sex) for sex in met], self._context)
        if BOTH in met:
            self._context.use("sex")
        for frame in frames.values():
            for name in frame.columns.intersection(list(self.names)):
                frame[name] = self.names[name].names[frame[name].to_numpy()]
            if "sex" in frame:
                frame["sex"] = np.array([sexes.get(sex, UNKNOWN) for sex in range(-3, 4)], object)[frame["sex"] + 3]
            if settings.area and not self._plan.area:
                self._context.use("area")
                for name in frame.columns.intersection(["area", "place"]):
                    frame[name] = settings.area
        self.tally.frames = frames

    def _without_empty_rows(self, chunk: Chunk) -> Chunk:
        """Drops the rows whose wanted cells are all empty.

        Files that were joined repeat their headings, and those rows count as empty.
        """
        empty = np.ones(len(chunk.rows), bool)
        for position, cells in chunk.columns.items():
            if isinstance(cells, Cells):
                nothing = [
                    cells.texts.index(text)
                    for text in ("", *self._plan.headings[position : position + 1])
                    if text in cells.texts
                ]
                if not nothing:
                    return chunk
                empty &= (cells.codes == nothing[0]) | (cells.codes == nothing[-1])
            if not empty.any():
                return chunk
        for position in self._weights.values():
            empty &= np.isnan(numbers_at(chunk, position))
        return only_rows(chunk, ~empty)

    def _wanted(self, chunk: Chunk) -> Chunk:
        plan, left_out = self._plan, self.tally.left_out
        if plan.only or plan.without:
            kept = meeting(chunk, plan.only)
            for condition in plan.without:
                kept &= ~meeting(chunk, [condition])
            left_out["filtered"].add(chunk.rows[~kept])
            chunk = only_rows(chunk, kept)
        if "foetal" in self.columns:
            is_foetal = self.columns["foetal"].values(chunk) == 1
            left_out["foetal"].add(chunk.rows[is_foetal])
            chunk = only_rows(chunk, ~is_foetal)
        return chunk

    def _batch(self, chunk: Chunk) -> Batch:
        values = {role: column.values(chunk) for role, column in self.columns.items() if role != "foetal"}
        divisors = {
            str(role): own
            for terms in (self._plan.known, self._context.settings)
            for role, own in terms.divide_by.items()
        }
        numbers = {
            role: numbers_at(chunk, at, self._context.settings.decimal)
            / divisors.get(role, 1)
            / 10 ** self._table.decimals.get(at, 0)
            for role, at in self._weights.items()
        }
        if "women_factor" in numbers:
            values["women_factor"] = np.fmax(numbers["women_factor"], 1)
        weight, count = numbers.get("weight"), numbers.get("count")
        weight = count if weight is None else weight if count is None else weight * count
        names = {name: own.numbers(chunk) for name, own in self.names.items()}
        batch = Batch(chunk.rows, values, names, {"records": count, "weight": weight})
        if weight is None:
            return batch
        self.tally.left_out["no_weight"].add(chunk.rows[np.isnan(weight)])
        return batch.only(weight > 0)

    def _columns(self, first: Chunk) -> dict[str, Column]:
        plan, order = self._plan, self._date_order(first)
        columns = {}
        for role, position in plan.roles.items():
            if role in (*WEIGHTS, *_NAMES):
                continue
            usual = self._meanings(role, position, order)
            if role in DATES and are_serials(cells_at(first, position).texts[:_DATES_TRIED]):
                usual = replace(usual, read=serial_date)
            cases = [(case, replace(usual, known=case.codes)) for case in plan.cases.get(role, ())]
            columns[role] = Column(position, usual, cases, is_coded=role not in DATES)
        return columns

    def _meanings(self, role: str, position: int, order: Order) -> Meanings:
        settings, known = self._context.settings, self._plan.known
        given_codes = dict(settings.codes.get(role, {}))
        for label, meaning in settings.labels.items() if role == "sex" else ():
            if meaning in (*TABLE_SEXES, UNKNOWN):
                self._context.use("labels", label)
                given_codes.setdefault(label, meaning)
        read: Reader | None = partial(_date, order=order, short_years="birth" not in role)
        if role not in DATES:
            read = amount if role == "age" and "age_unit" in self._plan.roles else reader_of(role)
        assert read
        if role in CHILDREN:
            self._context.use("blank")
        blank = settings.blank if settings.given("blank") else known.blank
        usual_codes = known.codes.get(role) or (self._codes_of_a_type(position) if role == "foetal" else {})
        return Meanings(
            read,
            CodeList(given_codes) if given_codes else None,
            CodeList(usual_codes) if usual_codes else None,
            {as_code(code): label for code, label in self._table.labels.get(position, {}).items()},
            trusts_labels=role in ("sex", "age_unit"),
            blank=0 if role in CHILDREN and blank == "zero" else BLANK,
        )

    def _codes_of_a_type(self, position: int) -> dict[str, str]:
        """Gives the codes of a column that may tell foetal deaths, but whose heading does not ask about them.

        Under `Tipo de parto`, S is a single birth and not a yes.
        """
        if (
            "foetal" in concepts_of(self._plan.headings[position])
            or "foetal" in self._context.settings.columns.values()
        ):
            return {}
        stillborn = phrases("dead") if self._plan.kind == "births" else ()
        return dict.fromkeys(stillborn, "yes") | dict.fromkeys(listed("yes"), "no")

    def _date_order(self, first: Chunk) -> Order:
        positions = [at for role, at in self._plan.roles.items() if role in DATES]
        if positions:
            self._context.use("date_order")
        if given := self._context.settings.date_order or self._plan.known.date_order:
            return given
        texts = [cells_at(first, at).texts for at in positions]
        order, is_doubtful = order_of(text for own in texts for text in own[:: len(own) // _DATES_TRIED + 1])
        if is_doubtful:
            seen = _("The dates may have the day or the month first, and were read with the day first.")
            self._context.warn("date_order", seen, 'date_order = "month_first"')
        return order


def _date(text: str, order: Order, short_years: bool) -> int | None:
    date = date_in(text, order, short_years)
    return NOT_KNOWN if date == NO_DATE else date
