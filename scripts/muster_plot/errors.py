"""Errors that are the user's to fix."""

import difflib
from collections.abc import Iterable


class PlotError(Exception):
    """The message says what is missing or wrong, and the remedy."""


def did_you_mean(name: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(name, list(known), n=1)
    return f' Did you mean "{close[0]}"?' if close else ""


def printable(text: object) -> str:
    """Text from a scenario, without the control characters that a terminal or an SVG file would choke on."""
    return "".join(letter if letter.isprintable() else " " for letter in str(text))
