"""Choose from more rows than one machine holds, on a Dask cluster. Dask is loaded on first use."""

from barrier.distributed.entry import choose, select

__all__ = ["choose", "select"]
