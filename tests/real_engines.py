"""Small hand-made programs, and the real engines run on program text as a user would run them."""

import json
import os
import re
import shutil
import subprocess

import clingo
import numpy as np
import pytest

from dlcompile.model.answers import Guarantee
from dlcompile.model.axioms import Domain, Statement, SubClassOf
from dlcompile.model.concepts import TOP, Class, Role
from dlcompile.model.facts import Terms
from dlcompile.model.ontology import Ontology
from dlcompile.model.rules import UNEQUAL, Atom, Kind, Predicate, Program, Rule

EX = "http://example.org/#"
XSB = shutil.which(os.environ.get("XSB") or "xsb")
needs_xsb = pytest.mark.skipif(not XSB, reason="XSB is not on PATH, nor named by the XSB variable")
needs_swi = pytest.mark.skipif(not shutil.which("swipl") and not os.environ.get("CI"), reason="swipl is not on PATH")
PROLOGS = [pytest.param("swi", marks=needs_swi), pytest.param("xsb", marks=needs_xsb)]
ENGINES = ["clingo", *PROLOGS]
TARGETS = [*ENGINES, "nemo"]


def named(name, arity=1):
    """A class or object property; a helper if its name starts with an underscore."""
    if name == "unequal":
        return UNEQUAL
    if name.startswith("_"):
        return Predicate(name[1:], arity)
    return Predicate(name if ":" in name else EX + name, arity, Kind.CLASS if arity == 1 else Kind.OBJECT_PROPERTY)


def rules_of(text):
    """Rules in the usual syntax, with ~ for negation and single capitals for variables."""

    def atoms(part):
        for sign, name, inside in re.findall(r"(~?)(\w+)\((.*?)\)", part):
            arguments = tuple(ord(a) if len(a) == 1 and a.isupper() else EX + a for a in re.findall(r"\w+", inside))
            yield Atom(named(name, len(arguments)), arguments, bool(sign))

    parts = [clause.partition(":-") for clause in text.split(".") if clause.strip()]
    return tuple(Rule(tuple(atoms(head)), tuple(atoms(body))) for head, _, body in parts)


def program_of(rules, facts="", *, inputs=False, **fields):
    """`facts` is text, or pairs of a predicate and its arguments. The source has an axiom on each name in the rules."""
    rules = rules_of(rules) if isinstance(rules, str) else tuple(rules)
    facts = [rule.head[0][:2] for rule in rules_of(facts)] if isinstance(facts, str) else facts
    terms, rows = Terms(), {}
    for predicate, arguments in facts:
        rows.setdefault(predicate, []).append([terms.number(term) for term in arguments])
    used = {atom.predicate for rule in rules for atom in (*rule.head, *rule.body)}
    axioms = [SubClassOf(Class(p.name), TOP) for p in used if p.kind is Kind.CLASS]
    axioms += [Domain(Role(p.name), TOP) for p in used if p.kind is Kind.OBJECT_PROPERTY]
    fields = {"guarantee": Guarantee.EXACT, "source": Ontology(tuple(map(Statement, axioms))), **fields}
    later = frozenset(p for p in used if inputs and p.kind in (Kind.CLASS, Kind.OBJECT_PROPERTY))
    return Program(rules, {p: np.array(found, np.int64) for p, found in rows.items()}, terms, inputs=later, **fields)


def solve(target, folder, texts, *goals, loaders=("load_dyn", "load_dync")):
    """For each goal such as "p/2", the set of its rows. A constant comes back as its text, and a number as such."""
    texts = ["".join(text) for text in texts]
    wanted = [(name, int(arity)) for name, arity in (goal.split("/") for goal in goals)]
    if target == "clingo":
        return _clingo(texts, wanted)
    if target == "nemo":
        return _nemo(texts, wanted)
    dumps = []
    for index, (name, arity) in enumerate(wanted):
        cells = [f"(atom(V{i}) -> atom_codes(V{i}, C{i}) ; C{i} = V{i})" for i in range(arity)]
        call = f"{name}({', '.join(f'V{i}' for i in range(arity))})" if arity else name
        row = ", ".join([str(index), *(f"C{i}" for i in range(arity))])
        dumps.append(f"({', '.join([call, *cells])}, write([{row}]), nl, fail ; true)")
    found = [set() for _ in goals]
    for line in prolog(target, folder, texts, ", ".join(dumps), loaders).split():
        index, *cells = json.loads(line)
        found[index].add(tuple(cell if isinstance(cell, int) else "".join(map(chr, cell)) for cell in cells))
    return found


def prolog(target, folder, texts, goal, loaders=("load_dyn", "load_dync")):
    """What the goal prints. The files must load silently, in the poorest locale."""
    files = [f"part{index}.pl" for index in range(len(texts))]
    for file, text in zip(files, texts, strict=True):
        (folder / file).write_text("".join(text), encoding="utf-8")
    if target == "swi":
        command = ["swipl", "-q", "-g", goal, "-t", "halt", *files]
    else:
        loads = ", ".join(f"{loader}('{file}')" for loader, file in zip(loaders, files, strict=False))
        quiet = ["--nobanner", "--quietload", "--noprompt", "--nofeedback"]
        command = [XSB, *quiet, "-e", f"(set_prolog_flag(write_depth, 9999), {loads}, {goal}) -> halt ; halt(1)."]
    environment = {**os.environ, "LC_ALL": "C"}
    done = subprocess.run(command, cwd=folder, env=environment, input="", capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stderr.strip()) == (0, ""), done.stderr
    return done.stdout


def _clingo(texts, wanted):
    messages = []
    control = clingo.Control(["0", "--enum-mode=cautious"], logger=lambda _, message: messages.append(message))
    control.add("".join(texts))
    control.ground([("base", [])])
    assert not messages, messages
    atoms = []
    if not control.solve(on_last=lambda model: atoms.extend(model.symbols(shown=True))).satisfiable:
        return None

    def cell(term):
        return term.string if str(term).startswith('"') else term.name if str(term)[0].isalpha() else term.number

    return [{tuple(map(cell, atom.arguments)) for atom in atoms if atom.match(*goal)} for goal in wanted]


def _nemo(texts, wanted):
    from nmo_python import NemoEngine, load_string

    def cell(term):
        return term[1:-1] if isinstance(term, str) and term.startswith("<") else term

    engine = NemoEngine(load_string("".join(texts)))
    engine.reason()
    return [{tuple(map(cell, row[:arity])) for row in engine.result(name)} for name, arity in wanted]
