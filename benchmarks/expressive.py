"""Small ontologies with hard schemas, where Konclude is ahead."""

from benchmarks import reasoners
from benchmarks.harness import Inputs, table
from benchmarks.multiply import multiply

_TASKS = {"realize": "realization", "classify": "classification"}
_CASES = (("wine", "realize"), ("wine", "classify"), ("pizza", "classify"), ("galen", "classify"))
_METHOD = """## Where we are slower

On a small ontology with a hard schema, the work is search and not joins, and ours runs in Python.
Both read the same axioms, and our answers are exact.

"""


def measure(inputs: Inputs) -> str:
    output, rows = inputs.scratch / "output", []
    for name, task in _CASES:
        files = inputs.files(name)
        ours = reasoners.dlcompile(task, files, output)
        theirs = reasoners.konclude(_TASKS[task], _without_imports(files, inputs), output)
        rows.append([name, task, ours.seconds, theirs.seconds, ours.seconds / theirs.seconds, ours.megabytes])
    return _METHOD + table(["Ontology", "Task", "Ours, s", "Konclude, s", "Times slower", "Ours, MB"], rows)


def _without_imports(files: list[str], inputs: Inputs) -> str:
    """One Turtle file. Konclude would fetch imports over the network, and reads only a part of galen's RDF/XML."""
    multiply(files, 1, inputs.scratch)
    joined = inputs.scratch / "joined.ttl"
    joined.write_bytes(b"".join((inputs.scratch / part).read_bytes() for part in ("schema.nt", "data.nt")))
    return str(joined)
