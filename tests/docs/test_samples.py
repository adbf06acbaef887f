"""The code in the README and the docs runs as printed."""

import re
import shlex
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

import pytest
from library.instances import random_instance

import barrier
from barrier.engine import registry

ROOT = Path(__file__).parents[2]
PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md"))]


def blocks(page, *languages):
    """The language and code of a page's blocks. Blank lines in front give the code the page's line numbers."""
    text = (ROOT / page).read_text(encoding="utf-8")
    found = re.finditer(r"^```(\w*)\n(.*?)^```$", text, re.DOTALL | re.MULTILINE)
    return [(b[1], "\n" * text.count("\n", 0, b.start(2)) + b[2]) for b in found if b[1] in languages]


def selections(code):
    """The `barrier select` commands whose table exists. The other commands take minutes, or need a user's files."""
    commands = (shlex.split(line, comments=True) for line in re.findall(r"^barrier select .*", joined(code), re.M))
    return [words for words in commands if any(Path().glob(words[2])) and "--scheduler" not in words]


def joined(code):
    return code.replace("\\\n", " ")


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python", "sh", "")])
def test_a_pages_code_runs_in_order(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    shutil.copytree(ROOT / "docs", tmp_path / "docs", ignore=shutil.ignore_patterns("images"))
    monkeypatch.chdir(tmp_path)
    # A module of its own, so that the page's classes can be pickled and compiled as a user's would be.
    module = ModuleType(f"{Path(page).stem.replace('-', '_')}_page")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    for language, code in blocks(page, "python", "sh", ""):
        if language == "python":
            code = code.replace('__name__ == "__main__"', "True")
            exec(compile(code, ROOT / page, "exec"), vars(module))
        for words in selections(code) if language != "python" else ():
            assert "Chose" in subprocess.check_output([sys.executable, "-m", *words], text=True) or "--json" in words
    if page in ("README.md", "docs/index.md", "docs/certificates.md"):
        results = [thing for thing in vars(module).values() if isinstance(thing, barrier.Result)]
        assert max(result.certified_share or 0 for result in results) > 0.9


def test_the_readmes_command_is_among_those_that_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    assert any(selections(code) for _, code in blocks("README.md", "sh"))


def test_an_algorithm_is_one_file(tmp_path, monkeypatch):
    [code] = [code for _, code in blocks("docs/extending.md", "python") if "ALGORITHM = " in code]
    (tmp_path / "documented.py").write_text(code, encoding="utf-8")
    baselines = import_module("barrier.baselines")
    monkeypatch.setattr(baselines, "__path__", [*baselines.__path__, str(tmp_path)])
    monkeypatch.setattr(registry, "_algorithms", registry._algorithms.__wrapped__)
    instance = random_instance("features", 0, n=30)
    result = barrier.maximize(instance.objective, instance.constraints, "sample-greedy")
    assert result.selected and instance.is_feasible(result.selected)


def test_the_reference_has_every_public_name():
    listed = re.findall(r"^::: barrier\.(\w+)$", (ROOT / "docs/api.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert sorted(listed) == sorted(barrier.__all__)


def test_every_page_is_in_the_sites_menu():
    menu = re.findall(r": ([\w-]+\.md)$", (ROOT / "mkdocs.yml").read_text(encoding="utf-8"), re.MULTILINE)
    assert sorted(f"docs/{page}" for page in menu) == PAGES[1:]
