"""Brings the Spanish catalogues into line with the code and the templates.

New messages get a blank translation in the catalogue named after their folder; those no longer used are dropped.

    python tools/translations.py
"""

from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog, Message
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ROOT / "report" / "cabalidad"
CATALOGUES = ROOT / "templates" / "translations" / "es"
HEADER = r"""msgid ""
msgstr ""
"Language: es\n"
"Content-Type: text/plain; charset=utf-8\n"
"Plural-Forms: nplurals=2; plural=(n != 1);\n"

"""

MessageId = str | tuple[str, ...]


def messages_in_use() -> dict[MessageId, str]:
    """Each message, and the catalogue of the first folder that uses it."""
    found: dict[MessageId, str] = {}
    for method, path, catalogue in _sources():
        for _line, message, _comments, _context in extract_from_file(method, path, {"_": None, "ngettext": (1, 2)}):
            found.setdefault(message, catalogue)
    return found


def translations() -> dict[MessageId, tuple[str, Message]]:
    """Each translated message, and the catalogue that holds it."""
    found: dict[MessageId, tuple[str, Message]] = {}
    for path in sorted(CATALOGUES.glob("*.po")):
        with path.open("rb") as file:
            for message in read_po(file):
                if message.id and message.string and all(message.string):
                    found.setdefault(message.id, (path.stem, message))
    return found


def write(entries: dict[MessageId, tuple[str, Message]]) -> None:
    catalogues: dict[str, Catalog] = {}
    for name, message in entries.values():
        catalogues.setdefault(name, Catalog()).add(message.id, message.string).flags.clear()
    for path in CATALOGUES.glob("*.po"):
        path.unlink()
    for name, catalogue in catalogues.items():
        with (CATALOGUES / f"{name}.po").open("wb") as file:
            file.write(HEADER.encode())
            write_po(file, catalogue, width=0, omit_header=True, sort_output=True)


def updated() -> dict[MessageId, tuple[str, Message]]:
    known = translations()
    return {key: known.get(key, (name, Message(key))) for key, name in messages_in_use().items()}


def _sources() -> Iterator[tuple[str, Path, str]]:
    for path in sorted(PACKAGE.rglob("*.py")):
        yield "python", path, "-".join(path.parent.relative_to(PACKAGE).parts[:2]) or "common"
    for path in sorted((ROOT / "templates").glob("*.j2")):
        yield "jinja2.ext:babel_extract", path, "templates"


if __name__ == "__main__":
    write(updated())
