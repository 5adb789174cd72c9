import pytest

from dlcompile.reason import reasoner


@pytest.fixture(params=["saturated", "on demand", "in parts"])
def make_reasoner(request, monkeypatch):
    """Each way to an exact answer: with lemmas found in advance, with none, and with the gap cut into components."""
    if request.param == "on demand":
        monkeypatch.setattr(reasoner, "BUDGET", 0)
    return lambda *arguments: reasoner.Reasoner(*arguments, map_parts=map if request.param == "in parts" else None)
