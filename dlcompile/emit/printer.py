"""The one printer: a program becomes text for any target."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

import numpy as np

from dlcompile.emit import directives, header, rewrite
from dlcompile.emit.names import (
    CLASS_FACT,
    INCONSISTENT,
    INSTANCE_OF,
    IRI_OF,
    IS_UNNAMED,
    LINK_FACT,
    RELATED,
    digest,
    home_namespace,
    is_users,
    local_names,
    name_predicates,
    namespace,
    schema_predicates,
    spell_constant,
)
from dlcompile.emit.order import order_bodies
from dlcompile.emit.tabling import Tabling
from dlcompile.emit.targets import TARGETS, is_prolog_operator
from dlcompile.model.columns import format_rows
from dlcompile.model.errors import InputError
from dlcompile.model.rules import (
    DIFFERENT,
    NAMED,
    SAME,
    UNEQUAL,
    Argument,
    Atom,
    Kind,
    Predicate,
    Program,
    Rule,
    predicate_of,
)
from dlcompile.model.terms import is_blank, is_hidden

_MEANINGS = {
    INCONSISTENT: "a constraint is broken",
    NAMED: "the individuals that have an IRI",
    SAME: "two names of one individual",
    DIFFERENT: "individuals that are known to differ",
}


def emit(
    program: Program,
    target: str,
    *,
    iri_view: bool = False,
    rules: bool = True,
    facts: bool = True,
    module: str | None = None,
    keep: Collection[Predicate] | None = None,
) -> Iterator[str]:
    """The text of a program for "clingo", "swi", "xsb" or "nemo", in chunks.

    Give `keep` for a program that was sliced to those predicates, so that the others are not offered as empty.
    """
    return Printer(program, target, iri_view=iri_view, rules=rules, facts=facts, module=module, keep=keep).chunks()


class Printer:
    """A program that has been suited to a target, and has names for its predicates and constants."""

    def __init__(
        self,
        program: Program,
        target: str,
        *,
        iri_view: bool = False,
        rules: bool = True,
        facts: bool = True,
        module: str | None = None,
        keep: Collection[Predicate] | None = None,
    ) -> None:
        if target not in TARGETS:
            raise InputError(f"unknown target {target!r}: choose from {', '.join(TARGETS)}")
        if module is not None and target != "swi":
            raise InputError("only SWI-Prolog programs can be modules")
        if module in ("", "user", "system"):
            raise InputError(f"a module cannot be called {module!r}")
        self._target = TARGETS[target]
        self._module = None if module is None else self._target.constant(module)
        self._with_rules, self._with_facts, self._iri_view = rules, facts, iri_view and rules
        self._partial = not (rules and facts)
        self._inputs = set(program.inputs) | (set(program.facts) if self._partial else set())
        self._program = program = self._suited(program)

        offered = map(predicate_of, program.source.entities) if keep is None else keep
        self._offered = {predicate for predicate in offered if keep is not None or is_users(predicate)}
        used = {atom.predicate for atom in _atoms(program.rules) if atom.predicate.kind is not Kind.TEST}
        self._predicates = used | self._offered | self._inputs | program.facts.keys()
        if keep is None:
            self._offered = set(filter(is_users, self._predicates))
        if not self._target.disjunctive:
            self._predicates.add(INCONSISTENT)

        schema = schema_predicates(program.source)
        self._home = home_namespace(schema)
        self.names = name_predicates(self._predicates, schema, self._home, self._target, self._partial)
        self._name_constants()

    def _suited(self, program: Program) -> Program:
        target = self._target
        steps = rewrite.transitive_steps(program.rules, self._inputs)
        rules = rewrite.linear_closure(program.rules, steps) if self._with_rules else []
        if not target.disjunctive:
            rules = rewrite.horn_form(rules, target.title)
        if target.relational:
            rules = rewrite.with_stored_bodies(rules)
        facts = {steps.get(p, p): rows for p, rows in sorted(program.facts.items()) if len(rows) and self._with_facts}
        meanings = {step: f"one step of the transitive <{path.name}>" for path, step in steps.items()}
        rules = list(dict.fromkeys(rules))
        if target.top_down:
            tabling = Tabling(rules, facts.keys() | self._inputs)
            rules, helpers = rewrite.guard_tables(
                order_bodies(rules), tabling.entangled if target.needs_table_guards else ()
            )
            meanings |= dict.fromkeys(helpers.values(), "the rules of its namesake, as XSB can table them safely")
            self._tabled = {helpers.get(predicate, predicate) for predicate in tabling.tabled}
        self._in_schema = {a for atom in _atoms(program.rules) for a in atom.arguments if isinstance(a, str)}
        return replace(program, rules=tuple(rules), facts=facts, meanings={**_MEANINGS, **program.meanings, **meanings})

    def _name_constants(self) -> None:
        program, target = self._program, self._target
        in_facts = np.zeros(len(program.terms), np.bool_)
        for rows in program.facts.values():
            in_facts[rows] = True
        numbers = np.flatnonzero(in_facts)
        data = list(map(program.terms.names.__getitem__, numbers.tolist()))
        terms = dict.fromkeys([*sorted(self._in_schema if self._with_rules else ()), *data])
        self._short = local_names(terms, self._home, self._partial)
        self._hidden = list(filter(is_hidden, terms))
        # Every file numbers its blank nodes from one, so those of a fact file are marked with its content.
        suffix = ""
        if not self._with_rules and any(map(is_blank, self._hidden)):
            columns = (rows.tobytes() for rows in program.facts.values())
            suffix = "_" + digest(b"".join([ascii((list(program.facts), data)).encode(), *columns]))
        self._constants = {
            term: target.constant(self._short[term])
            if term in self._short
            else spell_constant(term, target, "" if term in self._in_schema else suffix)
            for term in terms
        }
        self._cells = np.empty(len(program.terms), object)
        self._cells[numbers] = list(map(self._constants.__getitem__, data))

    def chunks(self) -> Iterator[str]:
        yield "".join(header.comment(line, self._target) for line in self._comments())
        yield "\n" + "".join(self._directives())
        yield from self._rules()
        if self._iri_view:
            yield from self._view()
        yield from self._facts()

    @property
    def _has_iri_table(self) -> bool:
        """A fact file cannot know whether the rules have the view, so it always carries what that needs."""
        return self._iri_view or not self._with_rules

    def _comments(self) -> Iterator[str]:
        yield from header.preamble(self._program, self._target, self._with_rules, self._with_facts)
        yield ""
        listed = self._predicates if self._with_rules else self._program.facts
        yield from header.glossary(self._program, {p: self.names[p] for p in listed}, self._program.meanings)
        if self._home is not None:
            yield ""
            yield f"An individual without a colon is in <{self._home}>, unless it is listed here."
        for term, name in self._short.items():
            if namespace(term) != self._home:
                yield f"{name}  <{term}>"

    def _directives(self) -> Iterator[str]:
        program, target = self._program, self._target
        table = {IRI_OF, IS_UNNAMED} if self._iri_view or self._partial else set()
        shared = self._inputs | table if self._partial else self._inputs
        if not self._with_rules:
            if target.top_down:
                yield from directives.fact_directives(self.names, target, shared, self._qualifier)
            return
        view = [CLASS_FACT, LINK_FACT] if self._iri_view else []
        rules = [*program.rules, *self._view_rules()]
        derived = {atom.predicate for rule in rules for atom in rule.head}
        names = {predicate: self.names[predicate] for predicate in (*self._predicates, *table, *view)}
        if target.disjunctive:
            empty = names.keys() - derived - program.facts.keys()
            yield from (f"#defined {indicator}.\n" for indicator in directives.indicators(empty, names))
        elif target.top_down:
            entries = {INSTANCE_OF, RELATED} if self._iri_view else set()
            if self._module:
                exports = directives.indicators({*self._offered, *entries, INCONSISTENT}, self.names)
                yield directives.wrapped("[", exports, "]).\n").join([f":- module({self._module}, ", "\n"])
            stored = program.facts.keys() | (table if self._iri_view else set())
            names |= {predicate: self.names[predicate] for predicate in entries}
            yield from directives.rule_directives(
                names, target, tabled=self._tabled | entries, derived=derived | entries, stored=stored, shared=shared
            )

    def _rules(self) -> Iterator[str]:
        """Grouped by the first head predicate, as Prolog demands, and with the constraints last."""
        groups = defaultdict(list)
        for rule in self._program.rules:
            groups[rule.head[0].predicate if rule.head else INCONSISTENT].append(self._rule(rule))
        for predicate in sorted(groups, key=lambda p: (p == INCONSISTENT, self.names[p], p.arity)):
            yield "\n" + "".join(groups[predicate])

    def _view_rules(self) -> list[Rule]:
        """The IRI of each class and object property stands in these rules as a constant."""
        shown = sorted(filter(is_users, self._offered), key=lambda p: (p.arity, p.name)) if self._iri_view else []
        return [
            Rule((CLASS_FACT(0, p.name),), (p(0),)) if p.arity == 1 else Rule((LINK_FACT(0, p.name, 1),), (p(0, 1),))
            for p in shown
            if p.kind is not Kind.DATA_PROPERTY
        ]

    def _view(self) -> Iterator[str]:
        yield "\n% The IRI view." + self._target.view
        yield "".join(self._rule(rule, in_view=True) for rule in self._view_rules())

    def _rule(self, rule: Rule, in_view: bool = False) -> str:
        uses = Counter(a for atom in (*rule.head, *rule.body) for a in atom.arguments if isinstance(a, int))
        letters = _letters(rule, [variable for variable, count in uses.items() if count > 1])

        def spell(argument: Argument) -> str:
            if isinstance(argument, str):
                return self._target.full_iri(argument) if in_view else self._constants[argument]
            return self._target.variable_mark + letters[argument] if argument in letters else "_"

        head = " ; ".join(self._atom(atom, list(map(spell, atom.arguments))) for atom in rule.head)
        body = ", ".join(self._atom(atom, list(map(spell, atom.arguments))) for atom in rule.body)
        return f"{head}.\n" if head and not body else f"{head} :- {body or '#true'}.\n".lstrip()

    def _atom(self, atom: Atom, arguments: list[str]) -> str:
        target, predicate = self._target, atom.predicate
        if predicate == UNEQUAL:
            sign = ("==" if target.top_down else "=") if atom.negated else target.unequal
            return f" {sign} ".join(f"({a})" if target.top_down and is_prolog_operator(a) else a for a in arguments)
        name = predicate.name if predicate.kind is Kind.TEST else self.names[predicate]
        if target.relational and not arguments:
            arguments = ["yes"]
        return (target.negation if atom.negated else "") + (f"{name}({', '.join(arguments)})" if arguments else name)

    @property
    def _qualifier(self) -> str:
        """What puts a clause into the module from outside."""
        return f"({self._module}):" if self._module and not self._with_rules else ""

    def _facts(self) -> Iterator[str]:
        for predicate, rows in self._program.facts.items():
            yield "\n"
            if predicate.arity:
                opening = f"{self._qualifier}{self.names[predicate]}("
                yield from format_rows(rows, self._cells, opening, ", ", ").\n")
            else:
                yield self._qualifier + self._rule(Rule((predicate(),), ()))
        if self._has_iri_table and (self._short or self._hidden):
            spelled, full_iri, qualifier = self._constants, self._target.full_iri, self._qualifier
            yield "\n" + "".join(f"{qualifier}iri_of({spelled[term]}, {full_iri(term)}).\n" for term in self._short)
            yield "".join(f"{qualifier}is_unnamed({spelled[term]}).\n" for term in self._hidden)


def _atoms(rules: Iterable[Rule]) -> Iterator[Atom]:
    return (atom for rule in rules for atom in (*rule.head, *rule.body))


def _letters(rule: Rule, variables: list[int]) -> dict[int, str]:
    """X, Y and Z, in the order in which the body meets the variables."""
    met = dict.fromkeys(a for atom in rule.body for a in atom.arguments if isinstance(a, int) and a in variables)
    return {variable: "XYZ"[index] if index < 3 else f"V{index + 1}" for index, variable in enumerate(met)}
