"""The errors for a sheet that lacks what is looked for. Another sheet or file may have it."""

from scenario_dispatch.common.words import counted
from scenario_dispatch.errors import StudyError


class NotInSheet(StudyError):
    """The sheet lacks timestamps, the wanted column or the wanted rows."""


class NoColumn(NotInSheet):
    """It is a table with timestamps, which lacks a column that a setting names."""


class NoRow(NotInSheet):
    """`where` leaves out all its rows."""


def not_one_column(subject: str, count: int, details: str) -> StudyError:
    """The error for a setting that matches no column of a sheet, or several."""
    if count == 0:
        return NoColumn(f"{subject} has no column {details}")
    return StudyError(f"{subject} has {counted(count, 'column')} {details}")
