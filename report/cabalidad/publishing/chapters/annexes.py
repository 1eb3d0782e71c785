"""Methods not applied, and works cited."""

import re
from unicodedata import normalize

from cabalidad.common.text import Text, _, joined
from cabalidad.methods.framework.exhibits import Column
from cabalidad.methods.framework.method import Reference
from cabalidad.publishing.chapters.remarks import with_titles
from cabalidad.publishing.document import Block, Bullets, Italic, Paragraph, Section, Table, alone
from cabalidad.publishing.material import Material
from cabalidad.publishing.wording import gist, listed

_SENTENCE_END = re.compile(r"(?<=[^A-Z\s][.?])\s+(?=[A-ZÁÉÍÓÚ])")
_JOURNAL = re.compile(r"([^\d:.]+?)(,? \d{1,3} ?(?:\(.*|[:,].*|\.))")


def not_applied(material: Material) -> Section:
    groups: dict[str, tuple[Text, list[Text]]] = {}
    for run in (run for run in material.analysis.runs if not run.applied):
        lacks = with_titles(joined(*run.lacks), material)
        groups.setdefault(gist(lacks), (lacks, []))[1].append(run.method.title)
    columns = [
        Column(_("Methods"), [joined(*titles, by="; ") for _lacks, titles in groups.values()]),
        Column(_("What they lack"), [lacks for lacks, _titles in groups.values()]),
    ]
    blocks: list[Block] = [
        Paragraph(_("With the data named here added to the study, the next report would include these methods.")),
        Table(_("Methods that the data did not allow"), columns, source=""),
    ]
    return Section(_("Methods not applied"), blocks if groups else [], key="not_applied")


def references(material: Material) -> Section:
    cited = {reference for run in material.runs for reference in run.method.references}
    works = sorted(
        cited,
        key=lambda reference: (
            [normalize("NFD", name) for name in reference.authors],
            reference.year or 0,
            reference.publication,
        ),
    )
    return Section(_("References"), [Bullets(list(map(entry, works)), style="references")] if works else [])


def entry(work: Reference) -> Text:
    """The name of a journal is in italics; of anything else, the title."""
    title, *rest = _SENTENCE_END.split(work.publication)
    journal = _JOURNAL.fullmatch(rest[-1]) if rest else None
    if journal and not re.search(r"Ser(ie|ies)\b|Paper|Report", journal[1]):
        publication = joined(title, *rest[:-1], joined(alone(Italic(journal[1])), journal[2], by=""))
    else:
        publication = joined(alone(Italic(title)), *rest)
    return joined(
        listed(work.authors), f"({work.year})." if work.year else joined(_("(n.d.)"), ".", by=""), publication
    )
