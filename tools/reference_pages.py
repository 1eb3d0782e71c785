"""Writes the pages of the manual that come from the code and from the published figures.

python -m tools.reference_pages
"""

import csv
import inspect
import re
import tomllib
from collections.abc import Callable, Iterator
from enum import EnumType
from pathlib import Path
from typing import get_args, get_type_hints

import typer

from cabalidad.archiving.revisions import REVISIONS
from cabalidad.cli.main import app
from cabalidad.common.flaws import FLAWS
from cabalidad.common.language import language
from cabalidad.common.options import as_toml, choices_of
from cabalidad.common.topics import TOPICS
from cabalidad.demography.model_tables import FamilyName
from cabalidad.publishing.bibliography import entry
from cabalidad.synthesis.analysis import catalogue
from tests.support import FIXTURES, ROOT, analysis_of_case, case_folder, mismatches

DOCS = ROOT / "docs"
MARK = "<!-- Written by tools/reference_pages.py from here down. -->\n"
translate = language("en")


def methods() -> Iterator[str]:
    families = choices_of(FamilyName)
    for topic, title in TOPICS.items():
        yield f"## {translate(title)}\n"
        for method in (known for known in catalogue().values() if known.topic == topic):
            yield f"### `{method.id}`: {translate(method.title)}\n\n{translate(method.idea)}\n"
            yield f"- **Needs** {translate(method.needs.description)}."
            yield f"- **Assumes:** {' '.join(map(translate, method.assumptions))}"
            if method.sensitive_to:
                flaws = ", ".join(translate(FLAWS[flaw]) for flaw in method.sensitive_to)
                yield f"- **Doubtful** where the checks find any of: {flaws}."
            for work in method.references:
                yield f"- {translate(entry(work))}"
            cases = [name for name, rows in _published().items() if any(row["method"] == method.id for row in rows)]
            if cases:
                yield f"- **Worked examples reproduced:** {', '.join(cases)}."
            if method.options.model_fields:
                yield "\n| option | meaning | default | where the default comes from |\n|---|---|---|---|"
            for name, field in method.options.model_fields.items():
                about, choices = method.options.about(name), choices_of(field.annotation)
                one_of = (
                    " Any model family." if choices == families else f" One of: {', '.join(choices)}." * bool(choices)
                )
                default = "" if field.default is None else f"`{as_toml(field.default)}`"
                yield _row(f"`{name}`", translate(about.meaning) + one_of, default, translate(about.origin))
            yield ""


def commands() -> Iterator[str]:
    for name, command in typer.main.get_command(app).commands.items():
        arguments = [param.metavar for param in command.params if param.param_type_name == "argument"]
        yield f"### `cabalidad {' '.join([name, *arguments])}`\n\n{command.help}\n"
        yield "| | meaning | default |\n|---|---|---|"
        for param in command.params:
            words = [param.metavar] if param.param_type_name == "argument" else [*param.opts, *param.secondary_opts]
            choices = _choices(get_type_hints(inspect.unwrap(command.callback))[param.name])
            meaning = param.help + (f" One of: {', '.join(choices)}." if choices else "")
            default = "" if param.default is None or param.default is False or param.required else str(param.default)
            yield _row(", ".join(f"`{word}`" for word in words), meaning, default)
        yield ""


def validation() -> Iterator[str]:
    yield "## Published examples\n"
    yield "| example | source | methods | figures | reproduced | of which printed |\n|---|---|---|--:|--:|--:|"
    totals = [0, 0, 0]
    for name, rows in _published().items():
        settings = tomllib.loads((case_folder(name) / "study.toml").read_text(encoding="utf-8"))
        wrong = mismatches(analysis_of_case(name), FIXTURES / "published" / f"{name}.csv")
        counts = [len(rows), len(rows) - len(wrong), sum(map(_as_printed, rows))]
        totals = [total + count for total, count in zip(totals, counts, strict=True)]
        used = ", ".join(f"`{method}`" for method in dict.fromkeys(row["method"] for row in rows))
        sources = "; ".join(dict.fromkeys(re.sub(r"(\(\d{4}\)).*", r"\1", source) for source in settings["sources"]))
        yield _row(name, sources, used, *(f"{count:,}" for count in counts))
    yield _row("**all**", "", "", *(f"**{count:,}**" for count in totals))
    yield "\n## Printed figures that we do not reproduce\n"
    yield "| example | table | figure | printed | recomputed | why |\n|---|---|---|--:|--:|---|"
    for name, rows in _published().items():
        alike: dict[tuple[str, ...], list[dict[str, str]]] = {}
        for row in (row for row in rows if row["printed"] and not _as_printed(row)):
            alike.setdefault((row["source"], row["indicator"], row["note"]), []).append(row)
        for first, *others in alike.values():
            what = " ".join(filter(None, (f"`{first['indicator']}`", first["area"], first["sex"], first["age"])))
            more = f" and {len(others)} more" if others else ""
            yield _row(name, first["source"], what + more, first["printed"], first["expected"], first["note"])


def revisions() -> Iterator[str]:
    yield "| release | methods | indicators | areas | reason |\n|---|---|---|---|---|"
    for revision in REVISIONS:
        methods, indicators = (
            ", ".join(f"`{name}`" for name in names) or "all" for names in (revision.methods, revision.indicators)
        )
        which = "all, in a study" if revision.in_all_areas else "those"
        areas = f"{which} with the finding `{revision.finding}`" if revision.finding else "all"
        if revision.read_anew:
            areas = f"all, if the study has the finding `{revision.finding}` and is now read otherwise"
        if revision.settings:
            keys = ", ".join(f"`{key}`" for key in revision.settings)
            areas = f"all, if the study sets any of {keys} and is now read otherwise"
        yield _row(revision.release, methods, indicators, areas, translate(revision.reason))


PAGES: dict[str, Callable[[], Iterator[str]]] = {
    "methods.md": methods,
    "commands.md": commands,
    "validation.md": validation,
    "archives.md": revisions,
}


def page(name: str) -> str:
    """What is written by hand above the mark stays."""
    by_hand = (DOCS / name).read_text(encoding="utf-8").partition(MARK)[0]
    return by_hand + MARK + "\n" + "\n".join(PAGES[name]()).rstrip() + "\n"


def _choices(annotation: object) -> list[str]:
    if isinstance(annotation, EnumType):
        return list(annotation)
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def _published() -> dict[str, list[dict[str, str]]]:
    def rows(path: Path) -> list[dict[str, str]]:
        return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))

    return {path.stem: rows(path) for path in sorted((FIXTURES / "published").glob("*.csv"))}


def _as_printed(row: dict[str, str]) -> bool:
    return bool(row["printed"]) and abs(float(row["printed"]) - float(row["expected"])) <= float(row["tolerance"])


def _row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


if __name__ == "__main__":
    for page_name in PAGES:
        (DOCS / page_name).write_bytes(page(page_name).encode())
