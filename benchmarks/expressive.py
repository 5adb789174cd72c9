"""Small ontologies with hard schemas, where Konclude is ahead."""

from benchmarks import reasoners
from benchmarks.harness import Inputs, table

_TASKS = {"realize": "realization", "classify": "classification"}
_CASES = (("wine", "realize"), ("wine", "classify"), ("pizza", "classify"), ("galen", "classify"))
_METHOD = """## Where we are slower

On a small ontology with a hard schema, the work is search and not joins, and ours runs in Python.
Both read the same axioms, and our answers are exact.

"""


def measure(inputs: Inputs) -> str:
    output, rows = inputs.scratch / "output", []
    for name, task in _CASES:
        ours = reasoners.dlcompile(task, inputs.files(name), output)
        # Of galen's own RDF/XML, Konclude reads only a part.
        theirs = reasoners.konclude(_TASKS[task], inputs.joined(name, 1), output)
        rows.append([name, task, ours.seconds, theirs.seconds, ours.seconds / theirs.seconds, ours.megabytes])
    return _METHOD + table(["Ontology", "Task", "Ours, s", "Konclude, s", "Times slower", "Ours, MB"], rows)
