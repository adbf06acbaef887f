"""The code in the README and the library's pages runs as printed."""

import re
from pathlib import Path

import pytest
from library.instances import random_instance

from barrier import baselines, maximize
from barrier.engine import registry

ROOT = Path(__file__).parents[2]


def first_example(page):
    return re.search(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)[1]


@pytest.mark.parametrize("page", ["README.md", "docs/library.md", "docs/certificates.md"])
def test_example_certifies_its_answer(page):
    names = {}
    exec(first_example(page), names)
    assert names["result"].certified_share > 0.9


def test_an_algorithm_is_one_file(tmp_path, monkeypatch):
    (tmp_path / "documented.py").write_text(first_example("docs/extending.md"), encoding="utf-8")
    monkeypatch.setattr(baselines, "__path__", [*baselines.__path__, str(tmp_path)])
    monkeypatch.setattr(registry, "_algorithms", registry._algorithms.__wrapped__)
    instance = random_instance("features", 0, n=30)
    result = maximize(instance.objective, instance.constraints, "sample-greedy")
    assert result.selected and instance.is_feasible(result.selected)
