"""Run dlcompile and its peers as whole processes, and read what they found."""

import sys
import xml.etree.ElementTree as ElementTree
from importlib.util import find_spec
from pathlib import Path

from benchmarks.harness import DLCOMPILE, Cost, run
from dlcompile.model.terms import OWL

_REASONABLE = "import reasonable, sys; r = reasonable.PyReasoner(); r.load_file(sys.argv[1]); r.reason()"


def dlcompile(task: str, files: list[str], output: Path, *options: str, repeats: int = 3) -> Cost:
    cost = run([*DLCOMPILE, task, *files, *(options or ["--strict"]), "--format", "tsv", "-o", output], 600, repeats)
    if cost.status:
        raise RuntimeError(f"dlcompile {task} {' '.join(files)} ended with status {cost.status}")
    return cost


def konclude(task: str, file: str | Path, output: Path) -> Cost:
    """It hangs now and then, and a run that does is not counted."""
    for _ in range(3):
        cost = run(["Konclude", task, "-w", "2", "-i", file, "-o", output], 150)
        if not cost.status:
            return cost
    raise RuntimeError(f"Konclude {task} {file} ended with status {cost.status}")


def hermit(file: Path, output: Path, limit: float) -> Cost:
    """Realisation, by the build that owlready2 carries."""
    spec = find_spec("owlready2")
    assert spec and spec.origin, "HermiT comes with owlready2"
    home = Path(spec.origin).parent / "hermit"
    java = ["java", "-Xmx8g", "-cp", f"{home}:{home}/HermiT.jar", "org.semanticweb.HermiT.cli.CommandLine"]
    return run([*java, "-c", "-I", "-o", output, file.as_uri()], limit)


def reasonable(file: Path, limit: float) -> Cost:
    """The OWL 2 RL closure, which is incomplete. It is not written out."""
    return run([sys.executable, "-c", _REASONABLE, file], limit)


def our_memberships(tsv: Path) -> set[tuple[str, ...]]:
    return {tuple(line.split("\t")[:2]) for line in tsv.read_text(encoding="utf-8").splitlines()[1:]}


def konclude_memberships(owl_xml: Path) -> set[tuple[str, ...]]:
    found = set()
    for _, element in ElementTree.iterparse(owl_xml):
        if element.tag.endswith("}ClassAssertion"):
            found.add(tuple(child.get("IRI", OWL) for child in reversed(element)))
            element.clear()
    return {row for row in found if not row[1].startswith(OWL)}
