"""From columns to the matrix behind an objective."""

import html
import logging
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from barrier.cli.select.columns import Column, refuse
from barrier.cli.select.labels import count_matrix, label_key
from barrier.tables import Table
from barrier.tables.errors import listed
from barrier.tables.names import folded

log = logging.getLogger(__name__)

_AXES = (r"(?<![a-z])lat(?![a-z])|latitude", r"(?<![a-z])(lon|lng|long)(?![a-z])|longitude")
_NOT_PROSE = re.compile(r"https?://\S+|www\.\S+|</?[A-Za-z][^<>]*>|\x1b\[[\d;]*m")
# Chinese and Japanese have no spaces, so each character counts. \w leaves out the vowel signs of Indic scripts.
_UNSPACED = "\u3040-\u30ff\u4e00-\u9fff"
_WORD = re.compile(f"[{_UNSPACED}]|(?:[^\\W_{_UNSPACED}]|[\u0900-\u0963\u0970-\u0dff]){{2,}}")


def side_by_side(columns: Sequence[Column]) -> np.ndarray:
    """In an order that does not depend on the file's."""
    return np.hstack([column.values for column in sorted(columns, key=lambda column: folded(column.name))])


def feature_matrix(table: Table, columns: Sequence[Column], metric: str, standardize: bool) -> np.ndarray:
    if metric == "haversine":
        return _places(table, columns)
    for column in columns if metric == "tanimoto" else ():
        refuse(table, column, column.values < 0, "{:g} is negative, which --metric tanimoto does not allow")
    if len(columns) == 2 and all(any(re.search(axis, folded(c.name)) for c in columns) for axis in _AXES):
        log.warning(
            "The features look like latitude and longitude. For distances on the globe, give --metric haversine."
        )
    columns = sorted(columns, key=lambda column: folded(column.name))
    features = side_by_side(columns)
    with np.errstate(over="ignore", invalid="ignore"):
        variances = features.var(axis=0)
    owners = np.repeat([column.name for column in columns], [column.values.shape[1] for column in columns]).tolist()
    if not np.isfinite(variances).all():
        place = int(np.isfinite(variances).argmin())
        raise table.error(int(np.abs(features[:, place]).argmax()), owners[place], "the number is too large")
    if metric == "cosine" and not standardize and not (has_direction := features.any(axis=1)).all():
        problem = "all features of the row are 0, so it has no cosine with any row. Remove it, or take another --metric"
        raise table.error(int(has_direction.argmin()), owners[0], problem)
    if standardize:
        features -= features.mean(axis=0)
        features /= np.sqrt(np.where(variances > 0, variances, 1))
    elif np.count_nonzero(variances) > 1 and variances.max() > 0.95 * variances.sum():
        log.warning(
            "Column %r outweighs all other features. If they are in different units, give --standardize.",
            owners[variances.argmax()],
        )
    return features


def latitude_first(names: Sequence[str]) -> list[str]:
    """Two columns in the order that their names show, or else as they were given."""
    first, second = map(folded, names)
    is_reversed = re.search(_AXES[1], first) or re.search(_AXES[0], second) or (first, second) == ("x", "y")
    return list(names[::-1] if is_reversed else names)


def _places(table: Table, columns: Sequence[Column]) -> np.ndarray:
    if sum(column.values.shape[1] for column in columns) != 2:
        raise ValueError(
            f"--metric haversine needs a latitude and a longitude, not {listed([c.name for c in columns])}."
        )
    if len(columns) == 2:
        by_name = {column.name: column for column in columns}
        latitude, longitude = (by_name[name] for name in latitude_first(list(by_name)))
    else:
        (pairs,) = columns
        # GeoJSON puts the longitude first.
        order = (1, 0) if re.search(r"geometry\.coordinates$|^(lon|lng).*lat", folded(pairs.name)) else (0, 1)
        latitude, longitude = (replace(pairs, values=pairs.values[:, [place]]) for place in order)
    refuse(
        table, latitude, np.abs(latitude.values) > 90, "{:g} is no latitude in degrees, which must be the first feature"
    )
    refuse(table, longitude, np.abs(longitude.values) > 360, "{:g} is no longitude in degrees")
    return np.hstack([latitude.values, longitude.values])


def tag_matrix(parts: Sequence[tuple[list[str], sparse.csr_array]]) -> sparse.csr_array:
    """The tags of several columns together. A tag that stands in two of them is one tag."""
    _, same = count_matrix([label_key(label)] for labels, _ in parts for label in labels)
    return (sparse.hstack([membership for _, membership in parts], format="csr") @ same).astype(bool)


def word_counts(table: Table, names: Sequence[str]) -> sparse.csr_array:
    """How often each row has each word, without links, markup and English stop words."""
    from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS  # slow to import

    cells = (np.where(table.is_blank(table.column(name)), "", np.array(table.text(name), object)) for name in names)
    texts = (folded(_NOT_PROSE.sub(" ", html.unescape(" ".join(row)))) for row in zip(*cells, strict=True))
    words, counts = count_matrix(map(_WORD.findall, texts))
    counts = counts[:, [place for place, word in enumerate(words) if word not in ENGLISH_STOP_WORDS]]
    if not counts.nnz:
        raise table.error(0, names[0], "neither this cell nor any below it has a word that is not a stop word")
    return counts
