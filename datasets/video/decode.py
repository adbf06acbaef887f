"""Decode videos with PyAV, one frame in memory at a time."""

import logging
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from barrier.datasets.core.errors import DataError
from barrier.datasets.video.cuts import signs_of_a_cut
from barrier.datasets.video.extra import require_extra

if TYPE_CHECKING:
    from av import Packet, VideoFrame
    from av.container import InputContainer

_CLOCK_TOLERANCE = 1e-6
_UNKNOWN_AVI_FRAMES = 2**30  # the count in a file that was written to a pipe

log = logging.getLogger(__name__)


def sample_frames(path: Path, rate: float, allow_cut: bool = False) -> Iterator[tuple[float, np.ndarray]]:
    """The time and the RGB picture of the first frame in each interval of 1 / `rate` seconds."""
    due = 0
    for seconds, frame in _timed_frames(path, allow_cut):
        interval = math.floor(seconds * rate + _CLOCK_TOLERANCE)
        if interval >= due:
            due = interval + 1
            yield seconds, _upright_rgb(frame)


def decode_at(path: Path, seconds: Sequence[float]) -> list[np.ndarray]:
    """For each time, the first frame from then on. Decodes from the start, because seeking is inexact."""
    pending = sorted(set(seconds), reverse=True)
    pictures = {}
    frames = _timed_frames(path, allow_cut=True)
    while pending:
        time, frame = next(frames, (math.nan, None))
        if frame is None:
            raise DataError(f"{path} ends before {pending[-1]:g} s")
        while pending and time >= pending[-1] - _CLOCK_TOLERANCE:
            pictures[pending.pop()] = _upright_rgb(frame)
    return [pictures[time] for time in seconds]


def stated_seconds(path: Path) -> float:
    """The length that the file's header states, or 0."""
    with _opened(path) as container:
        return _stated_seconds(container)


@contextmanager
def _opened(path: Path) -> Iterator["InputContainer"]:
    require_extra()
    import av

    try:
        with av.open(str(path), metadata_errors="ignore") as container:
            if not container.streams.video:
                raise DataError(f"{path} has no video stream")
            yield container
    except av.FFmpegError as error:
        raise DataError(f"{path} cannot be decoded as a video: {error.strerror}") from error


def _stated_seconds(container: "InputContainer") -> float:
    stream = container.streams.video[0]
    # FFmpeg shortens the duration of a cut AVI file to fit, but leaves its count of frames.
    if container.format.name == "avi" and stream.time_base:
        return float(stream.frames * stream.time_base) if stream.frames < _UNKNOWN_AVI_FRAMES else 0.0
    return (container.duration or 0) / 1e6


def _timed_frames(path: Path, allow_cut: bool) -> Iterator[tuple[float, "VideoFrame"]]:
    """Every frame, with its seconds since the first."""
    with _opened(path) as container:
        if sign := signs_of_a_cut(path, container.format.name):
            _report_cut(path, sign, allow_cut)
        stream, stated = container.streams.video[0], _stated_seconds(container)
        step = 1 / float(stream.average_rate or stream.guessed_rate or 25)
        start, seconds, end = None, -step, 0.0
        # The sound may outlast the picture, so every stream counts towards the end.
        for packet in container.demux():
            if packet.pts is not None and packet.time_base:
                end = max(end, float((packet.pts + (packet.duration or 0)) * packet.time_base))
            for frame in _decoded(packet, bool(sign)) if packet.stream.index == stream.index else ():
                start = frame.time if start is None else start
                stamped = frame.time - start if frame.time is not None and start is not None else -math.inf
                # Raw streams have no time stamps, and AVI files with B-frames have them out of order.
                seconds = stamped if stamped > seconds else seconds + step
                yield seconds, frame
    if seconds < 0:
        raise DataError(f"{path} has no frames")
    if (end := max(end, seconds + step)) < 0.9 * stated - 1:
        _report_cut(path, f"it ends at {end:.1f} s of {stated:.1f} s", allow_cut)


def _report_cut(path: Path, sign: str, allow_cut: bool) -> None:
    message = f"{path} is cut short: {sign}."
    if not allow_cut:
        raise DataError(f"{message} Replace it, or set allow_cut=true to use the frames that are there.")
    log.warning(message)


def _decoded(packet: "Packet", may_be_broken: bool) -> list[Any]:
    import av

    with suppress(*[av.InvalidDataError] if may_be_broken else []):
        return packet.decode()
    return []


def _upright_rgb(frame: "VideoFrame") -> np.ndarray:
    # Phones store portrait video sideways, with a note of the angle.
    quarter_turns = round(getattr(frame, "rotation", 0) / 90)
    return np.ascontiguousarray(np.rot90(frame.to_ndarray(format="rgb24"), quarter_turns))
