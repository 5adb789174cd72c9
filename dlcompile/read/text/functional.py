"""OWL 2 functional syntax, with DL-safe rules."""

from __future__ import annotations

from itertools import takewhile

from dlcompile.read.text.grammar import parse_tree
from dlcompile.read.text.parsed import Parsed
from dlcompile.read.text.structure import StructureReader
from dlcompile.read.text.tree import NAMES, SourceText


def read(source: SourceText) -> Parsed:
    reader = StructureReader(source, Parsed())
    *prefixes, ontology = parse_tree(source, "functional").children
    for prefix in prefixes:
        if prefix.kind != "Prefix" or [part.kind for part in prefix.children] != ["NAME", "EQUALS", "IRI"]:
            raise reader.error("expected Prefix(name:=<IRI>), or one Ontology(...) that ends the file", prefix)
        reader.declare_prefix(prefix.children[0], prefix.children[2])
    if ontology.kind != "Ontology":
        raise reader.expected("Ontology(...) to end the file", ontology)
    names = [reader.iri(child) for child in takewhile(lambda child: child.kind in NAMES, ontology.children[:2])]
    reader.parsed.iri, reader.parsed.version_iri = [*names, None, None][:2]
    return reader.read(ontology.children[len(names) :])
