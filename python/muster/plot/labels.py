"""Words for keys and values on a picture."""

import textwrap
from collections.abc import Sequence

KEY_UNITS = {"count": "units", "dt": "s", "ticks": "ticks", "tick": "ticks", "speed": "cells/s", "facing": "degrees",
             "epsilon": "cost", "time_horizon": "s", "acceleration": "cells/s²", "turn_rate": "degrees/s",
             **dict.fromkeys(("spacing", "radius", "arrival_radius", "look_ahead", "width", "height"), "cells")}
PLAIN_WORDS = {"dt": "time step", "ticks": "tick limit", "groups": "group", "orders": "order", "events": "event",
               "unit_types": "unit type"}
LINE_LETTERS = 24
MOST_LINES = 3


def key_words(key: str) -> str:
    return " ".join(PLAIN_WORDS.get(part, part) for part in key.split(".")).replace("_", " ")


def key_label(key: str) -> str:
    unit = KEY_UNITS.get(key.rsplit(".", 1)[-1])
    return f"{key_words(key)} ({unit})" if unit else key_words(key)


def fitted_labels(names: Sequence[str]) -> list[str]:
    """Wrapped to a few short lines. One too long even for that loses its middle, and is numbered if it has a twin."""
    most = LINE_LETTERS * MOST_LINES
    short = [name if len(name) <= most else f"{name[:most // 2 - 3]}…{name[3 - most // 2:]}" for name in names]
    told_apart = [f"{text} #{index + 1}" if short.count(text) > 1 else text for index, text in enumerate(short)]
    return ["\n".join(textwrap.wrap(text, LINE_LETTERS)) for text in told_apart]
