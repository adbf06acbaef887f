"""From video files to a feature vector and an entropy a frame, cached a video at a time."""

import logging
import math
import zipfile
from collections.abc import Mapping
from functools import cache
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from tqdm import tqdm

from barrier._util.atomic import atomic_path
from barrier.datasets.core import settings
from barrier.datasets.core.checksums import text_digest
from barrier.datasets.core.settings import Config
from barrier.datasets.core.source import Arrays
from barrier.datasets.core.store import Store
from barrier.datasets.video.decode import sample_frames, stated_seconds
from barrier.datasets.video.extra import require_extra
from barrier.datasets.video.weights import Preprocessing

if TYPE_CHECKING:
    from barrier.datasets.video.network import Encoder

GREY_LEVELS = 16

log = logging.getLogger(__name__)


def describe_videos(videos: Mapping[str, Path], weights: Path, config: Config, store: Store) -> dict[str, Arrays]:
    """Each video's ``features``, ``entropy`` and ``frame_seconds``."""
    rate = settings.positive_number(config, "frames_per_second")
    batch_size = settings.whole_number(config, "batch_size")
    device, allow_cut = config.get("device"), bool(config.get("allow_cut"))
    preprocessing = Preprocessing.configured(config, store.digest(weights))

    @cache
    def encoder() -> "Encoder":
        require_extra()
        from barrier.datasets.video.network import Encoder

        return Encoder(weights, device, preprocessing)

    described = {}
    for number, (name, path) in enumerate(videos.items(), start=1):
        key = text_digest(store.digest(path), store.digest(weights), rate, batch_size, device, preprocessing, allow_cut)
        cached = store.cache / "frames" / f"{key}.npz"
        arrays = _read_cache(cached)
        if arrays is None:
            label = f"{name} ({number}/{len(videos)})"
            arrays = describe_video(path, encoder(), rate, batch_size, label, allow_cut)
            with atomic_path(cached) as scratch:
                np.savez(scratch, allow_pickle=False, **arrays)
        described[name] = arrays
    return described


def describe_video(
    path: Path, encoder: "Encoder", rate: float, batch_size: int, label: str, allow_cut: bool = False
) -> Arrays:
    features, entropies, times = [], [], []
    pictures = sample_frames(path, rate, allow_cut)
    frames = ((seconds, entropy(picture), encoder.prepare(picture)) for seconds, picture in pictures)
    length = math.ceil(stated_seconds(path))
    with tqdm(total=length or None, desc=label, unit=" s of video", mininterval=1) as progress:
        while batch := list(islice(frames, batch_size)):
            times += [seconds for seconds, _, _ in batch]
            entropies += [bits for _, bits, _ in batch]
            features.append(encoder.encode([tensor for _, _, tensor in batch]))
            progress.update(int(times[-1]) - progress.n)
        progress.update(max(length - progress.n, 0))
    return {"features": np.concatenate(features), "entropy": np.array(entropies), "frame_seconds": np.array(times)}


def entropy(picture: np.ndarray) -> float:
    """The entropy, in bits, of an RGB picture's histogram over `GREY_LEVELS` levels of grey."""
    from PIL import Image

    counts = np.reshape(Image.fromarray(picture).convert("L").histogram(), (GREY_LEVELS, -1)).sum(axis=1)
    shares = counts[counts > 0] / counts.sum()
    return float((shares * np.log2(1 / shares)).sum())


def _read_cache(path: Path) -> Arrays | None:
    try:
        with path.open("rb") as stream:
            return dict(np.load(stream))
    except FileNotFoundError:
        return None
    except (ValueError, EOFError, zipfile.BadZipFile):
        log.warning("The cached features in %s are damaged and will be computed again", path)
        return None
