"""What goes wrong, in muster's own words."""

import difflib
from collections.abc import Iterable


class Error(Exception):
    """The message names the cause and the remedy. `code` is the exit code of a command that it ends."""

    code = 3


class InputError(Error, ValueError):
    """Something that the user gave is wrong."""

    code = 2


def did_you_mean(name: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(name, list(known), n=1)
    return f' Did you mean "{close[0]}"?' if close else ""


def printable(text: object) -> str:
    """Text from a scenario, without the control characters that a terminal or an SVG file would choke on."""
    return "".join(letter if letter.isprintable() else " " for letter in str(text))
