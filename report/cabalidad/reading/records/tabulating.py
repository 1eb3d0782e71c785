"""Turns a study's files of records into its tables."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import partial

from cabalidad.common.findings import Finding
from cabalidad.common.text import Text, _, joined
from cabalidad.reading.area_choice import AreaChoice
from cabalidad.reading.file_reader import passed_over
from cabalidad.reading.file_settings import settings_for
from cabalidad.reading.labels.vocabulary import folded
from cabalidad.reading.read_context import LEAVE_OUT, ReadContext, Unreadable
from cabalidad.reading.records.accounting import account_of
from cabalidad.reading.records.event_tables import gather_events
from cabalidad.reading.records.formats.opening import Listing, listings_in
from cabalidad.reading.records.formats.table import RecordTable, Unopened
from cabalidad.reading.records.gathering import Gathered, refuse
from cabalidad.reading.records.headings import says_any
from cabalidad.reading.records.packing import Original, Part, parts_of
from cabalidad.reading.records.people_tables import gather_people
from cabalidad.reading.records.plan import headings_listed, plan_of
from cabalidad.reading.records.result import Records, RecordsAccount, RecordsProgress
from cabalidad.reading.records.roles import EVENTS
from cabalidad.reading.records.tally import Tally
from cabalidad.reading.records.tallying import Engine
from cabalidad.reading.records.words import concepts_of, heading_key, words_of
from cabalidad.reading.settings import Settings


def tabulate(
    originals: Sequence[Original],
    codebooks: Sequence[Original],
    settings: Settings,
    debug: bool = False,
    progress: RecordsProgress | None = None,
    with_hashes: bool = True,
) -> Records:
    """Reads each file of records, and gathers them all into tables.

    `codebooks` are the XML files of the folder, among which a file of fixed width looks for its own.
    """
    run = _Run(
        progress,
        with_hashes,
        with_places=len(originals) > 1 or any(own.name.lower().endswith(".zip") for own in originals),
    )
    for original in sorted(originals, key=lambda original: original.name):
        context = ReadContext(original.name, settings_for(original.name, settings.files), AreaChoice(), debug)
        run.read(original, list(map(Part, codebooks)), context)
    gathered = Gathered()
    gatherers: dict[tuple[str, ...], Callable[[Sequence[Tally], Gathered], None]] = {
        (kind,): partial(gather_events, kind) for kind in EVENTS
    }
    for kinds, gather in {**gatherers, ("persons", "women"): gather_people}.items():
        if tallies := [tally for tally in run.tallies if tally.kind in kinds]:
            try:
                gather(tallies, gathered)
            except Unreadable as error:
                refuse(tallies[:1], error)
    return Records(
        dict(sorted(run.hashes.items())),
        tuple(sorted({*run.hashes, *(original.name for original in originals)})),
        gathered.tables,
        (*(finding for context in run.contexts for finding in context.findings), *gathered.findings),
        tuple(gathered.delays),
        gathered.sample_sizes,
        frozenset(given for context in run.contexts for given in context.applied),
        tuple(run.accounts),
    )


class _Run:
    def __init__(self, progress: RecordsProgress | None, with_hashes: bool, with_places: bool) -> None:
        self._progress, self._with_places = progress or (lambda _name, _done: None), with_places
        self._with_hashes = with_hashes
        self.hashes: dict[str, str] = {}
        self.contexts: list[ReadContext] = []
        self.tallies: list[Tally] = []
        self.accounts: list[RecordsAccount] = []

    def read(self, original: Original, codebooks: list[Part], context: ReadContext) -> None:
        first, tallies = len(self.contexts), len(self.tallies)
        self.contexts.append(context)
        self._progress(context.place, 0)
        for key in ("ignore", "sheet"):
            context.use(key)
        with original.being_hashed() if self._with_hashes else nullcontext(str) as digest:
            with _reported(context):
                parts = parts_of(original)
                for part in parts:
                    self._read_part(part, [*parts, *codebooks], context.of_sheet(part.sheet) if part.sheet else context)
            findings = [finding for own in self.contexts[first:] for finding in own.findings]
            if len(self.tallies) > tallies or any(finding.severity == "error" for finding in findings):
                self.hashes[original.name] = digest()
        self._progress(context.place, 1)

    def _read_part(self, part: Part, neighbours: list[Part], context: ReadContext) -> None:
        self._keep(context)
        with _reported(context):
            for listing in () if _is_left_out(context, bool(part.sheet)) else listings_in(part, neighbours, context):
                self._keep(listing.context)
                if not _is_left_out(listing.context, bool(listing.context.sheet)):
                    with _reported(listing.context):
                        self._read_listing(listing, part)

    def _keep(self, context: ReadContext) -> None:
        if not any(context is other for other in self.contexts):
            self.contexts.append(context)

    def _read_listing(self, listing: Listing, part: Part) -> None:
        context = listing.context
        if listing.open is None:
            why = _("Only records are read from a file that holds records. Save any table as a file of its own.")
            context.findings.append(Finding("note", "file_ignored", passed_over(context).seen, why, file=context.place))
            return
        with listing.open() as table:
            if table.header is None or (not context.settings.records and _is_of_foetal_deaths(part.path.stem)):
                context.findings.append(_undescribed(table, context))
                return
            headings = table.header.headings if table.header.layout and not context.settings.layout else table.headings
            plan = plan_of(table.header, headings, context)
            engine = Engine(table, plan, context, self._with_places or bool(context.sheet))
            tally = engine.run(partial(self._progress, context.place))
            self.accounts.append(account_of(engine, table, plan, context))
            self.tallies.append(tally)
        if listing.codebook and not listing.codebook.sheet:
            self.hashes[listing.codebook.original.name] = listing.codebook.original.sha256()


def _is_left_out(context: ReadContext, is_sheet: bool) -> bool:
    context.use("ignore")
    chosen = {folded(part) for name in context.settings.sheet for part in (name, name.rpartition("/")[0])}
    if context.settings.ignore:
        context.leave_out()
    return context.settings.ignore or (is_sheet and bool(chosen) and folded(context.sheet) not in chosen)


def _is_of_foetal_deaths(name: str) -> bool:
    key = heading_key(name)
    is_denied = any(f"{word}{foetal}" in key for word in ("no", "non", "nao") for foetal in ("fetal", "foetal"))
    return not is_denied and any(
        word.startswith(("fetal", "foetal", "fetais", "dofet", "stillbirth")) for word in words_of(name)
    )


def _undescribed(table: RecordTable, context: ReadContext) -> Finding:
    context.excuse_settings()
    seen: Text = _("The file seems to hold records, but not in a known layout, and was passed over.")
    if table.header:
        seen = _("The file was passed over, because its name says that it holds foetal deaths.")
    advice = _(
        "To read it, write in study.toml, under {section}: {lines}",
        section=context.section,
        lines=_(
            "{lines}, each on a line of its own",
            lines=['records = "deaths"', 'columns = { "…" = "date", "…" = "sex", "…" = "age" }'],
        ),
    )
    if table.is_list_of_people and not table.header:
        advice = joined(advice, _("If it is a table of counts, write instead: {line}", line="records = false"), by=". ")
    of_people = any(concepts_of(heading) & {"age", "sex", "birth", "death"} for heading in table.headings)
    is_notable = not table.header and (of_people or table.is_list_of_people or says_any(table.headings, "personal"))
    return Finding(
        "warning" if is_notable else "note",
        "records_not_described",
        seen,
        headings_listed(table.headings),
        advice,
        file=context.place,
    )


@contextmanager
def _reported(context: ReadContext) -> Iterator[None]:
    """Turns a failure in reading into a finding.

    What was noted of a list that then fails is withdrawn. A library's message may quote a record, and is lost.
    """
    try:
        yield
    except Unreadable as error:
        context.excuse_settings()
        if isinstance(error, Unopened) and not (context.settings.records or context.file.lower().endswith(".dbc")):
            # It may hold no records, and so must not stop a study of other files.
            seen = joined(_("The file was not read."), error.text)
            context.findings[:] = [Finding("warning", "file_unopened", seen, file=context.place)]
            return
        error.lines = error.lines or (() if isinstance(error, Unopened) else (LEAVE_OUT,))
        context.findings[:] = [context.refusal(error)]
    except (ArithmeticError, LookupError, TypeError, ValueError, AttributeError, RuntimeError) as fault:
        if context.debug:
            raise RuntimeError(type(fault).__name__).with_traceback(fault.__traceback__) from None
        context.excuse_settings()
        seen = _("The reader failed on this layout ({cause}). Please report it.", cause=type(fault).__name__)
        context.findings[:] = [context.refusal(Unreadable(seen, LEAVE_OUT))]
