"""Where trails and planned lines cross, for marking on a picture. The counts shown are always muster's own."""

import numpy as np

from ..traces import Floats, Ints

CHUNK = 512


def trail_points(positions: Floats) -> list[Floats]:
    """Each unit's trail as path_crossings defines it: its start, a point every cell or more, and its end."""
    present = np.isfinite(positions[:, :, 0])
    kept = np.zeros_like(present)
    last = np.full(positions.shape[1:], np.inf)
    for frame, now in enumerate(positions):
        due = kept[frame] = np.square(now - last).sum(axis=1) >= 1
        last[due] = now[due]
    kept[len(positions) - 1 - present[::-1].argmax(axis=0), np.arange(len(last))] = True
    return [positions[kept[:, unit] & present[:, unit], unit] for unit in range(len(last))]


def side(start: Floats, end: Floats, point: Floats) -> Floats:
    along, to = end - start, point - start
    return along[:, 0] * to[:, 1] - along[:, 1] * to[:, 0]


def spread_ranges(firsts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """Each row's number beside each value of its range."""
    sizes = np.maximum(ends - firsts, 0)
    rows = np.repeat(np.arange(len(sizes)), sizes)
    return rows, np.arange(sizes.sum()) + (firsts - sizes.cumsum() + sizes)[rows]


def crossing_points(trails: list[Floats]) -> Floats:
    """One point for each pair of polylines that cross properly: the first along the earlier of the two."""
    owners = np.repeat(np.arange(len(trails)), [max(len(trail) - 1, 0) for trail in trails])
    if not len(owners):
        return np.empty((0, 2))
    starts = np.concatenate([trail[:-1] for trail in trails])
    ends = np.concatenate([trail[1:] for trail in trails])
    # Segments that cross have their middles in the same or in neighbouring cells of this size.
    cells = ((starts + ends) / 2 // max(np.abs(ends - starts).max(), 1.0)).astype(np.int64)
    cells -= cells.min(axis=0)
    stride = cells[:, 0].max() + 2
    keys = cells[:, 1] * stride + cells[:, 0]
    order = keys.argsort(kind="stable")
    keys = keys[order]
    found = []
    for first in range(0, len(keys), CHUNK):
        own = keys[first:first + CHUNK]
        beside = spread_ranges(first + 1 + np.arange(len(own)), keys.searchsorted(own + 2))
        below = spread_ranges(keys.searchsorted(own + stride - 1), keys.searchsorted(own + stride + 2))
        one, other = order[first + np.r_[beside[0], below[0]]], order[np.r_[beside[1], below[1]]]
        one, other = np.minimum(one, other), np.maximum(one, other)
        a, b, c, d = starts[one], ends[one], starts[other], ends[other]
        before, after = side(c, d, a), side(c, d, b)
        hit = (owners[one] != owners[other]) & (before * after < 0) & (side(a, b, c) * side(a, b, d) < 0)
        share = before[hit] / (before[hit] - after[hit])
        found.append(np.c_[owners[one[hit]] * len(trails) + owners[other[hit]], one[hit] + share,
                           a[hit] + share[:, None] * (b[hit] - a[hit])])
    hits = np.concatenate(found)
    hits = hits[hits[:, 1].argsort()]
    return np.asarray(hits[np.unique(hits[:, 0], return_index=True)[1], 2:])
