"""What to tell someone who expected a consequence that does not follow."""

from __future__ import annotations

from collections.abc import Sequence

from dlcompile.model import axioms as ax
from dlcompile.model.axioms import Axiom, concepts_in
from dlcompile.model.concepts import AtLeast
from dlcompile.model.deadline import NEVER, Deadline
from dlcompile.reason.reasoner import Reasoner

_OPEN_WORLD = (
    "Its opposite does not follow either. OWL assumes an open world: what is not stated is unknown, not false, "
    "and an individual may have more links than those that are listed."
)
_SHARED_NAMES = "Two names may denote one individual, unless they are stated to differ or --unique-names is given."


def hints(reasoner: Reasoner, axioms: Sequence[Axiom], deadline: Deadline = NEVER) -> list[str]:
    """For axioms that are not entailed. The hints are about assertions: a schema axiom just has a counterexample."""
    if not all(isinstance(axiom, ax.Assertion) for axiom in axioms):
        return []
    compatible = reasoner.plus(axioms).check(deadline).holds
    if not compatible:
        return [] if compatible is None else ["It contradicts the ontology."]
    counts = any(isinstance(c, AtLeast) and c.count > 1 for axiom in axioms for c in concepts_in(axiom))
    distinguishes = counts or any(isinstance(axiom, ax.DifferentIndividuals) for axiom in axioms)
    if distinguishes and not reasoner.assumptions.unique_names:
        return [_OPEN_WORLD, _SHARED_NAMES]
    return [_OPEN_WORLD]
