"""Keep compiled kernels outside the installed package, and load them quickly."""

import hashlib
import os
import re
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs

_QUICK_LOADING_TESTED_WITH = (0, 68)


def enable_caching(dispatcher: Any) -> None:
    if (folder := cache_folder()) is None:
        return
    config: Any = numba.config
    # numba reads this global here only; other users of numba must find it as it was.
    previous, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        dispatcher.enable_caching()
    finally:
        config.CACHE_DIR = previous
    if numba.version_info.short == _QUICK_LOADING_TESTED_WITH:
        _load_without_compiler(dispatcher._cache)


@cache
def cache_folder() -> Path | None:
    """Where compiled kernels are kept, or None if that place cannot be written.

    numba notices a change only in a kernel's own file, not in those it calls, so the folder is named after them all.
    """
    texts = (path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
    sources = b"".join(text for text in texts if re.search(rb"\n@(implements|kernel|helper)", text))
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("barrier")
    folder = Path(root) / f"kernels-{hashlib.sha256(sources).hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


def _load_without_compiler(stored: Any) -> None:
    """numba imports its whole compiler before loading, a quarter of a short run. Kernels need only its runtime.

    This reaches into numba, so any other version loads in the usual way.
    """
    from numba.core.runtime import rtsys

    def load_overload(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with stored._guard_against_spurious_io_errors():
            return stored._load_overload(signature, context)

    stored.load_overload = load_overload
