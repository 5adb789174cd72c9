"""Whether class expressions can have members: many tests in one run, and without the data where that is safe."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from dlcompile.model import axioms as ax
from dlcompile.model.axioms import Axiom
from dlcompile.model.concepts import (
    TOP_ROLE,
    Class,
    Concept,
    OneOf,
    is_data_range,
    walk,
)
from dlcompile.model.deadline import Deadline
from dlcompile.model.facts import Facts
from dlcompile.model.ontology import Ontology
from dlcompile.model.rules import predicate_of
from dlcompile.model.terms import HELPER
from dlcompile.reason.reasoner import Reasoner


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
