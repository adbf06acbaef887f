"""The bytes of a file that may be compressed, or be the one table in a zip archive."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any, BinaryIO

import pyarrow as pa

from barrier.tables import limits
from barrier.tables.errors import TableError, listed

ZIP_MARK = b"PK\x03\x04"
_NO_TABLE = re.compile(r"readme|licen[cs]e|notice|thumbs\.db|desktop\.ini|\.|.*\.(md|pdf|html?)$", re.IGNORECASE)


def open_bytes(path: Path) -> BinaryIO:
    """The unpacked content."""
    unpack = _unpacker(path)
    return unpack(path) if unpack else path.open("rb")


@contextmanager
def reading(path: Path) -> Iterator[BinaryIO]:
    """The unpacked content, with a `TableError` for whatever stops it from being read."""
    try:
        if path.exists() and not path.is_file():
            raise TableError(f"{path} is a {'folder' if path.is_dir() else 'pipe or device'}, not a file.")
        with open_bytes(path) as stream:
            yield stream
    except (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        raise TableError(f"{path} cannot be read: {getattr(error, 'strerror', None) or error}.") from error


def first_bytes(path: Path, count: int) -> bytes:
    with reading(path) as stream:
        return stream.read(count)


def open_seekable(path: Path) -> BinaryIO:
    """The unpacked content, for the formats that are not read from front to back."""
    if not _unpacker(path):
        return path.open("rb")
    with reading(path) as stream:
        content = io.BytesIO()
        while block := stream.read(2**22):
            content.write(block)
            limits.check_bytes(path, content.tell(), limits.MAX_BYTES)
    content.seek(0)
    return content


def _unpacker(path: Path) -> Callable[[Path], Any] | None:
    with path.open("rb") as stream:
        start = stream.read(10)
    if start.startswith(ZIP_MARK):
        return _only_member if _is_archive(path) else None
    marks: dict[bytes, Callable[[Path], Any]] = {
        rb"\x1f\x8b": gzip.open,
        rb"BZh\d1AY&SY": bz2.open,
        rb"\xfd7zXZ": lzma.open,
        rb"\x28\xb5\x2f\xfd": lambda path: io.BufferedReader(pa.input_stream(path, compression="zstd")),
    }
    return next((unpack for mark, unpack in marks.items() if re.match(mark, start)), None)


def _is_archive(path: Path) -> bool:
    """A workbook is a zip file too, and so are office files of other kinds."""
    try:
        with zipfile.ZipFile(path) as archive:
            return not {"[Content_Types].xml", "mimetype"} & set(archive.namelist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise TableError(f"{path} is not a readable xlsx workbook or zip archive ({error}).") from error


def _only_member(path: Path) -> Any:
    with zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if not name.endswith("/") and "__MACOSX/" not in name]
        names = [name for name in names if not _NO_TABLE.match(PurePosixPath(name).name)] or names
        if len(names) != 1:
            raise TableError(f"{path} holds {len(names)} files, not one table: {listed(names)}. Unpack the right one.")
        try:
            return archive.open(names[0])
        except (RuntimeError, ValueError) as error:
            cause = "it needs a password" if "password" in str(error) else error
            raise TableError(f"{path} cannot be unpacked: {cause}. Unpack it first.") from error
