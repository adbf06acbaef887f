"""Say which code made a result."""

import json
import platform
import re
import subprocess
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import barrier


@cache
def software() -> dict[str, Any]:
    """Return the commit and the versions of Python, Barrier and its installed requirements."""
    names = {"barrier", *(re.split(r"[^\w.-]", line)[0] for line in metadata.requires("barrier") or [])}
    versions = {name: found.version for name in sorted(names) for found in metadata.distributions(name=name)}
    return {"commit": _commit(), "versions": {"python": platform.python_version(), **versions}}


def _commit() -> str | None:
    checkout = Path(barrier.__file__).parents[1]
    if not (checkout / ".git").exists():
        origin = json.loads(metadata.distribution("barrier").read_text("direct_url.json") or "{}")
        return origin.get("vcs_info", {}).get("commit_id")
    command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        return subprocess.run(command, cwd=checkout, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return None
