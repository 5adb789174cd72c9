"""The comments that open a program: how far it can be trusted, and what its names stand for."""

from collections.abc import Iterator, Mapping

from dlcompile.emit.targets import Target
from dlcompile.model.answers import Guarantee
from dlcompile.model.rules import Kind, Predicate, Program

_PROMISES = {
    Guarantee.EXACT: "It derives just the entailed facts about named individuals, if the ontology is consistent.",
    Guarantee.SOUND: "All that it derives is entailed, but it may miss entailed facts.",
    Guarantee.COMPLETE: "It derives every entailed fact about named individuals, and may derive more.",
    Guarantee.NONE: "It may miss entailed facts, and may derive facts that are not entailed.",
}
_SYMBOLS = {
    "⊑": "[=",
    "∧": "^",
    "≡": "==",
    "⊓": "and",
    "⊔": "or",
    "¬": "not ",
    "∃": "exists ",
    "∀": "forall ",
    "⊤": "Thing",
}
_SYMBOLS |= {"⊥": "Nothing", "≥": ">=", "≤": "<=", "⁻": "^-", "∘": "o", "≠": "!=", "≈": "=", "→": "->", "…": "..."}
_IN_ASCII = str.maketrans(_SYMBOLS)


def comment(text: str, target: Target) -> str:
    """One line, whatever the text holds. SWI-Prolog warns of other than ASCII in some locales, even in comments."""
    if target.ascii_only:
        text = text.translate(_IN_ASCII).encode("ascii", "backslashreplace").decode()
    if not text.isprintable():
        text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    return f"% {text}".rstrip() + "\n"


def preamble(program: Program, target: Target, rules: bool, facts: bool) -> Iterator[str]:
    """The lines that say what this file is."""
    if not rules:
        yield f"Facts for {target.title}, written by dlcompile. Load them after the rules of the same schema."
    else:
        yield f"A program for {target.title}, written by dlcompile." + ("" if facts else " Its facts come separately.")
    yield f"guarantee: {program.guarantee}"
    yield from (f"because: {reason}" for reason in program.reasons)
    if rules:
        yield _PROMISES[program.guarantee]
        if target.disjunctive:
            yield "The facts that it derives are its cautious consequences: those in every answer set."


def glossary(program: Program, names: Mapping[Predicate, str], meanings: Mapping[Predicate, str]) -> Iterator[str]:
    """A line for each predicate, with its IRI and label or what it stands for."""
    entries = sorted((f"{name}/{predicate.arity}", predicate) for predicate, name in names.items())
    width = min(32, max((len(entry) for entry, _ in entries), default=0))
    for entry, predicate in entries:
        if predicate in meanings:
            yield f"{entry:{width}}  {meanings[predicate]}"
        elif predicate.kind is not Kind.HELPER:
            label = "".join(f'  "{text}"' for text in program.source.labels.get(predicate.name, ())[:1])
            yield f"{entry:{width}}  <{predicate.name}>{label}"
