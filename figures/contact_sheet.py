"""The video frames that each algorithm chose."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from PIL import Image, ImageOps

from barrier.figures.layout import HEADING
from barrier.figures.style import X_LABELS, Look, in_order

WIDTH, HEIGHT, GAP = 128, 80, 4
FEWEST_COLUMNS, MOST_COLUMNS = 8, 14
SHEET_INCHES, CAPTION_INCHES = 13, 0.33


def thumbnail(frame: np.ndarray) -> Image.Image:
    return ImageOps.pad(Image.fromarray(frame), (WIDTH, HEIGHT))


def draw_contact_sheet(
    outputs: Sequence[str], rows: list[dict[str, Any]], sheets: dict[str, list[Image.Image]], look: dict[str, Any]
) -> None:
    """Draw the thumbnails in `sheets`, by algorithm. `rows` are the runs that chose them."""
    style, values = Look(**look), {row["algorithm"]: float(row["value"]) for row in rows}
    columns = min(max(FEWEST_COLUMNS, *map(len, sheets.values())), MOST_COLUMNS)
    tiled = {algorithm: _tile(sheets[algorithm], columns) for algorithm in in_order(sheets)}
    heights = [SHEET_INCHES * sheet.height / sheet.width for sheet in tiled.values()]
    height = sum(heights) + CAPTION_INCHES * len(tiled) + HEADING
    figure = Figure(figsize=(SHEET_INCHES + 0.2, height))
    title = f"Frames chosen at {X_LABELS[rows[0]['x_name']].lower()} {float(rows[0]['x']):g}"
    figure.suptitle(title, fontsize=11, y=1 - 0.08 / height)
    top, between = 1 - (HEADING + CAPTION_INCHES) / height, CAPTION_INCHES * len(heights) / sum(heights)
    figure.subplots_adjust(left=0.008, right=0.992, bottom=0, top=top, hspace=between)
    panels = figure.subplots(len(tiled), height_ratios=heights, squeeze=False)[:, 0]
    for axes, (algorithm, sheet) in zip(panels, tiled.items(), strict=True):
        axes.imshow(sheet)
        axes.set_axis_off()
        title = f"{style.label(algorithm)}: {len(sheets[algorithm])} frames, value {values[algorithm]:.2f}"
        axes.set_title(title, loc="left")
    style.save(figure, outputs, "Frames are in order of video and time.")


def _tile(thumbnails: list[Image.Image], columns: int) -> Image.Image:
    rows = max(1, math.ceil(len(thumbnails) / columns))
    sheet = Image.new("RGB", (columns * (WIDTH + GAP), rows * (HEIGHT + GAP)), "white")
    for position, picture in enumerate(thumbnails):
        row, column = divmod(position, columns)
        sheet.paste(picture, (column * (WIDTH + GAP), row * (HEIGHT + GAP)))
    return sheet
