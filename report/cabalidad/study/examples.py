"""Starts a new study, from a bundled example or with empty tables to fill in."""

import shutil
from pathlib import Path

from cabalidad.common.errors import UsageError
from cabalidad.common.language import Language
from cabalidad.common.resources import bundled
from cabalidad.common.staging import staged_folder
from cabalidad.common.tables import TABLES
from cabalidad.common.text import _
from cabalidad.reading.template import template_workbook


def example_names() -> list[str]:
    return sorted(path.name for path in bundled("inputs").iterdir() if path.is_dir())


def require_unused(folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise UsageError(_("{path} already holds files. Choose a new or empty folder.", path=str(folder)))


def copy_example(name: str, folder: Path) -> None:
    if name not in example_names():
        raise UsageError(_("There is no example {name}. The examples are {names}.", name=name, names=example_names()))
    require_unused(folder)
    with staged_folder(folder) as staged:
        for file in (bundled("inputs") / name).iterdir():
            shutil.copyfile(file, staged / file.name)


def write_empty_study(folder: Path, translate: Language, *, workbook: bool = False) -> None:
    require_unused(folder)
    advice = _("Fill in the tables that you have; the empty ones are passed over. For options, run: cabalidad methods")
    fields = f'title = ""\nsources = []\nlanguage = "{translate.code}"\nauthors = []\ninstitution = ""\n'
    settings = f"# {translate(advice)}\n{fields}"
    with staged_folder(folder) as staged:
        (staged / "study.toml").write_bytes(settings.encode())
        if workbook:
            (staged / "study.xlsx").write_bytes(template_workbook(translate))
            return
        for kind in TABLES.values():
            columns = [name for name in kind.columns if name != "area"]
            unused = ("year",) if kind.name == "exposure" else ("start", "end")
            (staged / f"{kind.name}.csv").write_bytes(
                ",".join(name for name in columns if name not in unused).encode() + b"\n"
            )
