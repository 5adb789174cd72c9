"""Generated programs in their engines: the time to list every membership, beside the time to load the facts."""

import os
import shutil
import sys
from pathlib import Path

from benchmarks.harness import DLCOMPILE, Cost, Inputs, run, table

_ONTOLOGIES = ("lubm1", "kaon2-semintec_0")
_TITLES = {"xsb": "XSB", "swi": "SWI-Prolog", "clingo": "clingo"}
_EXECUTABLES = {"xsb": os.environ.get("XSB") or "xsb", "swi": "swipl", "clingo": sys.executable}
_LIST = "(instance_of(I, C), write(instance_of(I, C)), nl, fail ; true)"
_METHOD = """## Generated programs

Each figure is a whole process, and the median of three. *Load* reads the `--facts-only` file and halts. *List* loads
the program, compiled with `--iri-view`, and prints every answer of `instance_of/2`: from one file, or from a
`--no-facts` file and that fact file. XSB reads a fact file with its fast `load_dync`. A whole program takes `load_dyn`,
so in that row *load* does too.

"""


def measure(inputs: Inputs) -> str:
    targets = [target for target, executable in _EXECUTABLES.items() if shutil.which(executable)]
    rows = [row for name in _ONTOLOGIES for target in targets for row in _rows(inputs, name, target)]
    return _METHOD + table(["Ontology", "Engine", "Files", "Memberships", "Load, s", "List, s", "Ratio"], rows)


def _rows(inputs: Inputs, name: str, target: str) -> list[list[object]]:
    def compiled(part: str, *flags: str) -> Path:
        path = inputs.scratch / f"{part}.pl"
        _succeeded(run([*DLCOMPILE, "compile", *inputs.files(name), "--to", target, *flags, "-o", path]))
        return path

    whole, rules = compiled("whole", "--iri-view"), compiled("rules", "--iri-view", "--no-facts")
    facts = compiled("facts", "--facts-only")
    rows: list[list[object]] = []
    for layout, loader, files in [("one", "load_dyn", [whole]), ("two", "load_dync", [rules, facts])]:
        load = _succeeded(run(_command(target, [facts], loader, listing=False), repeats=3))
        listed = _succeeded(run(_command(target, files, loader, listing=True), repeats=3))
        count = listed.output.count("instance_of(")
        rows.append([name, _TITLES[target], layout, count, load.seconds, listed.seconds, listed.seconds / load.seconds])
    return rows


def _command(target: str, files: list[Path], loader: str, listing: bool) -> list[str | Path]:
    """In XSB, the loader is for the last file."""
    executable, goal = _EXECUTABLES[target], _LIST if listing else "true"
    if target == "swi":
        return [executable, "-q", "-g", goal, "-t", "halt", *files]
    if target == "xsb":
        loads = [*(f"load_dyn('{file}')" for file in files[:-1]), f"{loader}('{files[-1]}')"]
        return [
            executable,
            "--nobanner",
            "--quietload",
            "-e",
            f"catch(({', '.join(loads)}, {goal}), _, halt(1)), halt.",
        ]
    shown = files[0].with_name("shown.lp")
    shown.write_text("#show instance_of/2." if listing else "#show.")
    return [executable, "-m", "clingo", "0", "--enum-mode=query", "--save-progress=0", "--quiet=1", *files, shown]


def _succeeded(cost: Cost) -> Cost:
    if cost.status:
        raise RuntimeError(f"a process ended with status {cost.status}")
    return cost
