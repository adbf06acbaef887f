"""The workflow's step that looks up the frames which each algorithm chose."""

from pathlib import Path

import numpy as np
from PIL.Image import Image

from barrier.datasets import Store
from barrier.datasets.video import frames_at
from barrier.experiments.config.settings import Config
from barrier.experiments.steps.data import raw_files
from barrier.experiments.storage import load_arrays, read_rows
from barrier.figures.contact_sheet import draw_contact_sheet, thumbnail


def contact_sheet(
    *outputs: str,
    instance: str,
    features: str,
    runs: list[str],
    downloaded: str,
    config: Config,
    data_dir: str,
    x: float,
    look: Config,
) -> None:
    """Draw the choices at the point of the sweep nearest to `x`."""
    rows = [row for row in read_rows(runs) if row["experiment"] in look["panels"]]
    nearest = min((row["x"] for row in rows), key=lambda point: abs(float(point) - x))
    rows = [row for row in rows if row["x"] == nearest]
    arrays, elements = load_arrays(features), load_arrays(instance)["elements"]
    chosen = {row["algorithm"]: elements[np.array(row["selected"].split(), dtype=int)] for row in rows}

    _, files = raw_files(downloaded, config, Store.from_environment(Path(data_dir)))
    wanted = np.unique(np.concatenate(list(chosen.values())))
    pictures: dict[int, Image] = {}
    for video, name in enumerate(arrays["video_names"]):
        frames = wanted[arrays["video"][wanted] == video]
        if frames.size:
            decoded = frames_at(files, str(name), arrays["frame_seconds"][frames].tolist())
            pictures |= dict(zip(frames, map(thumbnail, decoded), strict=True))
    sheets = {algorithm: [pictures[frame] for frame in frames] for algorithm, frames in chosen.items()}
    draw_contact_sheet(outputs, rows, sheets, look)
