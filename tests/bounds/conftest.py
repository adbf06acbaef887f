import pytest

from barrier.bounds import proof


@pytest.fixture
def no_head_start(monkeypatch):
    """Instances small enough for brute force would otherwise be settled by the first few nodes of the plain search."""
    monkeypatch.setattr(proof, "_FIRST_NODES", 0)
    monkeypatch.setattr(proof, "_NODES_A_TURN", 0)
