"""Say which code and which inputs made a result."""

import hashlib
import json
import platform
import re
import subprocess
from functools import cache
from importlib import metadata
from importlib.resources import files
from pathlib import Path

from barrier.experiments.config.settings import Config
from barrier.experiments.storage import read_json, write_json

# The code behind each kind of result, as a package and patterns of files in it.
LIBRARY_FOLDERS = ("_util", "algorithms", "bounds", "constraints", "engine", "objectives")
LIBRARY = ("barrier", "*.py", *(f"{folder}/**/*.py" for folder in LIBRARY_FOLDERS))
CODE = {
    "data": (("barrier.datasets", "**/*.py"), ("barrier", "tables/*.py"), ("barrier.experiments", "steps/data.py")),
    "instance": (("barrier.experiments", "steps/applications.py", "steps/instances.py"),),
    "library": (LIBRARY, ("barrier.baselines", "*.py"), ("barrier.experiments", "steps/*.py", "config/*.py")),
    "tables": (("barrier.experiments", "steps/*.py", "analysis/*.py"),),
    "figures": (("barrier.figures", "*.py", "*.j2"),),
}


@cache
def code_digest(kind: str) -> str:
    """Fingerprint one kind of code, so that results are rebuilt when it changes."""
    digest = hashlib.sha256()
    for package, *patterns in CODE[kind]:
        for pattern in patterns:
            for file in sorted(Path(str(files(package))).glob(pattern)):
                digest.update(file.read_bytes())
    return digest.hexdigest()[:12]


def software() -> Config:
    """Return the commit and the versions of Python, Barrier and its installed requirements."""
    names = {"barrier", *(re.split(r"[^\w.-]", line)[0] for line in metadata.requires("barrier") or [])}
    versions = {name: found.version for name in sorted(names) for found in metadata.distributions(name=name)}
    return {"commit": _commit(), "versions": {"python": platform.python_version(), **versions}}


def write_manifest(
    output: str, downloads: list[str], sources: Config, config: Config, claims: Config, software: Config
) -> None:
    inputs = {}
    for record in map(read_json, downloads):
        names = {role: Path(path).name for role, path in record["paths"].items()}
        found = {role: {"name": name, "sha256": record["sha256"][role]} for role, name in names.items()}
        inputs[record["dataset"]] = {**sources[record["dataset"]], "files": found}
    write_json(output, {**software, "inputs": inputs, "config": config, "claims": claims})


def _commit() -> str | None:
    checkout = Path(str(files("barrier"))).parent
    if not (checkout / ".git").exists():
        origin = json.loads(metadata.distribution("barrier").read_text("direct_url.json") or "{}")
        return origin.get("vcs_info", {}).get("commit_id")
    command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        return subprocess.run(command, cwd=checkout, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return None
