"""Brings the catalogues into line with the code and the templates.

New messages get a blank translation in the catalogue named after their folder; those no longer used are dropped.

    python tools/translations.py        # every language that has a folder
    python tools/translations.py pt     # one language, which may be new
"""

import io
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog, Message
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ROOT / "report" / "cabalidad"
TRANSLATIONS = ROOT / "templates" / "translations"
HEADER = r"""msgid ""
msgstr ""
"Language: {code}\n"
"Content-Type: text/plain; charset=utf-8\n"
"Plural-Forms: {plural_forms}\n"

"""

MessageId = str | tuple[str, ...]


def messages_in_use() -> dict[MessageId, str]:
    """Gives each message, and the catalogue of the first folder that uses it."""
    catalogues: dict[MessageId, str] = {}
    for method, path, catalogue in _sources():
        for _line, message, _comments, _context in extract_from_file(method, path, {"_": None, "ngettext": (1, 2)}):
            catalogues.setdefault(message, catalogue)
    return catalogues


def translations(code: str = "es") -> dict[MessageId, tuple[str, Message]]:
    """Gives each translated message, and the catalogue that holds it."""
    translated: dict[MessageId, tuple[str, Message]] = {}
    for path in sorted((TRANSLATIONS / code).glob("*.po")):
        with path.open("rb") as file:
            for message in read_po(file):
                if message.id and message.string and all(message.string):
                    translated.setdefault(message.id, (path.stem, message))
    return translated


def write(entries: dict[MessageId, tuple[str, Message]], code: str = "es") -> None:
    folder = TRANSLATIONS / code
    folder.mkdir(exist_ok=True)
    header = HEADER.format(code=code, plural_forms=_plural_forms(code)).encode()
    catalogues: dict[str, Catalog] = {}
    for name, message in entries.values():
        if name not in catalogues:
            catalogues[name] = read_po(io.BytesIO(header))
        catalogues[name].add(message.id, message.string).flags.clear()
    for path in folder.glob("*.po"):
        path.unlink()
    for name, catalogue in catalogues.items():
        with (folder / f"{name}.po").open("wb") as file:
            file.write(header)
            write_po(file, catalogue, width=0, omit_header=True, sort_output=True)


def _plural_forms(code: str) -> str:
    """Keeps the rule that the language's catalogues have. A new language starts with Babel's."""
    paths = sorted((TRANSLATIONS / code).glob("*.po"))
    return (read_po(io.BytesIO(paths[0].read_bytes())) if paths else Catalog(code)).plural_forms


def updated(code: str = "es") -> dict[MessageId, tuple[str, Message]]:
    known = translations(code)
    return {key: known.get(key, (name, Message(key))) for key, name in messages_in_use().items()}


def _sources() -> Iterator[tuple[str, Path, str]]:
    for path in sorted(PACKAGE.rglob("*.py")):
        yield "python", path, "-".join(path.parent.relative_to(PACKAGE).parts[:2]) or "common"
    for path in sorted((ROOT / "templates").rglob("*.j2")):
        yield "jinja2.ext:babel_extract", path, "-".join(path.parent.relative_to(ROOT).parts)


if __name__ == "__main__":
    for code in sys.argv[1:] or sorted(folder.name for folder in TRANSLATIONS.iterdir() if folder.is_dir()):
        write(updated(code), code)
