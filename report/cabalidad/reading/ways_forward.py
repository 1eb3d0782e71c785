"""Tries the lines that a refusal offers, so that the user is told at once of all that the sheet needs."""

import re
import tomllib
from collections.abc import Callable
from dataclasses import replace
from itertools import count

from cabalidad.common.errors import UsageError
from cabalidad.reading.area_choice import AreaChoice
from cabalidad.reading.file_settings import FileSettings, checked_files
from cabalidad.reading.read_context import LEAVE_OUT, ReadContext, Unreadable, UnrecognizedTable

_MOST_TRIES = 5


def questions_of(refusal: Unreadable, context: ReadContext, read: Callable[[ReadContext], object]) -> list[Unreadable]:
    """Gives this refusal and those that would follow it. A line that leads back to the same one is withdrawn."""
    questions, settings = [refusal], context.settings
    for _try in range(_MOST_TRIES):
        asked = questions[-1]
        line = next((line for line in asked.lines if line != LEAVE_OUT), None)
        if line is None:
            break
        try:
            tried = with_line(settings, line)
            read(replace(context.of_sheet(context.sheet), settings=tried, areas=AreaChoice()))
        except Unreadable as following:
            if "…" in line and following.text.template == asked.text.template:
                break  # only the user can fill in the blank
            if repr(following.text) != repr(asked.text):
                questions.append(following)
                settings = tried
            else:
                asked.lines = tuple(other for other in asked.lines if other != line)
        except (UnrecognizedTable, UsageError, ArithmeticError, LookupError, TypeError, ValueError, AttributeError):
            break  # the first refusal must reach the user, whatever becomes of the trial
        else:
            break
    return questions


def with_line(settings: FileSettings, line: str) -> FileSettings:
    """The entries of `columns`, `rows` and `labels` are added to those that are there.

    What only the user knows is made up, in order to get to the next question.
    """
    years = count(2000)  # times that differ must stay different
    line = re.sub("YYYY", lambda _blank: str(next(years)), line).replace("-MM-DD", "-07-15").replace("…", "X")
    given = tomllib.loads(line)
    given |= {key: getattr(settings, key) | entries for key, entries in given.items() if isinstance(entries, dict)}
    return settings.overlaid(checked_files({"": given})[""])
