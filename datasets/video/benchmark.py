"""Show that the memory for a video's features stays flat in its length.

Run as ``python -m barrier.datasets.video.benchmark``. It needs the video extra, but no weights.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np

from barrier.datasets.core.measure import measure_extraction
from barrier.datasets.video.extra import require_extra

FRAMES = (200, 2000)
HEIGHT, WIDTH = 360, 640
MOST_GROWTH = 1.1


def main() -> int:
    argparse.ArgumentParser(prog="python -m barrier.datasets.video.benchmark", description=__doc__).parse_args()
    require_extra()
    import torch
    import torchvision

    peaks = []
    with tempfile.TemporaryDirectory() as scratch:
        files = {"weights": Path(scratch, "untrained.pth"), "videos/test": Path(scratch, "test.mp4")}
        torch.save(torchvision.models.resnet18(weights=None).state_dict(), files["weights"])
        for frames in FRAMES:
            _write_video(files["videos/test"], frames)
            described, seconds, gib = measure_extraction("video", files, Path(scratch))
            print(f"{described:,} frames in {seconds:.0f} s of processor time; peak memory {gib:.2f} GiB", flush=True)
            peaks.append(gib)
    growth = peaks[1] / peaks[0]
    print(f"{FRAMES[1] // FRAMES[0]} times the frames take {growth:.2f} times the memory; {MOST_GROWTH} is allowed")
    return 0 if growth <= MOST_GROWTH else 1


def _write_video(path: Path, frames: int) -> None:
    """A pattern that slides, at one frame a second."""
    import av

    pattern = np.random.default_rng(0).integers(256, size=(HEIGHT // 20, WIDTH // 20, 3), dtype=np.uint8)
    picture = pattern.repeat(20, axis=0).repeat(20, axis=1)
    with av.open(str(path), "w") as container:
        stream = container.add_stream("mpeg4", rate=1, height=HEIGHT, width=WIDTH)
        for number in range(frames):
            container.mux(stream.encode(av.VideoFrame.from_ndarray(np.roll(picture, number, axis=1), format="rgb24")))
        container.mux(stream.encode())


if __name__ == "__main__":
    sys.exit(main())
