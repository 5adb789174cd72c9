"""A plan as stratified rules, whose facts are the stored extensions."""

from __future__ import annotations

from itertools import combinations

from dlcompile.model.concepts import Class, Concept, Role
from dlcompile.model.errors import LimitError
from dlcompile.model.facts import Ids
from dlcompile.model.rules import SAME, UNEQUAL, Atom, Predicate, Program, Rule, X, predicate_of
from dlcompile.modes.extension import algebra as a
from dlcompile.modes.extension.memory import Extensions

ANSWER = Predicate("answer", 1)
_MOST_COUNTED = 8


def program(extensions: Extensions, concept: Concept) -> Program:
    """The facts of `ANSWER` are the approximate extension."""
    writer = _Writer(extensions)
    writer.rules.append(Rule((ANSWER(X),), (writer.predicate(extensions.plan(concept))(X),)))
    result = extensions.instances(concept)
    reasons = ["the expression is evaluated as set operations on the entailed facts of its names", *result.warnings]
    return Program(
        tuple(writer.rules),
        writer.facts,
        extensions.ontology.facts.terms,
        result.guarantee,
        () if result.guarantee.complete else tuple(reasons),
        extensions.ontology,
        meanings={**writer.meanings, ANSWER: "the approximate extension"},
    )


class _Writer:
    def __init__(self, extensions: Extensions) -> None:
        self.extensions = extensions
        self.rules: list[Rule] = []
        self.facts: dict[Predicate, Ids] = {}
        self.meanings: dict[Predicate, str] = {}

    def _helper(self, word: str, meaning: str) -> Predicate:
        predicate = Predicate(f"{word}{len(self.meanings) + 1}", 1)
        self.meanings[predicate] = meaning
        return predicate

    def _defined(self, word: str, meaning: str, *bodies: list[Atom]) -> Predicate:
        predicate = self._helper(word, meaning)
        self.rules += [Rule((predicate(X),), tuple(body)) for body in bodies]
        return predicate

    def _link(self, role: Role, subject: int, value: int) -> Atom:
        predicate = SAME if role == a.SAME_AS else predicate_of(role)
        self.facts[predicate] = self.extensions.rows[a.stored(role)]
        return predicate(value, subject) if role.inverted else predicate(subject, value)

    def predicate(self, operation: a.Operation) -> Predicate:
        match operation:
            case a.Members(iri, negated):
                meaning = f"the entailed non-members of <{iri}>"
                named = self._helper("not", meaning) if negated else predicate_of(Class(iri))
                self.facts[named] = self.extensions.rows[operation]
                return named
            case a.Listed(ids):
                listed = self._helper("listed", "the individuals of an enumeration, or the values in a data range")
                self.facts[listed] = ids.reshape(-1, 1)
                return listed
            case a.Combined(meets, parts):
                atoms = [self.predicate(part)(X) for part in parts]
                if meets:
                    return self._defined("all_of", "an intersection", atoms)
                return self._defined("any_of", "a union", *([atom] for atom in atoms))
            case a.Outside(part):
                body = [self.predicate(a.EVERYONE)(X), Atom(self.predicate(part), (X,), negated=True)]
                return self._defined("outside", "the other individuals", body)
            case a.Looped(role):
                return self._defined("looped", "a self restriction", [self._link(role, X, X)])
            case a.Linked(count, role, filler):
                if count > _MOST_COUNTED:
                    raise LimitError(f"rules can count up to {_MOST_COUNTED} successors, and the query needs {count}")
                others, inner = range(1, count + 1), filler and self.predicate(filler)
                body = [self._link(role, X, other) for other in others] + [inner(other) for other in others if inner]
                body += [UNEQUAL(*pair) for pair in combinations(others, 2)]
                return self._defined("linked", f"who has at least {count} such successors", body)
