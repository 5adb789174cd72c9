"""Make a small ontology's data many times as large."""

import random
from collections.abc import Iterable, Iterator
from pathlib import Path

import rdflib
from pyoxigraph import BlankNode, NamedNode, RdfFormat, Triple, parse

from dlcompile.model.terms import OWL, RDF

_TYPE = NamedNode(RDF + "type")
_LEFT_OUT = 0.03


def multiply(files: Iterable[str], copies: int, folder: Path) -> None:
    """Write schema.nt and data.nt, from files in RDF/XML."""
    graph = rdflib.Graph()
    for file in files:
        text = Path(file).read_bytes().replace(b'rdf:ID="', b'rdf:about="#')  # rdflib refuses an ID such as "1.0"
        graph.parse(data=text, format="xml", publicID=Path(file).resolve().as_uri())
    graph.remove((None, rdflib.OWL.imports, None))
    triples = sorted((quad.triple for quad in parse(graph.serialize(format="nt"), RdfFormat.N_TRIPLES)), key=str)
    facts, rng = list(filter(_is_fact, triples)), random.Random(1)
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "schema.nt").open("w", encoding="utf-8") as schema:
        schema.writelines(f"{part} .\n" for triple in triples if not _is_fact(triple) for part in _as_owl_2(triple))
    with (folder / "data.nt").open("w", encoding="utf-8") as data:
        for copy in range(copies):
            for subject, predicate, value in facts:
                if predicate == _TYPE:
                    data.write(f"{_renamed(subject, copy)} {predicate} {value} .\n")
                elif not copy or rng.random() >= _LEFT_OUT:
                    data.write(f"{_renamed(subject, copy)} {predicate} {_renamed(value, copy)} .\n")


def _is_fact(triple: Triple) -> bool:
    about = triple.object if triple.predicate == _TYPE else triple.predicate
    blank = any(isinstance(term, BlankNode) for term in triple)
    return not blank and not str(about).startswith(("<http://www.w3.org/1999/", "<http://www.w3.org/200"))


def _as_owl_2(triple: Triple) -> Iterator[Triple]:
    """Konclude overlooks a Boolean constructor that stands on a named class."""
    subject, predicate, value = triple
    if isinstance(subject, NamedNode) and predicate.value.endswith(("#intersectionOf", "#unionOf", "#complementOf")):
        name, subject = subject, BlankNode()
        yield Triple(name, NamedNode(OWL + "equivalentClass"), subject)
        yield Triple(subject, _TYPE, NamedNode(OWL + "Class"))
    yield Triple(subject, predicate, value)


def _renamed(term: object, copy: int) -> str:
    """In the university benchmarks, a copy becomes one of the other universities that degrees point to."""
    text = str(term)
    if not copy or ("University" in text and ".edu" in text):
        return text.replace("University0.", f"University{copy}.")
    return f"{text[:-1]}_{copy}>" if isinstance(term, NamedNode) else text
