import json
from pathlib import Path

import pytest
from query_cases import EXAMPLES

from dlcompile.cli import run


@pytest.fixture
def campus():
    return str(EXAMPLES / "campus" / "network.toml")


@pytest.fixture
def manifest(tmp_path, monkeypatch):
    """Writes a network whose target is t, from the texts of its ontologies and of its mappings, such as "a-t"."""
    monkeypatch.chdir(tmp_path)

    def write(ontologies, mappings, workers=None):
        lines = ['target = "t"', "[ontologies]"]
        for name in ontologies:
            held = f', worker = "{workers[name]}"' if workers else ""
            lines.append(f'{name} = {{ file = "{name}.owl"{held} }}')
        for name in mappings:
            lines += ["[[mappings]]", f"between = {json.dumps(name.split('-'))}", f'file = "{name}.owl"']
        for name, text in (ontologies | mappings).items():
            Path(f"{name}.owl").write_text(text, encoding="utf-8")
        Path("network.toml").write_text("\n".join(lines) + "\n")
        return "network.toml"

    return write


@pytest.fixture
def network(capsys):
    """Runs the command, and gives its status, output and messages."""
    return lambda *words: (run(["network", *words]), *capsys.readouterr())


@pytest.fixture
def ask(network):
    """The JSON lines by their segments, with `names` for the rows in local names. No cluster unless one is given."""

    def lines(*words, on=("--workers", "0")):
        status, out, err = network(*words, *on, "--format", "json")
        assert status == 0, err
        found = {}
        for line in map(json.loads, out.splitlines()):
            line["names"] = sorted(" ".join(cell.split("#")[-1] for cell in row) for row in line["rows"])
            found[line["segment"] and " ".join(line["segment"])] = line
        return found

    return lines
