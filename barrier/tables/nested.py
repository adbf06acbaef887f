"""Columns of objects, whose fields go by dotted names."""

from pathlib import Path

import pandas as pd
import pyarrow as pa

from barrier.tables import limits

_DEEPEST = 8


def holds_objects(column: pd.Series) -> bool:
    if isinstance(column.dtype, pd.ArrowDtype):
        return pa.types.is_struct(column.dtype.pyarrow_dtype)
    return column.dtype == object and any(isinstance(cell, dict) for cell in column.tolist())


def fields_of(column: pd.Series, source: str, depth: int = 0) -> dict[str, pd.Series]:
    """The fields at every depth, each as a column. A row without the field has a missing cell."""
    if depth == _DEEPEST or not holds_objects(column):
        return {}
    if isinstance(column.dtype, pd.ArrowDtype):
        inner = dict(column.struct.explode().items()) if column.dtype.pyarrow_dtype.num_fields else {}
    else:
        objects = [cell if isinstance(cell, dict) else {} for cell in column.tolist()]
        keys = dict.fromkeys(key for cell in objects for key in cell)
        limits.check_shape(Path(source), len(objects), len(keys))
        inner = {key: pd.Series([cell.get(key) for cell in objects], column.index, object) for key in keys}
    fields = {}
    for key, cells in inner.items():
        name = f"{column.name}.{key}"
        fields[name] = cells.rename(name).set_axis(column.index)
        fields |= fields_of(fields[name], source, depth + 1)
    return fields
