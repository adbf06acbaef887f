"""Write a file so that it is either complete or absent."""

import os
import stat
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def atomic_path(target: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path beside `target`, which replaces `target` if the block ends without an error.

    A file that is replaced keeps its mode and, as far as the user may set them, its owner and group.
    """
    target = Path(target)
    target.parent.mkdir(parents=True, exist_ok=True)
    # The suffix stays last because writers choose their format by it.
    scratch = target.with_name(f".partial-{uuid.uuid4().hex[:12]}{target.suffix}")
    earlier = target.stat() if target.is_file() else None
    try:
        if earlier:
            # What replaces a private file must be private while it is written, too.
            scratch.touch(mode=0o600)
        yield scratch
        if earlier:
            _copy_access(earlier, scratch)
        os.replace(scratch, target)
    finally:
        scratch.unlink(missing_ok=True)


def _copy_access(earlier: os.stat_result, path: Path) -> None:
    if hasattr(os, "chown"):
        # Only root may give a file away, but anyone may choose among their groups.
        for owner, group in ((-1, earlier.st_gid), (earlier.st_uid, -1)):
            with suppress(OSError):
                os.chown(path, owner, group)
    with suppress(OSError):  # some file systems have no modes
        path.chmod(stat.S_IMODE(earlier.st_mode))
