"""Plug-ins travel to the workers beside the plan, which only names them."""

from pathlib import Path

# What stands before the file in --plugin, such as "NAME=", the file's name, and its bytes.
PackedPlugin = tuple[str, str, bytes]


def packed(given: str) -> PackedPlugin:
    """Read FILE or NAME=FILE as muster does."""
    name, equals, file = given.partition("=") if "=" in given and not Path(given).exists() else ("", "", given)
    return name + equals, Path(file).name, Path(file).read_bytes()
