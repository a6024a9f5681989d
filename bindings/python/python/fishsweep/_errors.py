"""Exceptions and warnings. Their text is what the command would print."""


class FishsweepError(Exception):
    """The work failed, as on a full disk or when every run fails. The command exits with 1."""

    __module__ = "fishsweep"


class InputError(FishsweepError, ValueError):
    """The scenario, a table or an option is wrong, and nothing was written."""

    __module__ = "fishsweep"


class FishsweepWarning(UserWarning):
    """Something to look into, such as runs that failed or rows that were dropped."""

    __module__ = "fishsweep"
