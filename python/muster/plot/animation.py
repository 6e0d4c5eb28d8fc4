"""Traced runs side by side as an animated GIF."""

import io
from collections.abc import Iterator, Sequence

import numpy as np
from PIL import Image

from ..traces import Trace
from .map_panels import (Zoom, choose_region, draw_discs, draw_terrain, map_page, terrain_image, title_panel,
                         unit_colours)
from .style import MUTED

FRAME_MS = 60
LAST_FRAME_MS = 1500
GIF_DPI = 90


def render_frames(traces: Sequence[Trace], zoom: Zoom, count: int) -> Iterator[Image.Image]:
    figure, panels = map_page(traces, "replay", "Rings are the slots.", choose_region(traces, zoom), figure_lines=0)
    figure.set_dpi(GIF_DPI)
    clock = figure.text(0.99, 0.97, "", ha="right", va="top", family="monospace", animated=True)
    crowds = []
    for axes, trace in zip(panels, traces):
        draw_terrain(axes, trace.first_weights)
        draw_discs(axes, trace.slots, trace.radii, facecolors="none", edgecolors=MUTED, linewidths=0.3)
        crowds.append(draw_discs(axes, trace.positions[0], trace.radii, facecolors=unit_colours(trace), linewidths=0,
                                 animated=True))
        title_panel(axes, trace, "")
    # The page is drawn again only when the terrain changes.
    background, changes_shown = None, -1
    for tick in np.linspace(traces[0].ticks[0], max(trace.ticks[-1] for trace in traces), count):
        changes = sum(int((trace.map_changes[:, 0] < tick).sum()) for trace in traces)
        if changes != changes_shown:
            for axes, trace in zip(panels, traces):
                axes.images[0].set_data(terrain_image(trace.weights_at(tick)))
            figure.canvas.draw()
            figure.set_layout_engine("none")
            background, changes_shown = figure.canvas.copy_from_bbox(figure.bbox), changes
        figure.canvas.restore_region(background)
        for crowd, trace in zip(crowds, traces):
            crowd.set_offsets(trace.positions_at(tick))
            figure.draw_artist(crowd)
        clock.set_text(f"tick {tick:,.0f}")
        figure.draw_artist(clock)
        yield Image.fromarray(np.asarray(figure.canvas.buffer_rgba())).convert("RGB")


def animated_gif(traces: Sequence[Trace], zoom: Zoom = "fit", frames: int = 80) -> bytes:
    pictures = render_frames(traces, zoom, frames)
    # One palette for all frames: nothing flickers, and only what moved is stored.
    first = next(pictures)
    palette = first.quantize(128, Image.Quantize.FASTOCTREE)
    indexed = [picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in [first, *pictures]]
    indexed[0].save(gif := io.BytesIO(), "GIF", save_all=True, append_images=indexed[1:], loop=0, optimize=False,
                    duration=[FRAME_MS] * (frames - 1) + [LAST_FRAME_MS])
    return gif.getvalue()
