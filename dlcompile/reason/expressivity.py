"""The name of the description logic that an ontology is written in, by the constructs that it uses."""

from collections.abc import Iterator

from dlcompile.model import axioms as ax
from dlcompile.model import concepts as c
from dlcompile.model.ontology import Ontology

_UNIVERSAL_OR_EMPTY = (c.TOP_ROLE, c.BOTTOM_ROLE)
_TRAITS = {
    ax.Trait.FUNCTIONAL: "F",
    ax.Trait.INVERSE_FUNCTIONAL: "IF",
    ax.Trait.TRANSITIVE: "S",
    ax.Trait.SYMMETRIC: "I",
    ax.Trait.ASYMMETRIC: "R",
    ax.Trait.REFLEXIVE: "R",
    ax.Trait.IRREFLEXIVE: "R",
}


def description_logic(ontology: Ontology) -> str:
    """The usual name, from ALC to SROIQ(D), or ELH and its kin where no construct needs more.

    Keys and rules belong to none of these logics, and are named after it.
    """
    axioms = [statement.axiom for statement in ontology.statements]
    letters = {letter for axiom in axioms for found in _letters(axiom) for letter in found}
    if letters <= set("HD"):
        base = "EL"
    elif "R" in letters:
        base, letters = "SR", letters - {"H"}
    else:
        base = "S" if "S" in letters else "ALC"
    counting = next((letter for letter in "QNF" if letter in letters), "")
    has_values = any(isinstance(block.predicate, c.Role) and block.predicate.data for block in ontology.facts.blocks)
    name = base + "".join(letter for letter in "HOI" if letter in letters) + counting
    kinds = set(map(type, axioms))
    extras = " and ".join(word for kind, word in ((ax.HasKey, "keys"), (ax.SafeRule, "rules")) if kind in kinds)
    return name + ("(D)" if has_values or "D" in letters else "") + (f" with {extras}" if extras else "")


def _letters(axiom: ax.Axiom) -> Iterator[str]:
    """C stands for whatever Boolean construct or quantifier EL lacks."""
    roles = list(ax.roles_in(axiom))
    for role in roles:
        yield "D" if role.data else "I" if role.inverted else "R" if role in _UNIVERSAL_OR_EMPTY else ""
    yield from map(_concept_letters, ax.concepts_in(axiom))
    match axiom:
        case ax.Characteristic(trait):
            yield _TRAITS[trait]
        case ax.SubPropertyOf(chain):
            yield "R" if len(chain) > 1 else "H"
        case ax.EquivalentProperties():
            yield "H"
        case ax.InverseProperties():
            yield "I"
        case ax.DisjointProperties():
            yield "R"
        case ax.DisjointClasses() | ax.DisjointUnion() | ax.Range() | ax.NegativePropertyAssertion():
            yield "C"


def _concept_letters(concept: c.Concept) -> str:
    match concept:
        case _ if c.is_data_range(concept):
            return "D"
        case c.OneOf():
            return "O"
        case c.HasSelf():
            return "R"
        case c.AtLeast(1, _, _):
            return ""
        case c.AtLeast(0, _, _) | c.AtMost(0, _, _) | c.All() | c.Not() | c.Or() | c.BOTTOM:
            return "C"
        case c.AtLeast(_, role, filler) | c.AtMost(_, role, filler):
            return "N" if filler == c.anything(role) else "Q"
    return ""
