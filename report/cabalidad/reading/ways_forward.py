"""Tries the lines that a refusal offers, so that the user is told at once of all that the sheet needs."""

import tomllib
from collections.abc import Callable
from dataclasses import replace

from cabalidad.common.errors import UsageError
from cabalidad.reading.area_choice import AreaChoice
from cabalidad.reading.file_settings import FileSettings, checked_files
from cabalidad.reading.visit import LEAVE_OUT, NotOurs, Unreadable, Visit

_MOST_TRIES = 5
_STAND_INS = {"YYYY-MM-DD/YYYY-MM-DD": "2000-07-01/2001-06-30", "YYYY-MM-DD": "2000-07-01", "YYYY": "2000", "…": "X"}
"""What only the user knows is filled in, in order to get to the next question."""


def questions_of(refusal: Unreadable, visit: Visit, read: Callable[[Visit], object]) -> list[Unreadable]:
    """Gives this refusal and those that would follow it. A line that leads back to the same one is withdrawn."""
    questions, settings = [refusal], visit.settings
    for _try in range(_MOST_TRIES):
        asked = questions[-1]
        line = next((line for line in asked.lines if line != LEAVE_OUT), None)
        if line is None:
            break
        try:
            tried = with_line(settings, line)
            read(replace(visit.of_sheet(visit.sheet), settings=tried, areas=AreaChoice()))
        except Unreadable as following:
            if (following.text.template, following.row, following.lines) != (
                asked.text.template,
                asked.row,
                asked.lines,
            ):
                questions.append(following)
                settings = tried
            else:
                asked.lines = tuple(other for other in asked.lines if other != line)
        except (NotOurs, UsageError, ArithmeticError, LookupError, TypeError, ValueError, AttributeError):
            break  # the first refusal must reach the user, whatever becomes of the trial
        else:
            break
    return questions


def with_line(settings: FileSettings, line: str) -> FileSettings:
    """The entries of `columns`, `rows` and `labels` are added to those that are there."""
    for blank, example in _STAND_INS.items():
        line = line.replace(blank, example)
    given = tomllib.loads(line)
    given |= {key: getattr(settings, key) | entries for key, entries in given.items() if isinstance(entries, dict)}
    return settings.overlaid(checked_files({"": given})[""])
