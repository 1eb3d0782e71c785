"""Exceptions whose message is meant for the user."""

from cabalidad.common.language import language
from cabalidad.common.text import Text, _


class ExplainedError(Exception):
    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.text = text

    def __str__(self) -> str:
        return language("en")(self.text)


class UsageError(ExplainedError, ValueError):
    """The call or study.toml is wrong, or nothing can be read. The command then ends with status 2."""


class CannotEstimate(ExplainedError):
    """These data do not allow this calculation. The runner records why, and goes on."""


def explanation_of(error: Exception) -> Text:
    """Tells the user what went wrong, whatever the exception."""
    if isinstance(error, ExplainedError):
        return error.text
    if isinstance(error, OSError):
        return _(
            "Cannot use {path}: {cause}. If it is open in another program, close it.",
            path=str(error.filename or ""),
            cause=error.strerror or str(error),
        )
    return _("The program failed ({cause}). Please report it, with the output of --debug.", cause=repr(error))
