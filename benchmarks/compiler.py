"""Each schema of the corpus, compiled for any data."""

import re

from benchmarks.harness import DLCOMPILE, Inputs, run, table

_ONE_IN_MANY_SYNTAXES = {"owl2-primer"}
_METHOD = """## The compiler

`compile --to clingo --no-facts --timeout 60`, one whole process each. A program that is not exact is still sound, and
its header names the axioms that are the cause. `realize` and the other commands do not depend on an exact program.

"""


def measure(inputs: Inputs) -> str:
    rows = []
    for name in sorted(folder.name for folder in inputs.corpus.iterdir() if folder.is_dir()):
        files = inputs.files(name)[: 1 if name in _ONE_IN_MANY_SYNTAXES else None]
        cost = run([*DLCOMPILE, "compile", *files, "--to", "clingo", "--no-facts", "--timeout", "60"])
        claim = re.search(r"^% guarantee: (\w+)\n(?:% because: ([^,:\n]*))?", cost.output, re.MULTILINE)
        if claim is None:
            raise RuntimeError(f"{name} was not compiled")
        heads = [line.partition(":-")[0] for line in cost.output.splitlines() if ":-" in line and line[0] != "%"]
        cause = "" if claim[1] == "exact" else claim[2]
        rows.append(
            [name, len(heads), sum(";" in head or "|" in head for head in heads), cost.seconds, claim[1], cause]
        )
    return _METHOD + table(["Schema", "Rules", "Disjunctive", "Seconds", "Guarantee", "Cause"], rows)
