"""Refuse an array that would not fit in memory before anything is computed."""

from pathlib import Path

_GIB = 2**30
_ALWAYS_FITS = 64 * 2**20
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def available_bytes() -> int:
    import psutil

    available = int(psutil.virtual_memory().available)
    for name in _CONTAINER_LIMITS:
        try:
            available = min(available, int(Path(name).read_text()))
        except (OSError, ValueError):
            continue
    return available


def fits(rows: int, columns: int) -> bool:
    """Whether there is room for a rows × columns matrix of doubles."""
    return 8 * rows * columns <= _ALWAYS_FITS or 8 * rows * columns <= available_bytes()


def check_fits(what: str, rows: int, columns: int, alternative: str) -> None:
    """Raise a ValueError that names `alternative` unless a rows × columns matrix of doubles fits."""
    if not fits(rows, columns):
        needed, available = 8 * rows * columns, available_bytes()
        raise ValueError(
            f"{what} would be a dense {rows:,} × {columns:,} matrix of {needed / _GIB:,.1f} GiB, "
            f"but only {available / _GIB:,.1f} GiB of memory is available; {alternative}"
        )
