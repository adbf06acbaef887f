"""Recognise a truncated file in the formats whose length FFmpeg takes from whatever is there."""

import mmap
import struct
import uuid
from collections import deque
from pathlib import Path
from typing import Any

_ASF_FILE_PROPERTIES = uuid.UUID("8cabdca1-a947-11cf-8ee4-00c00c205365").bytes_le
_ASF_BROADCAST = 1  # a recorded stream states no size
_START_CODE, _SEQUENCE_END = b"\0\0\1", b"\0\0\1\xb7"
_PACK_HEADER = 0xBA
# How far the last sync byte lies from the end, and the size of a packet: plain, with time stamps, with parity.
_TRANSPORT_PACKETS = ((188, 188), (188, 192), (204, 204))


def signs_of_a_cut(path: Path, container: str) -> str:
    """What shows that the file's end is missing, or an empty string. `container` is FFmpeg's name of the format."""
    checks = {
        "asf": [_shorter_than_its_properties],
        "avi": [_shorter_than_its_chunk],
        "mpeg": [_ends_in_a_packet, _ends_in_a_picture],
        "mpegvideo": [_ends_in_a_picture],
        "mpegts": [_ends_in_a_transport_packet],
    }
    return next(filter(None, (check(path) for check in checks.get(container, []))), "")


def _shorter_than_its_chunk(path: Path) -> str:
    with path.open("rb") as stream:
        stated, size = 8 + int.from_bytes(stream.read(8)[4:], "little"), path.stat().st_size
    # A file that was written to a pipe states the largest number.
    return f"it has {size:,} of {stated:,} bytes" if size + 1 < stated < 2**31 else ""


def _shorter_than_its_properties(path: Path) -> str:
    with path.open("rb") as stream:
        properties = stream.read(1 << 20).partition(_ASF_FILE_PROPERTIES)[2]
    if len(properties) < 76:
        return ""
    (stated, flags), size = struct.unpack_from("<24xQ40xI", properties), path.stat().st_size
    return f"it has {size:,} of {stated:,} bytes" if size < stated and not flags & _ASF_BROADCAST else ""


def _ends_in_a_packet(path: Path) -> str:
    """Each packet of a programme stream states its length."""
    with path.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as data:
        position = 0
        while 0 <= (start := data.find(_START_CODE, position)) < len(data) - 3:
            code = data[start + 3]
            if code == _PACK_HEADER:
                position = start + 12
            elif code > _PACK_HEADER:
                position = start + 6 + int.from_bytes(data[start + 4 : start + 6])
            else:
                position = start + 4
        return "it ends in the middle of a packet" if position > len(data) else ""


def _ends_in_a_transport_packet(path: Path) -> str:
    # A recording may start anywhere, so the packets are counted back from the end.
    with path.open("rb") as stream:
        stream.seek(max(path.stat().st_size - 4096, 0))
        tail = stream.read()
    is_whole = any(set(tail[-last::-size][:4]) == {0x47} for last, size in _TRANSPORT_PACKETS)
    return "" if is_whole else "it ends in the middle of a packet"


def _ends_in_a_picture(path: Path) -> str:
    """A cut between two packets still falls within a picture, as a rule, and a strict decoder notices that."""
    import av

    with av.open(str(path), metadata_errors="ignore") as container:
        stream = container.streams.video[0]
        codec, headers = stream.codec_context.name, stream.codec_context.extradata
        # A picture may refer to the group before its own.
        groups: deque[list[Any]] = deque([[]], maxlen=2)
        for packet in container.demux(stream):
            if packet.is_keyframe:
                groups.append([])
            if bytes(packet) not in (b"", _SEQUENCE_END):
                groups[-1].append(packet)
    packets = [packet for group in groups for packet in group]

    def pictures(packets: list[Any]) -> int:
        decoder: Any = av.CodecContext.create(codec, "r")
        decoder.extradata, decoder.thread_count, decoder.options = headers, 1, {"err_detect": "explode+bitstream"}
        try:
            return sum(len(decoder.decode(packet)) for packet in [*packets, None])
        except av.FFmpegError:
            return 0

    is_cut = codec in ("mpeg1video", "mpeg2video") and 0 < pictures(packets[:-1]) >= pictures(packets)
    return "its last picture is incomplete" if is_cut else ""
