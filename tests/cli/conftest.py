import json
from typing import NamedTuple

import pytest

from dlcompile.cli import run

ZOO = """
Cat ⊑ Pet
Dog ⊑ Pet
Pet ⊑ Cat ⊔ Dog
Cat ⊓ Dog ⊑ ⊥
Owner ≡ ∃owns.Pet
Cat(tom)
Pet(rex)
owns(ann, rex)
"""


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def rows(self, field="certain"):
        """The rows, by their local names."""
        return [" ".join(cell.replace("#", "/").split("/")[-1] for cell in row) for row in self.json[field]]


@pytest.fixture
def dlcompile(capsys, tmp_path, monkeypatch):
    """Runs a command line in this process, in a folder that holds zoo.dl, and clash.dl to make that inconsistent."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "zoo.dl").write_text(ZOO, encoding="utf-8")
    (tmp_path / "clash.dl").write_text("Dog(tom)\n")
    return lambda line, *words: Outcome(run([*line.split(), *words]), *capsys.readouterr())
