"""What predicates and constants are called.

A program without its facts must fit fact files that are made later, from the same schema and other data. So in these
*partial* programs a name depends on nothing but the IRI and the schema's axioms.
"""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable

from dlcompile.emit.targets import LARGEST_INTEGER, Target
from dlcompile.model.axioms import Assertion, concepts_in, roles_in
from dlcompile.model.concepts import Class
from dlcompile.model.ontology import Ontology
from dlcompile.model.rules import DIFFERENT, NAMED, SAME, THING, Kind, Predicate, predicate_of
from dlcompile.model.terms import HELPER, OWL, XSD, is_blank, is_hidden, is_literal, local_name

INCONSISTENT = Predicate("inconsistent", 0)
INSTANCE_OF, RELATED = Predicate("instance_of", 2), Predicate("related", 3)
POSSIBLY_INSTANCE_OF, POSSIBLY_RELATED = Predicate("possibly_instance_of", 2), Predicate("possibly_related", 3)
IRI_OF, IS_UNNAMED = Predicate("iri_of", 2), Predicate("is_unnamed", 1)
"""The printer writes the facts of these two itself."""
DL_PREDICATE, DL_PROGRAM = Predicate("dl_predicate", 3), Predicate("dl_program", 1)
CLASS_FACT, LINK_FACT = Predicate("class_fact", 3), Predicate("link_fact", 4)
_FIXED = (
    *(INCONSISTENT, INSTANCE_OF, RELATED, POSSIBLY_INSTANCE_OF, POSSIBLY_RELATED, IRI_OF, IS_UNNAMED),
    *(DL_PREDICATE, DL_PROGRAM, CLASS_FACT, LINK_FACT),
    *(Predicate("to_iri", 2), Predicate("from_iri", 2), Predicate("in_view", 1), Predicate("has_sign", 2)),
)
"""These keep their names whatever the ontology calls its own things."""

_LONGEST_NAME = 100
_OWNER = "\0"
_SMALL_INTEGER = re.compile(rf'"(0|-?[1-9][0-9]{{0,9}})"\^\^<{re.escape(XSD)}integer>')
_LOCAL_NAME = re.compile(r"[\w%~+-]+")
"""Without a dot, since the host of `http://www.example.org` is no local name."""


def is_users(predicate: Predicate) -> bool:
    return predicate.kind not in (Kind.HELPER, Kind.TEST) and not predicate.name.startswith((OWL, HELPER))


def schema_predicates(ontology: Ontology) -> set[Predicate]:
    """The user's classes and properties that axioms speak of."""
    found: set[Predicate] = set()
    for axiom in (statement.axiom for statement in ontology.statements):
        if not isinstance(axiom, Assertion):
            found.update(predicate_of(concept) for concept in concepts_in(axiom) if isinstance(concept, Class))
            found.update(map(predicate_of, roles_in(axiom)))
    return set(filter(is_users, found))


def namespace(iri: str) -> str:
    return iri[: max(map(iri.rfind, "#/:")) + 1]


def home_namespace(schema: Iterable[Predicate]) -> str | None:
    """The namespace that most of the schema is in."""
    counts = Counter(namespace(predicate.name) for predicate in schema)
    return min(counts, key=lambda name: (-counts[name], name), default=None)


def identifier(predicate: Predicate) -> str:
    """The name that a predicate has unless it clashes.

    >>> [identifier(Predicate(f"http://e.org/{name}", 1, Kind.CLASS)) for name in ("EUCitizen", "RedWine", "Café-2")]
    ['eucitizen', 'redWine', 'cafe_2']
    """
    text = predicate.name.partition(_OWNER)[0] if predicate.kind is Kind.HELPER else local_name(predicate.name)
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    name = re.sub(r"[^A-Za-z0-9_]+", "_", unaccented).strip("_")[:_LONGEST_NAME]
    name = re.sub(r"^[A-Z]+", lambda capitals: capitals[0].lower(), name)
    return name if name[:1].isalpha() else f"{_kind(predicate)}_{name}".rstrip("_")


def companion(owner: Predicate, word: str, arity: int) -> Predicate:
    """A helper that is called after another predicate, and differs from that of any namesake."""
    return Predicate(f"{identifier(owner)}_{word}{_OWNER}{owner.kind} {owner.name}", arity)


def twin(owner: Predicate) -> Predicate:
    """The helper that holds of all that may be true of another predicate."""
    return Predicate(f"possibly_{identifier(owner)}{_OWNER}{owner.kind} {owner.name}", owner.arity)


def _kind(predicate: Predicate) -> str:
    return predicate.kind.split()[-1]


def digest(content: bytes) -> str:
    return hashlib.blake2b(content, digest_size=4).hexdigest()


def name_predicates(
    predicates: Collection[Predicate], schema: set[Predicate], home: str | None, target: Target, partial: bool
) -> dict[Predicate, str]:
    """Distinct names. The schema chooses first, then what only the data speaks of, and then the helpers."""
    names: dict[Predicate, str] = {}
    taken: set[tuple[str, int]] = set()

    def claim(predicate: Predicate, name: str) -> None:
        key = name, 0 if target.relational else predicate.arity
        if predicate not in names and key not in taken and not target.is_reserved(name, predicate.arity):
            names[predicate] = name
            taken.add(key)

    helpers = {p for p in predicates if not is_users(p)}
    data_only = {p for p in predicates if is_users(p)} - schema
    for group in _FIXED, schema, (THING, NAMED, SAME, DIFFERENT), data_only, helpers:
        if group is helpers:
            for owner, name in list(names.items()):
                if twin(owner) in helpers:
                    claim(twin(owner), f"possibly_{name}")
        # In another fact file, the same readable name could be free for another IRI.
        unsure = partial and group is data_only
        members = sorted(group, key=lambda p: (namespace(p.name) != home, p))
        readable = [p for p in members if not unsure or namespace(p.name) == home]
        for predicate in readable:
            claim(predicate, identifier(predicate))
        for predicate in readable:
            if predicate not in names:
                claim(predicate, f"{identifier(predicate)}_{_qualifier(predicate, home)}")
        for predicate in members:
            seed = ascii(tuple(map(str, predicate)))
            while predicate not in names:
                claim(predicate, f"{identifier(predicate)}_{digest(seed.encode())}")
                seed += "'"
    return names


def _qualifier(predicate: Predicate, home: str | None) -> str:
    """A word that tells a predicate from its namesake: the last in its namespace, or else its kind."""
    words = re.findall(r"[a-z]{2,20}", namespace(predicate.name).lower())
    return words[-1] if words and is_users(predicate) and namespace(predicate.name) != home else _kind(predicate)


def local_names(terms: Iterable[str], home: str | None, partial: bool) -> dict[str, str]:
    """The individuals that go by their local names, which never contain the colon that all other IRIs have.

    Those in the home namespace always do. A whole program sees all its individuals, and can shorten others too.
    """
    at_home, abroad = {}, {}
    for term in terms:
        if not is_literal(term) and not is_hidden(term):
            prefix = namespace(term)
            name = term[len(prefix) :]
            if prefix == home:
                if name and '"' not in name:
                    at_home[term] = name
            elif not partial and _LOCAL_NAME.fullmatch(name):
                abroad[term] = name
    uses = Counter([*at_home.values(), *abroad.values()])
    return at_home | {term: name for term, name in abroad.items() if uses[name] == 1}


def small_integer(term: str) -> int | None:
    """The value of a literal that is written as a number, which is as far as every engine can count."""
    found = _SMALL_INTEGER.fullmatch(term)
    return int(found[1]) if found and abs(int(found[1])) <= LARGEST_INTEGER else None


def spell_constant(term: str, target: Target, blank_suffix: str = "") -> str:
    """A constant that is not shortened."""
    if is_literal(term):
        if (integer := small_integer(term)) is not None:
            return str(integer)
    elif is_blank(term):
        term += blank_suffix
    elif ":" not in term:
        term = ":" + term
    return target.constant(term)
