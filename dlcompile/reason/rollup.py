"""Roll a tree-shaped pattern of assertions up into one class expression."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable

from dlcompile.model.axioms import ClassAssertion, PropertyAssertion
from dlcompile.model.concepts import LITERAL, Concept, HasSelf, OneOf, Role, Some, conjunction


class Pattern:
    """Assertions as a graph over their unknown terms. A known term hangs from its neighbour as a nominal."""

    def __init__(self, atoms: Iterable[ClassAssertion | PropertyAssertion], is_unknown: Callable[[str], bool]) -> None:
        self.labels: dict[str, list[Concept]] = defaultdict(list)
        self.edges: dict[str, list[tuple[Role, str]]] = defaultdict(list)
        for atom in dict.fromkeys(atoms):
            match atom:
                case ClassAssertion(concept, term):
                    self.labels[term].append(concept)
                case PropertyAssertion(role, subject, value) if subject == value:
                    self.labels[subject].append(HasSelf(role))
                case PropertyAssertion(role, subject, value) if not is_unknown(value):
                    self.labels[subject].append(Some(role, OneOf((value,))))
                case PropertyAssertion(role, subject, value) if not is_unknown(subject) and not role.data:
                    self.labels[value].append(Some(role.inverse, OneOf((subject,))))
                case PropertyAssertion(role, subject, value):
                    self.labels[subject] += [] if is_unknown(subject) else [OneOf((subject,))]
                    self.edges[subject].append((role, value))
                    self.edges[value].append((role.inverse, subject))

    def roll_up(self, root: str, seen: set[str]) -> Concept | None:
        """What the pattern asks of the root, or `None` if its part has a cycle. Its terms are added to `seen`."""
        return self._below(root, None, seen)

    def _below(self, term: str, arrival: tuple[Role, str] | None, seen: set[str]) -> Concept | None:
        seen.add(term)
        conjuncts = list(self.labels[term])
        for role, other in self.edges[term]:
            if (role, other) != arrival:
                shared_value = role.data and role.inverted
                below = None if other in seen or shared_value else self._below(other, (role.inverse, term), seen)
                if below is None:
                    return None
                conjuncts.append(Some(role, below))
        return LITERAL if arrival and arrival[0].data and not conjuncts else conjunction(conjuncts)
