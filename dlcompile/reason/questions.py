"""The three questions about individuals, each put as a few predicates whose facts are the answer."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from dlcompile.model.answers import Table
from dlcompile.model.axioms import SubClassOf
from dlcompile.model.concepts import Class, Concept, Role
from dlcompile.model.facts import Ids
from dlcompile.model.ontology import Ontology
from dlcompile.model.rules import Predicate, predicate_of

Question = Literal["types", "links"] | Concept
_ANSWER = Class("urn:x-dlcompile:answer")


def with_query(ontology: Ontology, concept: Concept) -> tuple[Ontology, Predicate]:
    """An ontology with one more class, whose certain members are those of the expression."""
    return ontology.plus([SubClassOf(concept, _ANSWER)]), predicate_of(_ANSWER)


@dataclass(frozen=True, eq=False)
class Retrieval:
    ontology: Ontology
    wanted: list[Predicate]
    columns: tuple[str, ...]

    @staticmethod
    def of(ontology: Ontology, question: Question) -> Retrieval:
        if question == "types":
            return Retrieval(ontology, [predicate_of(Class(iri)) for iri in ontology.classes], ("individual", "class"))
        if question == "links":
            properties = [predicate_of(Role(iri)) for iri in ontology.object_properties]
            return Retrieval(ontology, properties, ("subject", "property", "object"))
        assert not isinstance(question, str)
        if isinstance(question, Class):
            return Retrieval(ontology, [predicate_of(question)], ("individual",))
        extended, answer = with_query(ontology, question)
        return Retrieval(extended, [answer], ("individual",))

    def table(self, facts: Mapping[Predicate, Ids]) -> Table:
        """Where there are several predicates, each row names its own in the second column."""
        names, width = self.ontology.facts.terms.names, len(self.columns)
        parts = [np.empty((0, width), np.int64)]
        for place, rows in enumerate(facts.values()):
            parts.append(rows if width == 1 else np.insert(rows, 1, len(names) + place, axis=1))
        return Table(np.concatenate(parts), names + [predicate.name for predicate in facts])
