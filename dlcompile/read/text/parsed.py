"""What a reader of a text syntax finds in one file."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field

from dlcompile.model.axioms import Statement
from dlcompile.model.concepts import Class, Datatype, Role

Entity = Class | Role | Datatype


@dataclass
class Parsed:
    iri: str | None = None
    version_iri: str | None = None
    imports: list[str] = field(default_factory=list)
    prefixes: dict[str, str] = field(default_factory=dict)
    """Keyed without the colon."""
    declared: frozenset[Entity] = frozenset()
    """What the file declares, or shows by use."""
    annotation_properties: set[str] = field(default_factory=set)
    individuals: list[str] = field(default_factory=list)
    """The declared ones."""
    annotations: list[tuple[str, str, str]] = field(default_factory=list)
    """Triples of a subject, an annotation property and a term."""
    set_aside: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    written: list[Statement] = field(default_factory=list)
    """The axioms, as far as this file alone can tell."""

    def statements(self, known: Collection[Entity]) -> list[Statement]:
        """The axioms, given the entities of all files. This may change `set_aside`."""
        return self.written
