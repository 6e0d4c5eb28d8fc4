"""Packs traces for the report's replay: each unit's motion as the few keyframes that reproduce it."""

import base64
import zlib
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import numpy.typing as npt

from .map_panels import GROUND, HEAVY_GROUND, WALL_COLOUR, choose_region, figures_of, group_palette, run_colour
from .traces import Flags, Floats, Trace

STEPS_A_CELL = 64
LEAST_TOLERANCE = 0.04  # cells
MOST_KEYFRAMES = 600_000  # over all runs, at about 3 bytes each
MOST_UNITS = 5000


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


def pack_run(trace: Trace, budget: int) -> dict[str, Any]:
    shown = slice(None, None, 1 + (len(trace.units) - 1) // MOST_UNITS if len(trace.units) else 1)
    positions, tolerance = trace.positions[:, shown], LEAST_TOLERANCE
    budget = max(budget, 4 * positions.shape[1])
    while (kept := keyframes(trace.ticks.astype(float), positions, tolerance)).sum() > budget:
        tolerance *= max(1.5, kept.sum() / budget)
    units, frames = np.nonzero(kept.T)
    palette, colours = group_palette(trace)
    height, width = trace.first_weights.shape
    return {
        "label": trace.label, "colour": run_colour(trace), "palette": palette, "dt": trace.dt,
        "figures": figures_of(trace, {"path_crossings": "{} pairs cross", "settle_tick": "settled at tick {}"}),
        "lastTick": int(trace.ticks[-1]), "units": len(trace.units), "width": width, "height": height,
        "error": tolerance + 0.5 / STEPS_A_CELL,
        "packed": {
            "counts": packed(kept.sum(axis=0)), "ticks": packed(trace.ticks[frames]), "colours": packed(colours[shown]),
            "x": packed_lengths(positions[frames, units, 0]), "y": packed_lengths(positions[frames, units, 1]),
            "slotX": packed_lengths(trace.slots[shown, 0]), "slotY": packed_lengths(trace.slots[shown, 1]),
            "radii": packed_lengths(trace.radii[shown]), "weights": packed(trace.first_weights),
            "changes": packed(trace.map_changes.T),
        },
    }


def pack_replay(traces: Sequence[Trace]) -> dict[str, Any]:
    return {
        "stepsACell": STEPS_A_CELL,
        "terrain": {"ground": GROUND, "heavy": HEAVY_GROUND, "wall": WALL_COLOUR},
        "regions": {zoom: {side: float(value) for side, value in asdict(choose_region(traces, zoom)).items()}
                    for zoom in ("fit", "formation")},
        "runs": [pack_run(trace, MOST_KEYFRAMES // len(traces)) for trace in traces],
    }
