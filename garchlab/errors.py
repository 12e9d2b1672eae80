"""The exceptions that carry a message meant for the user."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A config, data file, option or result folder cannot be used. The message names the cause and the mend."""


class ParameterError(InputError):
    """One model parameter is missing, unknown or impossible."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


class EstimationError(Exception):
    """A sample admits no estimate. Failures are grouped by this message, so keep the sample's numbers out of it."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Return a sentence that offers the nearest of ``choices``, or all of them when none is near."""
    choices = list(choices)
    if nearest := get_close_matches(word.lower(), choices, n=1):
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(choices)}." if choices else "Remove it."
