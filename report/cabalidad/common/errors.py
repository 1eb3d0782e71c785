"""Exceptions whose message is meant for the user."""

from cabalidad.common.language import language
from cabalidad.common.text import Text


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
