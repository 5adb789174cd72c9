"""Cells of the Alignment format become the axioms that their relations and the kinds of their names call for."""

from xml.sax.saxutils import escape

import pytest

from dlcompile.model.notation import DEFAULT_NAMESPACE, show
from dlcompile.model.terms import RDF
from dlcompile.modes.network import Library, read_manifest

NAMESPACE = "http://knowledgeweb.semanticweb.org/heterogeneity/alignment"
ONTOLOGIES = {"t": 'A(a); r(a, a); d(a, "x")', "s": 'B(b); s(b, b); e(b, "y")'}


def alignment(cell, namespace=NAMESPACE):
    """With the habits of real matchers: single quotes, a prefixed datatype, and an attribute without a prefix."""
    return f"""<?xml version='1.0' encoding='utf-8' standalone='no'?>
<rdf:RDF xmlns='{namespace}' xmlns:rdf='{RDF}' xmlns:edoal='http://ns.inria.org/edoal/1.0/#'>
<Alignment><xml>yes</xml><level>0</level><type>??</type>
<onto1><Ontology rdf:about='urn:one'><location>file:one.owl</location></Ontology></onto1><onto2>urn:two</onto2>
<map><Cell cid='1'>{cell}<measure rdf:datatype='xsd:float'>0.7</measure></Cell></map></Alignment></rdf:RDF>"""


def cell(first, relation, second):
    names = (f"<entity{n} rdf:resource='{DEFAULT_NAMESPACE}{name}'/>" for n, name in enumerate((first, second), 1))
    return f"{''.join(names)}<relation>{escape(relation)}</relation>"


@pytest.fixture
def mapped(manifest):
    return lambda text: Library(read_manifest(manifest(ONTOLOGIES, {"s-t": text}))).ontology(["s", "t"])


@pytest.mark.parametrize("namespace", [NAMESPACE, NAMESPACE + "#"])
@pytest.mark.parametrize(
    ("written", "axiom"),
    [
        ("A = B", "A ≡ B"),
        ("A < B", "A ⊑ B"),
        ("A > B", "B ⊑ A"),
        ("A % B", "Disjoint(A, B)"),
        ("r fr.inrialpes.exmo.align.impl.rel.SubsumeRelation s", "s ⊑ r"),
        ("d = e", "d ≡ e"),
        ("a = b", "a = b"),
        ("A HasInstance b", "A(b)"),
        ("Unseen < B", "Unseen ⊑ B"),
    ],
)
def test_a_cell_is_an_axiom(mapped, namespace, written, axiom):
    ontology = mapped(alignment(cell(*written.split()), namespace))
    found = [s for s in (*ontology.statements, *ontology.facts.statements()) if s.file == "s-t.owl"]
    assert [show(statement.axiom) for statement in found] == [axiom]
    assert not ontology.set_aside


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        (cell("A", "~", "B"), "unknown relation"),
        (cell("A", "=", "s"), "does not fit"),
        (cell("r", "=", "e"), "does not fit"),
        (cell("a", "<", "b"), "does not fit"),
        (cell("X", "=", "Y"), "do not have"),
        (f"<entity1><edoal:Class/></entity1><entity2 rdf:resource='{DEFAULT_NAMESPACE}B'/>", "two names"),
    ],
)
def test_a_cell_that_makes_no_axiom_is_set_aside(mapped, written, cause):
    ontology = mapped(alignment(written))
    assert not ontology.statements
    assert cause in ontology.set_aside[0]


def test_an_unsure_cell_is_only_a_warning(mapped):
    ontology = mapped(alignment(cell("A", "?", "B")))
    assert (ontology.statements, ontology.set_aside, len(ontology.warnings)) == ((), (), 1)
