"""Packs traces for the report's replay: each unit's motion as the few keyframes that reproduce it."""

import base64
import zlib
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import numpy.typing as npt

from ..errors import printable
from ..traces import Flags, Floats, Trace
from .map_panels import GROUND, HEAVY_GROUND, WALL_COLOUR, choose_region, outcome_of, run_colour, side_palette

STEPS_A_CELL = 64
LEAST_TOLERANCE = 0.04  # cells
MOST_KEYFRAMES = 500_000  # over all runs, at about 3 bytes each
MOST_UNITS = 5000
MOST_LOSS_CELLS = 1500


def keyframes(ticks: Floats, positions: Floats, tolerance: float) -> Flags:
    """Which [frame, unit] to keep, so that steady motion between them errs by `tolerance` at most on either axis."""
    present = np.isfinite(positions[:, :, 0])
    kept: Flags = present.copy()
    kept[1:-1] &= ~(present[:-2] & present[2:])
    anchor, since = positions[0].copy(), np.full((positions.shape[1], 1), ticks[0])
    # The velocities from the anchor that pass close enough to every position since.
    slowest, fastest = np.full_like(anchor, -np.inf), np.full_like(anchor, np.inf)
    for frame in range(1, len(ticks)):
        now = positions[frame]
        velocity = (now - anchor) / (ticks[frame] - since)
        outside = (velocity < slowest) | (velocity > fastest)
        turned = np.flatnonzero(outside[:, 0] | outside[:, 1] | kept[frame - 1])
        kept[frame - 1, turned] = True
        anchor[turned], since[turned] = positions[frame - 1, turned], ticks[frame - 1]
        slowest[turned], fastest[turned] = -np.inf, np.inf
        moved, span = now - anchor, ticks[frame] - since
        np.maximum(slowest, (moved - tolerance) / span, out=slowest)
        np.minimum(fastest, (moved + tolerance) / span, out=fastest)
    return kept


def packed(values: npt.ArrayLike) -> str:
    """Whole numbers as zigzag differences, split into byte planes, deflated, in base64. See unpack() in tracks.js."""
    steps = np.diff(np.asarray(values, dtype=np.int64).ravel(), prepend=0)
    planes = ((steps << 1) ^ (steps >> 63)).astype("<u4").view(np.uint8).reshape(-1, 4).T
    return base64.b64encode(zlib.compress(planes.tobytes())).decode()


def packed_lengths(values: Floats) -> str:
    """Negative for NaN."""
    return packed(np.nan_to_num(np.rint(values * STEPS_A_CELL), nan=-1))


def pack_run(trace: Trace, budget: int, maps: dict[str, int]) -> dict[str, Any]:
    """Runs share their entries of `maps`."""
    shown = slice(None, None, 1 + (len(trace.units) - 1) // MOST_UNITS if len(trace.units) else 1)
    positions, tolerance = trace.positions[:, shown], LEAST_TOLERANCE
    budget = max(budget, 4 * positions.shape[1])
    while (kept := keyframes(trace.ticks.astype(float), positions, tolerance)).sum() > budget:
        tolerance *= max(2, kept.sum() / budget)
    units, frames = np.nonzero(kept.T)
    palette, colours = side_palette(trace)
    height, width = trace.first_weights.shape
    lost = trace.lost or {}
    cells = np.reshape(lost.get("cells", []), (-1, 3))
    cells = cells[np.sort(np.argsort(-cells[:, 2], kind="stable")[:MOST_LOSS_CELLS])]
    return {
        "label": trace.label, "colour": run_colour(trace), "dt": trace.dt, "figures": outcome_of(trace),
        "palette": list(palette.values()), "sides": list(map(printable, palette)),
        "fate": "dead" if trace.run.get("casualties") and not trace.run.get("removed") else "gone",
        "lastTick": int(trace.ticks[-1]), "units": len(trace.units), "width": width, "height": height,
        "error": tolerance + 0.5 / STEPS_A_CELL, "map": maps.setdefault(packed(trace.first_weights), len(maps)),
        "lost": lost and {name: lost[name] for name in ("run_id", "delay", "parts", "places")},
        "packed": {
            "counts": packed(kept.sum(axis=0)), "ticks": packed(trace.ticks[frames]), "colours": packed(colours[shown]),
            "x": packed_lengths(positions[frames, units, 0]), "y": packed_lengths(positions[frames, units, 1]),
            "slotX": packed_lengths(trace.slots[shown, 0]), "slotY": packed_lengths(trace.slots[shown, 1]),
            "radii": packed_lengths(trace.radii[shown]), "changes": packed(trace.map_changes.T),
            "lossX": packed(cells[:, 0]), "lossY": packed(cells[:, 1]), "losses": packed_lengths(cells[:, 2]),
        },
    }


def pack_replay(orders: Sequence[tuple[str, Sequence[Trace]]]) -> dict[str, Any]:
    """Of orders with their titles."""
    maps: dict[str, int] = {}
    budget = MOST_KEYFRAMES // max(1, sum(len(traces) for _, traces in orders))
    return {
        "stepsACell": STEPS_A_CELL,
        "terrain": {"ground": GROUND, "heavy": HEAVY_GROUND, "wall": WALL_COLOUR},
        "orders": [{"title": title, "runs": [pack_run(trace, budget, maps) for trace in traces],
                    "regions": {zoom: {side: float(size) for side, size in asdict(choose_region(traces, zoom)).items()}
                                for zoom in ("fit", "formation")}} for title, traces in orders],
        "maps": list(maps),
    }
