"""The ways in: files, text and rdflib graphs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from dlcompile.model.deadline import NEVER, Deadline
from dlcompile.model.errors import InputError
from dlcompile.model.ontology import Ontology
from dlcompile.read.assembly import assemble
from dlcompile.read.documents import Loaded
from dlcompile.read.imports import Closure
from dlcompile.read.mapping.triples import Triples
from dlcompile.read.rdf.graph import from_rdflib
from dlcompile.read.source import Source

if TYPE_CHECKING:
    import rdflib


def load(
    paths: Sequence[str | Path],
    *,
    imports: Mapping[str, str] | None = None,
    allow_network: bool = False,
    context: Ontology | None = None,
    deadline: Deadline = NEVER,
) -> Ontology:
    """The union of the files and their imports. `-` is standard input.

    `imports` gives the file for an imported IRI. The entities and prefixes of `context` count as declared,
    and its documents as already imported, but nothing that it says is in the result.
    """
    closure = Closure(imports or {}, allow_network, context.documents if context else (), deadline)
    for path in paths:
        closure.read(Source.of_path(path))
    return _finish(closure, context, deadline)


def load_text(
    text: str,
    name: str = "<text>",
    *,
    imports: Mapping[str, str] | None = None,
    allow_network: bool = False,
    context: Ontology | None = None,
    deadline: Deadline = NEVER,
) -> Ontology:
    """As `load`, for a document in a string."""
    try:
        # The byte-order mark overrules any encoding that the text itself declares.
        content = text.encode("utf-8-sig")
    except UnicodeEncodeError as error:
        raise InputError(f"{name} is not Unicode text: {error.reason}") from None
    closure = Closure(imports or {}, allow_network, context.documents if context else (), deadline)
    closure.read(Source.of_bytes(content, name))
    return _finish(closure, context, deadline)


def load_graph(
    graph: rdflib.Graph,
    name: str = "<graph>",
    *,
    imports: Mapping[str, str] | None = None,
    allow_network: bool = False,
    context: Ontology | None = None,
    deadline: Deadline = NEVER,
) -> Ontology:
    """As `load`, for an rdflib graph or dataset."""
    closure = Closure(imports or {}, allow_network, context.documents if context else (), deadline)
    numbered = from_rdflib(graph, closure.blank_prefix)
    closure.add(Loaded(Source.of_bytes(b"", name), numbered.syntax, Triples(numbered, name)))
    return _finish(closure, context, deadline)


def _finish(closure: Closure, context: Ontology | None, deadline: Deadline) -> Ontology:
    closure.follow_imports()
    return assemble(closure.documents, closure.missing, context or Ontology(), deadline)
