"""Matrices that numpy saved."""

import math
import sys
from pathlib import Path
from tokenize import TokenError

import numpy as np
import pandas as pd

from barrier.tables import limits
from barrier.tables.errors import TableError
from barrier.tables.header import numbered
from barrier.tables.packing import open_seekable


def read_npy(path: Path) -> pd.DataFrame:
    """Rows and columns are numbered from 1, unless the array names its fields."""
    try:
        with open_seekable(path) as stream:
            is_first_version = np.lib.format.read_magic(stream) == (1, 0)
            read = np.lib.format.read_array_header_1_0 if is_first_version else np.lib.format.read_array_header_2_0
            shape, _, dtype = read(stream)
            _check_header(path, shape, dtype)
            stream.seek(0)
            array = np.lib.format.read_array(stream, allow_pickle=False)
        array = array.astype(array.dtype.newbyteorder("="), copy=False)
        _check_text(array)
        frame = pd.DataFrame(array.astype(np.float32) if dtype.kind == "f" and dtype.itemsize < 4 else array)
    except TableError:
        raise
    except (ValueError, TypeError, SyntaxError, TokenError) as error:
        raise TableError(f"{path} is not a readable npy file ({error}).") from error
    names = list(dtype.names or numbered(frame.shape[1]))
    return frame.set_axis(names, axis=1).set_axis(pd.RangeIndex(1, len(frame) + 1))


def _check_text(array: np.ndarray) -> None:
    """numpy takes any four bytes for a letter."""
    for field in [array[name] for name in array.dtype.names] if array.dtype.names else [array]:
        if field.dtype.kind == "U":
            field.tobytes().decode(f"utf-32-{sys.byteorder[0]}e")


def _check_header(path: Path, shape: tuple[int, ...], dtype: np.dtype) -> None:
    if dtype.hasobject:
        raise TableError(f"{path} holds pickled objects, which are not safe to load. Save a matrix of numbers.")
    if dtype.kind == "c":
        raise TableError(f"{path} holds complex numbers. Save their real and imaginary parts as columns.")
    if len(shape) not in (1, 2):
        raise TableError(f"{path} has the shape {shape}, not rows and columns. Save array.reshape(len(array), -1).")
    limits.check_shape(path, max(shape[0], 1), math.prod(shape[1:]))
    limits.check_bytes(path, math.prod(shape) * dtype.itemsize, limits.MAX_BYTES)
