"""What partial matches and viewpoints share: names to ignore, definitions, and tests of emptiness."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from dlcompile.model import axioms as ax
from dlcompile.model.axioms import Axiom
from dlcompile.model.concepts import (
    BOTTOM,
    TOP,
    TOP_ROLE,
    Class,
    Concept,
    HasSelf,
    OneOf,
    Or,
    Restriction,
    is_data_range,
    walk,
)
from dlcompile.model.deadline import Deadline
from dlcompile.model.errors import InputError
from dlcompile.model.facts import Facts
from dlcompile.model.ontology import Ontology
from dlcompile.model.rules import predicate_of
from dlcompile.model.terms import HELPER
from dlcompile.read.names import NameKind, Names
from dlcompile.reason.reasoner import Reasoner

NameSet = tuple[str, ...]
"""IRIs of classes and properties, in order."""


@dataclass(frozen=True)
class Ignorable:
    """Minimal sets of names, ignoring any of which puts one class below another. The best come first."""

    ignoring: tuple[NameSet, ...] = ()
    vacuous: tuple[NameSet, ...] = ()
    """Those that leave the lower class with no possible member, so that it is below anything."""
    unproved: tuple[NameSet, ...] = ()
    """Sets that suffice, but may be vacuous or not minimal."""
    complete: bool = False
    """Whether `ignoring` and `vacuous` are proved to hold every minimal set."""

    @staticmethod
    def of(vacuity: Mapping[NameSet, bool | None], complete: bool, cost: Callable[[NameSet], Any] = len) -> Ignorable:
        """From sets that suffice, each with whether it is vacuous, or with `None` if it is unproved."""
        ordered = sorted(sorted(vacuity), key=cost)
        ignoring, vacuous, unproved = (tuple(s for s in ordered if vacuity[s] is kind) for kind in (False, True, None))
        return Ignorable(ignoring, vacuous, unproved, complete and not unproved)


def vocabulary(ontology: Ontology) -> list[str]:
    """All that can be ignored: the user's classes and properties."""
    return sorted({*ontology.classes, *ontology.object_properties, *ontology.data_properties})


def resolve(ontology: Ontology, texts: Iterable[str]) -> NameSet:
    """The classes and properties that a user means, in the order given."""
    names, own, found = Names(ontology), set(vocabulary(ontology)), []
    for text in texts:
        found.append(names.resolve(text, NameKind.CLASS, NameKind.OBJECT_PROPERTY, NameKind.DATA_PROPERTY))
        if found[-1] not in own:
            raise InputError(f"{text!r} is built in, and cannot be ignored")
    return tuple(dict.fromkeys(found))


def own_name(concept: Concept) -> str | None:
    """The IRI of a class, or of the property of a restriction."""
    if isinstance(concept, Restriction | HasSelf):
        return concept.role.iri
    return concept.iri if isinstance(concept, Class) else None


def definitions_in(axiom: Axiom) -> Iterator[tuple[Class, Concept]]:
    """An equivalence defines the first class that it names, by each of its other operands."""
    if isinstance(axiom, ax.DisjointUnion):
        axiom = ax.EquivalentClasses((axiom.whole, Or(axiom.operands)))
    operands = axiom.operands if isinstance(axiom, ax.EquivalentClasses) else ()
    for name in operands:
        if isinstance(name, Class) and name not in (TOP, BOTTOM):
            yield from ((name, other) for other in operands if other != name)
            return


def terminology(ontology: Ontology, questions: Iterable[Concept]) -> Ontology:
    """The ontology without its data, if that cannot change which classes are empty.

    A model of the rest can stand beside a model of the data, unless something ties any element to individuals.
    """
    kept = tuple(s for s in ontology.statements if not isinstance(s.axiom, ax.Assertion | ax.SafeRule | ax.HasKey))
    axioms = [statement.axiom for statement in ontology.statements]
    keyed = any(
        isinstance(a, ax.Characteristic) and a.trait is ax.Trait.INVERSE_FUNCTIONAL and a.role.data for a in axioms
    )
    if keyed or TOP_ROLE in ontology.entities or nominals(axioms, questions):
        return ontology
    return replace(ontology, statements=kept, facts=Facts(), annotations=(), declared=ontology.entities)


def nominals(axioms: Iterable[Axiom], questions: Iterable[Concept]) -> list[str]:
    """The individuals that class expressions enumerate."""
    concepts = [*(c for axiom in axioms for c in ax.concepts_in(axiom)), *(c for q in questions for c in walk(q))]
    return sorted({member for c in concepts if isinstance(c, OneOf) and not is_data_range(c) for member in c.members})


def are_empty(
    reasoner: Reasoner, concepts: Sequence[Concept], deadline: Deadline
) -> tuple[list[bool | None], tuple[str, ...]]:
    """Whether each expression is unsatisfiable, from one run of the reasoner, and the warnings of that run."""
    names = [Class(f"{HELPER}empty{place}") for place in range(len(concepts))]
    extended = reasoner.plus(map(ax.SubClassOf, names, concepts))
    taxonomy, found = extended.taxonomy([predicate_of(name) for name in names], deadline, only_emptiness=True)
    if found.consistent is False:
        return [True] * len(names), found.warnings
    empty = dict(zip(taxonomy.names, taxonomy.empty, strict=True))
    return [empty[name.iri] if found.consistent or empty[name.iri] else None for name in names], found.warnings
