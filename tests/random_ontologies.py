"""Small random ontologies, and what holds in all their small models, by the direct semantics spelled out for clingo."""

import random
from itertools import count

import clingo

from dlcompile.model import axioms as ax
from dlcompile.model.concepts import TOP, All, And, AtLeast, AtMost, Class, HasSelf, Not, OneOf, Or, Role, Some
from dlcompile.model.ontology import Ontology

LOGICS = ("alc", "shi", "shiq", "sroiq")
CLASSES, INDIVIDUALS = [Class(f"x:{name}") for name in "ABCD"], [f"x:{name}" for name in "abc"]
SIMPLE, COMPOSITE = [Role("x:r"), Role("x:s")], Role("x:t")


def random_axioms(seed, logic):
    """Always in OWL 2 DL: only one role has chains, and nothing counts it."""
    rng, level = random.Random(f"{logic}{seed}"), LOGICS.index(logic)

    def role(simple=False):
        chosen = rng.choice(SIMPLE if simple else [*SIMPLE, COMPOSITE])
        return chosen.inverse if level >= 1 and rng.random() < 0.3 else chosen

    def concept(depth):
        if not depth or rng.random() < 0.3:
            return rng.choice(CLASSES)
        makers = [
            lambda: Not(concept(depth - 1)),
            lambda: rng.choice([And, Or])((concept(depth - 1), concept(depth - 1))),
            lambda: Some(role(), concept(depth - 1)),
            lambda: All(role(), concept(depth - 1)),
            lambda: AtMost(rng.choice([1, 1, 2]), role(simple=True), rng.choice([TOP, concept(0)])),
            lambda: AtLeast(2, role(simple=True), concept(0)),
            lambda: OneOf((rng.choice(INDIVIDUALS),)),
            lambda: HasSelf(role(simple=True)),
        ]
        return rng.choice(makers[: (4, 4, 6, 8)[level]])()

    axioms = [ax.SubClassOf(concept(1), concept(2)) for _ in range(5)]
    axioms += [ax.EquivalentClasses((rng.choice(CLASSES), concept(1)))]
    axioms += [ax.ClassAssertion(concept(1), individual) for individual in INDIVIDUALS]
    axioms += [ax.PropertyAssertion(role(), *rng.choices(INDIVIDUALS, k=2)) for _ in range(3)]
    chains = [(role(simple=True),), (COMPOSITE, COMPOSITE), (role(simple=True), role(simple=True))]
    axioms += [ax.SubPropertyOf(chain, COMPOSITE) for chain in chains[: (0, 2, 2, 3)[level]] if rng.random() < 0.6]
    return axioms


def ontology_of(axioms):
    return Ontology(declared=frozenset([*CLASSES, *SIMPLE, COMPOSITE])).plus(axioms)


def in_all_small_models(axioms, size=6):
    """The memberships and links in every model with at most so many elements, or `None` if there is none."""
    lines, numbers = [f"d(1). {{ d(2..{size}) }}. :- d(X), X > 1, not d(X-1)."], count()
    lines += [f'{{ in("{c.iri}",X) }} :- d(X).' for c in CLASSES] + [f'in("{TOP.iri}",X) :- d(X).']
    lines += [f'{{ edge("{r.iri}",X,Y) }} :- d(X), d(Y).' for r in (*SIMPLE, COMPOSITE)]
    lines += [f'{{ is("{name}",X) : d(X), X <= {n + 1} }} = 1.' for n, name in enumerate(INDIVIDUALS)]

    def edge(role, start="X", end="Y"):
        return f'edge("{role.iri}",{end},{start})' if role.inverted else f'edge("{role.iri}",{start},{end})'

    def member(concept, of="X"):
        name = next(numbers)
        match concept:
            case Class(iri):
                return f'in("{iri}",{of})'
            case Not(operand):
                bodies = [f"not {member(operand)}"]
            case And(operands) | Or(operands):
                bodies = [", ".join(map(member, operands))] if type(concept) is And else [*map(member, operands)]
            case Some(role, filler):
                bodies = [f"{edge(role)}, {member(filler, 'Y')}"]
            case All(role, filler):
                bodies = [f"not {member(Some(role, Not(filler)))}"]
            case AtLeast(number, role, filler) | AtMost(number, role, filler):
                relation = ">=" if type(concept) is AtLeast else "<="
                bodies = [f"#count {{ Y : {edge(role)}, {member(filler, 'Y')} }} {relation} {number}"]
            case OneOf(names):
                bodies = [f'is("{name}",X)' for name in names]
            case HasSelf(role):
                bodies = [edge(role, "X", "X")]
        lines.extend(f"in({name},X) :- d(X), {body}." for body in bodies)
        return f"in({name},{of})"

    for axiom in axioms:
        match axiom:
            case ax.SubClassOf(sub, sup):
                lines.append(f":- {member(sub)}, not {member(sup)}.")
            case ax.EquivalentClasses(pair):
                lines.extend([f":- {member(sub)}, not {member(sup)}." for sub, sup in (pair, pair[::-1])])
            case ax.ClassAssertion(concept, name):
                lines.append(f':- is("{name}",X), not {member(concept)}.')
            case ax.PropertyAssertion(role, subject, value):
                lines.append(f':- is("{subject}",X), is("{value}",Y), not {edge(role)}.')
            case ax.SubPropertyOf(chain, sup):
                path = ", ".join(edge(role, f"X{n}", f"X{n + 1}") for n, role in enumerate(chain))
                lines.append(f":- {path}, not {edge(sup, 'X0', f'X{len(chain)}')}.")
    lines += [f'row(I,"{c.iri}") :- is(I,X), in("{c.iri}",X).' for c in CLASSES]
    lines += ["row(I,R,J) :- is(I,X), is(J,Y), edge(R,X,Y). #show row/2. #show row/3."]
    control, atoms = clingo.Control(["0", "--enum-mode=cautious", "--warn=none"]), []
    control.add("\n".join(lines))
    control.ground([("base", [])])
    if control.solve(on_last=lambda model: atoms.extend(model.symbols(shown=True))).satisfiable:
        return {tuple(term.string for term in atom.arguments) for atom in atoms}
    return None
