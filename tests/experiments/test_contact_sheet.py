"""The contact sheet shows the frames that were chosen."""

import numpy as np
import pytest
from PIL import Image

from barrier.experiments.steps.contact_sheet import contact_sheet
from barrier.experiments.storage import save_arrays, write_json, write_rows

av = pytest.importorskip("av", reason="needs the video extra: make video")

COLOURS = {"red": (255, 0, 0), "green": (0, 255, 0), "blue": (0, 0, 255), "yellow": (255, 255, 0)}


def write_video(path, colours):
    with av.open(str(path), "w") as container:
        stream = container.add_stream("mpeg4", rate=1, width=64, height=48)
        for colour in colours:
            frame = av.VideoFrame.from_ndarray(np.full((48, 64, 3), COLOURS[colour], dtype=np.uint8))
            container.mux(stream.encode(frame))
        container.mux(stream.encode())


def test_the_chosen_frames_appear_and_no_others(tmp_path):
    videos = {"first": ["red", "green"], "second": ["blue", "yellow"]}
    for name, colours in videos.items():
        write_video(tmp_path / f"{name}.avi", colours)
    paths = {f"videos/{name}": str(tmp_path / f"{name}.avi") for name in videos}
    write_json(tmp_path / "download.json", {"source": "original", "paths": paths})
    frames = {"video": [0, 0, 1, 1], "video_names": list(videos), "frame_seconds": [0.0, 1.0, 0.0, 1.0]}
    save_arrays(tmp_path / "features.npz", frames)
    # The instance leaves out the red frame, so its positions are not the data set's.
    save_arrays(tmp_path / "instance.npz", {"elements": [1, 2, 3]})
    run = {"experiment": "video_budget", "x_name": "budget", "algorithm": "greedy", "value": 1}
    write_rows(tmp_path / "runs.csv", [{**run, "x": 1, "selected": "0 2"}, {**run, "x": 2, "selected": "1"}])

    panel = {"dataset": "video", "source": "original", "about": "two clips"}
    contact_sheet(
        str(tmp_path / "sheet.png"),
        instance=tmp_path / "instance.npz",
        features=tmp_path / "features.npz",
        runs=[tmp_path / "runs.csv"],
        downloaded=tmp_path / "download.json",
        config={},
        data_dir=tmp_path,
        x=1.2,
        look={"panels": {"video_budget": panel}, "styles": {"greedy": {}}, "dpi": 50, "max_elements": None},
    )
    pixels = np.asarray(Image.open(tmp_path / "sheet.png").convert("RGB"), dtype=int)
    shown = {name for name, colour in COLOURS.items() if (abs(pixels - colour).max(axis=2) < 20).sum() > 100}
    assert shown == {"green", "yellow"}
