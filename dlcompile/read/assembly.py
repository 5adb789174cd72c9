"""Many documents become one ontology: declarations are pooled, then axioms read, then terms numbered as one."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, repeat
from typing import TYPE_CHECKING

import numpy as np

from dlcompile.model.axioms import ClassAssertion, PropertyAssertion, Statement
from dlcompile.model.concepts import TOP, Role
from dlcompile.model.deadline import Deadline
from dlcompile.model.facts import Block, Facts, Ids, Terms, into_columns
from dlcompile.model.ontology import Ontology
from dlcompile.model.terms import is_literal, literal_parts, local_name
from dlcompile.read.documents import Loaded
from dlcompile.read.mapping.data import Data
from dlcompile.read.mapping.kinds import Entity, Kinds
from dlcompile.read.mapping.remarks import Remarks
from dlcompile.read.mapping.schema import SchemaReader
from dlcompile.read.mapping.triples import Triples
from dlcompile.read.mapping.vocabulary import ANNOTATION_PROPERTIES, LABEL
from dlcompile.read.sqwrl import without_queries

if TYPE_CHECKING:
    from dlcompile.read.text import Parsed

_WORDS = re.compile(r"\D+\d?")
"""A name such as `IceCream`, as against a code such as `GO_0008150`."""


@dataclass
class _Part:
    """What one document says, in its own numbering."""

    names: list[str]
    statements: list[Statement]
    facts: list[Block]
    annotations: list[Block]


def assemble(documents: Sequence[Loaded], missing: Sequence[str], context: Ontology, deadline: Deadline) -> Ontology:
    graphs = [loaded.content for loaded in documents if isinstance(loaded.content, Triples)]
    texts = [loaded.content for loaded in documents if not isinstance(loaded.content, Triples)]
    declared = {entity for text in texts for entity in text.declared}
    known = {*declared, *context.declared, *context.entities}
    annotation_properties = chain(
        (block.predicate.iri for block in context.annotations), *(text.annotation_properties for text in texts)
    )
    kinds = Kinds(graphs, known, annotation_properties)
    known |= kinds.declared
    warnings, set_aside = Remarks(), Remarks()
    parts = [
        _from_triples(loaded.content, kinds, warnings, set_aside, deadline)
        if isinstance(loaded.content, Triples)
        else _from_text(loaded.content, loaded.source.name, known)
        for loaded in documents
    ]
    statements = tuple(without_queries((statement for part in parts for statement in part.statements), warnings))
    terms = _number_as_one(parts)
    annotations = [block for part in parts for block in part.annotations]
    # An empty block records a declaration, for the time when this ontology is the context of another.
    unused = kinds.annotation_properties - ANNOTATION_PROPERTIES - {block.predicate.iri for block in annotations}
    annotations += [Block(Role(iri, data=True), np.zeros((0, 2), np.int64)) for iri in sorted(unused)]
    return Ontology(
        statements=statements,
        facts=Facts(terms, tuple(block for part in parts for block in part.facts)),
        declared=frozenset(declared | kinds.declared),
        annotations=tuple(annotations),
        labels=_labels(annotations, terms.names),
        prefixes=_prefixes([*(loaded.content.prefixes for loaded in documents), context.prefixes]),
        documents=tuple(loaded.document for loaded in documents),
        warnings=tuple(
            chain(*(loaded.warnings for loaded in documents), *(text.warnings for text in texts), warnings.messages())
        ),
        set_aside=tuple(chain(missing, *(text.set_aside for text in texts), set_aside.messages())),
    )


def _from_triples(document: Triples, kinds: Kinds, warnings: Remarks, set_aside: Remarks, deadline: Deadline) -> _Part:
    warnings.file = set_aside.file = document.file
    statements = SchemaReader(document, kinds, warnings, set_aside).statements(deadline)
    data = Data(document, kinds, warnings, set_aside)
    statements += data.statements
    return _Part(document.names, statements, data.facts, data.annotations)


def _from_text(parsed: "Parsed", file: str, known: set[Entity]) -> _Part:
    terms = Terms()
    declarations = (Statement(ClassAssertion(TOP, individual), file) for individual in parsed.individuals)
    facts, statements = into_columns(chain(parsed.statements(known), declarations), terms)
    said = (
        PropertyAssertion(Role(iri, data=is_literal(value)), node, value) for node, iri, value in parsed.annotations
    )
    annotations, _ = into_columns((Statement(assertion, file) for assertion in said), terms)
    return _Part(terms.names, statements, facts, annotations)


def _number_as_one(parts: Sequence[_Part]) -> Terms:
    """Renumber the parts' blocks by one table. The largest part keeps its numbers, and its terms are never indexed."""
    if not parts:
        return Terms()
    largest = max(parts, key=lambda part: len(part.names))
    others = [part for part in parts if part is not largest]
    if not others:
        return Terms(largest.names.copy())
    pooled = Terms()
    pooled_numbers = [pooled.numbers(part.names) for part in others]
    position = dict(zip(pooled.names, range(len(pooled)), strict=True))
    positions = np.fromiter(map(position.get, largest.names, repeat(-1)), np.int64, len(largest.names))
    final = np.full(len(pooled), -1, np.int64)
    final[positions[positions >= 0]] = np.flatnonzero(positions >= 0)
    new = np.flatnonzero(final < 0)
    final[new] = len(largest.names) + np.arange(len(new))
    for part, numbers in zip(others, pooled_numbers, strict=True):
        part.facts = _renumbered(part.facts, final[numbers])
        part.annotations = _renumbered(part.annotations, final[numbers])
    return Terms(largest.names + [pooled.names[number] for number in new.tolist()])


def _renumbered(blocks: Iterable[Block], numbers: Ids) -> list[Block]:
    return [replace(block, rows=numbers[block.rows]) for block in blocks]


def _prefixes(tables: Iterable[Mapping[str, str]]) -> dict[str, str]:
    """The first definition of each prefix."""
    found: dict[str, str] = {}
    for prefix, iri in chain.from_iterable(table.items() for table in tables):
        found.setdefault(prefix, iri)
    return found


def _labels(annotations: Iterable[Block], names: Sequence[str]) -> dict[str, tuple[str, ...]]:
    """English and untagged labels come first. A local name that is a word ranks next, before its translations."""
    found = defaultdict(list)
    for block in annotations:
        if block.predicate == Role(LABEL, data=True):
            for subject, value in block.rows.tolist():
                text, _, language = literal_parts(names[value])
                found[names[subject]].append((language.partition("-")[0] not in ("", "en"), language, text))
    for iri, labels in found.items():
        if all(is_foreign for is_foreign, *_ in labels) and _WORDS.fullmatch(local := local_name(iri)):
            labels.append((False, "", local))
    return {iri: tuple(dict.fromkeys(text for *_, text in sorted(labels))) for iri, labels in found.items()}
