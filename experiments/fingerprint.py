"""Fingerprint a module together with all the code that it can reach, so that a result is remade when that changes.

A module reaches what it imports, anywhere in its text, and a file beside it whose name it spells out. It also reaches
the whole of a package that it names in a string or by `__path__`, which is how algorithms and data sets are found.
"""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

import barrier

# A job gets the settings that it reads as parameters, so the other settings must not make it stale.
SETTINGS = "barrier.configs"


@cache
def code_digest(module: str) -> str:
    """Return a digest of the files that `module` reaches. It does not depend on where they are installed."""
    digests = sorted(hashlib.sha256(file.read_bytes()).digest() for file in files_behind(module))
    return hashlib.sha256(b"".join(digests)).hexdigest()[:12]


def files_behind(module: str) -> set[Path]:
    if not _file_of(module):
        raise ValueError(f"there is no module {module}")
    # The top package loads its names on first use, so only those that are used are followed.
    files, seen, waiting = {Path(barrier.__file__)}, {"barrier"}, [module]
    while waiting:
        name = waiting.pop()
        if name not in seen and (file := _file_of(name)):
            modules, resources = _references(name, file)
            files |= {file, *resources}
            waiting += [name.rpartition(".")[0], *modules]
        seen.add(name)
    return files


@cache
def _references(module: str, file: Path) -> tuple[set[str], set[Path]]:
    """Return the names that may be modules which `file` uses, and the other files that it reads."""
    package = module if file.name == "__init__.py" else module.rpartition(".")[0]
    names: set[str] = set()
    texts: set[str] = set()
    for node in ast.walk(ast.parse(file.read_bytes(), file)):
        match node:
            case ast.Import(names=aliases):
                names.update(alias.name for alias in aliases)
            case ast.ImportFrom(module=source, names=aliases, level=level):
                names.update(f"{resolve_name('.' * level + (source or ''), package)}.{a.name}" for a in aliases)
            case ast.Attribute(value=ast.Name(id="barrier"), attr=attribute):
                names.add(f"barrier.{attribute}")
            case ast.Name(id="__path__" | "__package__"):
                texts.add(package)
            case ast.Constant(value=str(text)):
                texts.add(text)
            case ast.JoinedStr(values=[ast.Constant(value=str(start)), *_]):
                texts.add(start.rstrip("."))
    resources = {path for beside in file.parent.iterdir() if beside.name in texts for path in _files_in(beside)}
    for text in filter(_file_of, texts - {SETTINGS}):
        names.add(text)
        if (found := _file_of(text)) and found.name == "__init__.py":
            inside = set(_files_in(found.parent))
            resources |= inside
            names.update(".".join([text, *path.relative_to(found.parent).with_suffix("").parts]) for path in inside)
    defined = (name if module == "barrier" else _public_names().get(name, name) for name in names)
    return {part for name in defined for part in (name, name.rpartition(".")[0])}, resources


@cache
def _public_names() -> dict[str, str]:
    """Say where each name of the top package is defined."""
    imported, _ = _references("barrier", Path(barrier.__file__))
    return {f"barrier.{name.rpartition('.')[2]}": name for name in imported if name.split(".")[-1] in barrier.__all__}


@cache
def _file_of(module: str) -> Path | None:
    """Find a module of Barrier without importing it."""
    top, *parts = module.split(".")
    if top != "barrier" or not parts or not all(part.isidentifier() for part in parts):
        return None
    stems = [Path(root, *parts) for root in barrier.__path__]
    files = (file for stem in stems for file in (stem / "__init__.py", stem.with_suffix(".py")))
    return next(filter(Path.is_file, files), None)


def _files_in(path: Path) -> Iterator[Path]:
    for file in [path, *path.rglob("*")]:
        if file.is_file() and file.suffix != ".pyc" and not file.name.startswith("."):
            yield file
