"""Justifications, meta-knowledge, and answers from an inconsistent ontology."""

import json
import random
from dataclasses import replace
from functools import partial

from benchmarks.harness import DLCOMPILE, Inputs, run, table, timed
from dlcompile.model.concepts import Class
from dlcompile.model.deadline import Deadline
from dlcompile.model.terms import XSD, literal
from dlcompile.modes.explain import Goal, Justifier, Pool, diagnose
from dlcompile.modes.meta import dimension, value_of_goal
from dlcompile.read import load

FAULTY = ("people-pets", "koala", "university", "economy", "chemical")
CONFIDENCE = "urn:benchmark:confidence"
PATIENCE = 20
"""Seconds for all the justifications of one class."""
CONTRADICTIONS = 10


def measure(inputs: Inputs) -> str:
    return f"""## Explanations

One justification for each unsatisfiable class, once the ontology is loaded. The time includes finding the classes and
their root causes. Then each axiom gets a random confidence, and the confidence of each unsatisfiability is found twice:
by MetaA, and from all the justifications. That search is stopped after {PATIENCE} seconds a class, in which case the
ratio is a lower bound, and MetaA is compared only with the best of those found: it must be no worse.

{table(_FAULT_COLUMNS, (_faults(inputs, name) for name in FAULTY))}
LUBM with {CONTRADICTIONS} contradictions: students are declared disjoint from faculty, and so many lecturers are made
undergraduates. Times are of the whole process, as a ratio to `realize` without the contradictions. The others'
answers are kept if, apart from those {CONTRADICTIONS}, the rows with evidence for them are just those of `realize`.

{table(_CLASH_COLUMNS, (_clashes(inputs, copies) for copies in (1, 10)))}"""


_FAULT_COLUMNS = (
    *("Ontology", "Unsatisfiable", "Roots", "Seconds a class", "Justifications", "Searches that ended"),
    *("All, seconds", "MetaA, seconds", "Ratio", "Agree"),
)
_CLASH_COLUMNS = (
    *("Copies", "`realize`, seconds", "`explain --inconsistency`", "Axioms"),
    *("`--mode paraconsistent`", "Individuals that are both", "Others kept"),
)


def _faults(inputs: Inputs, name: str) -> list[object]:
    ontology, rng = load(inputs.files(name)), random.Random(0)
    (_, faults), seconds = timed(lambda: diagnose(Pool(ontology)))
    whole = Pool(ontology)
    rated = (
        replace(statement, annotations=((CONFIDENCE, literal(f"0.{rng.randint(1, 99):02}", XSD + "decimal")),))
        for statement in whole.subset(whole.everything).statements
    )
    pool = Pool(replace(ontology, statements=tuple(rated)))
    confidence = dimension(pool, "confidence", CONFIDENCE)
    pool.module(pool.everything, set())  # The index is built once, and is charged to neither method.
    count, ended, naive, quick, agree = 0, 0, 0.0, 0.0, True
    for goal in (Goal.unsatisfiable(Class(fault.iri)) for fault in faults):
        value, spent = timed(partial(value_of_goal, confidence, Justifier(pool, goal)))
        every, searched = timed(partial(Justifier(pool, goal, Deadline(PATIENCE)).explain, None))
        formula = confidence.of_formula(found.numbers for found in every.justifications)
        agree &= value == formula if every.complete else float(value.text) >= float(formula.text)
        count, ended = count + len(every.justifications), ended + every.complete
        naive, quick = naive + searched, quick + spent
    roots = sum(fault.causes == () for fault in faults)
    return [name, len(faults), roots, seconds / len(faults), count, ended, naive, quick, naive / quick, agree]


def _clashes(inputs: Inputs, copies: int) -> list[object]:
    files, as_json = inputs.scaled("lubm1", copies), ("--format", "json")
    plain = run([*DLCOMPILE, "realize", *files, *as_json], repeats=3)
    rows = json.loads(plain.output)["certain"]
    lecturers = [(individual, name) for individual, name in rows if name.endswith("#Lecturer")]
    chosen = dict(random.Random(0).sample(lecturers, CONTRADICTIONS))
    clashes = inputs.scratch / "clashes.dl"
    lines = [f"prefix : <{lecturers[0][1].removesuffix('Lecturer')}>", "Disjoint(Student, Faculty)"]
    clashes.write_text("\n".join([*lines, *(f"UndergraduateStudent(<{individual}>)" for individual in chosen)]))
    explained = run([*DLCOMPILE, "explain", *files, clashes, "--inconsistency", *as_json], repeats=3)
    tolerant = run([*DLCOMPILE, "realize", *files, clashes, "--mode", "paraconsistent", *as_json], repeats=3)
    valued = json.loads(tolerant.output)["rows"]
    both = {individual for individual, _, value in valued if value == "both"}
    others = [[individual, name] for individual, name, value in valued if value != "false" and individual not in chosen]
    kept = both == chosen.keys() and others == [row for row in rows if row[0] not in chosen]
    (justification,) = json.loads(explained.output)["justifications"]
    ratios = explained.seconds / plain.seconds, tolerant.seconds / plain.seconds
    return [copies, plain.seconds, ratios[0], len(justification), ratios[1], len(both), kept]
