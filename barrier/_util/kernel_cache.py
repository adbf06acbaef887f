"""Keep compiled kernels outside the installed package, and never load one whose source has changed."""

import hashlib
import os
import re
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs

_PACKAGE = Path(__file__).parents[1]
_SETTING = threading.Lock()


@contextmanager
def cache_for(module: str, *, with_states: bool) -> Iterator[bool]:
    """Point numba at the cache of this module's kernels, and yield whether there is one."""
    folder = _folder(module, with_states)
    config: Any = numba.config
    # numba reads the setting when a function is decorated; other users of numba must find it as it was.
    with _SETTING:
        previous = getattr(config, "CACHE_DIR", None)
        if folder is None or previous is None:
            yield False
            return
        config.CACHE_DIR = str(folder)
        try:
            yield True
        finally:
            config.CACHE_DIR = previous


@cache
def _folder(module: str, with_states: bool) -> Path | None:
    """numba notices a change only in a kernel's own file, so the folder is named after all that the kernel can call."""
    if _source(module) is None:
        return None
    digest = hashlib.sha256()
    for name in sorted(_compiled_imports([module, *(_state_modules() if with_states else [])])):
        digest.update(_source(name) or b"")
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("barrier")
    folder = Path(root) / f"kernels-{digest.hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


def _compiled_imports(modules: list[str]) -> set[str]:
    """The modules, and the modules with compiled code that they import, directly or not."""
    found, waiting = {"barrier._util.jit", *modules}, list(modules)
    while waiting:
        for package, names in re.findall(
            r"^from (barrier[\w.]*) import (.*)", (_source(waiting.pop()) or b"").decode(), re.MULTILINE
        ):
            for name in {package, *(f"{package}.{name}" for name in re.findall(r"\w+", names))} - found:
                if re.search(rb"^@(implements|helper|kernel|state_kernel)\(", _source(name) or b"", re.MULTILINE):
                    found.add(name)
                    waiting.append(name)
    return found


@cache
def _state_modules() -> list[str]:
    """A kernel calls an objective's state without importing it."""
    paths = (path.relative_to(_PACKAGE.parent) for path in (_PACKAGE / "objectives").rglob("*.py"))
    names = (".".join(("barrier", *path.with_suffix("").parts[1:])) for path in paths)
    return [name for name in names if b"\n@implements(" in (_source(name) or b"")]


@cache
def _source(module: str) -> bytes | None:
    package, *parts = module.split(".")
    path = _PACKAGE.joinpath(*parts).with_suffix(".py")
    return path.read_bytes() if package == "barrier" and parts and path.is_file() else None
