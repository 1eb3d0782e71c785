"""Reads what the user changed in a form."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from flask import abort, request

from cabalidad.common.errors import UsageError
from cabalidad.common.text import Message, joined


def changed_fields() -> dict[str, str]:
    """Gives the fields that differ from what the form was loaded with, which it carries in its field `loaded`.

    The others must not be written, since study.toml may have been changed meanwhile, by hand or in another tab.
    """
    try:
        loaded = dict(json.loads(request.form.get("loaded", "{}")))
    except (ValueError, TypeError):
        abort(400)
    fields = {name: _trimmed(text) for name, text in request.form.items() if name != "loaded"}
    return {name: text for name, text in fields.items() if text != _trimmed(str(loaded.get(name, "")))}


def is_scripted() -> bool:
    """Tells whether the page's script sent the form, and so will show the answer without loading another page."""
    return "scripted" in request.form


@contextmanager
def naming_fields(labels: Mapping[str, Message]) -> Iterator[None]:
    """Makes the refusal of a setting name its field on the page, instead of its key in study.toml."""
    try:
        yield
    except UsageError as error:
        values = error.text.values
        label, reason = labels.get(str(values.get("key")).rpartition(".")[2]), values.get("reason")
        if label is None or not isinstance(reason, Message):
            raise
        raise UsageError(joined(label, reason, by=". ")) from None


def _trimmed(text: str) -> str:
    return "\n".join(line.strip() for line in text.splitlines() if line.strip())
