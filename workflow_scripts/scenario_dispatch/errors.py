"""Errors that a user can act on. The workflow shows their message and no traceback."""


class StudyError(Exception):
    """Bad input or a failed solve. The message names the place, the cause and the fix."""


class SolverError(StudyError):
    """HiGHS ended without an optimum."""


class SettlementError(SolverError):
    """HiGHS found no second stage at the real wind and load."""
