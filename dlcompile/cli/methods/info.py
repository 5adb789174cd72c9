"""Carry out `info`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict

from dlcompile.cli import tables
from dlcompile.cli.job import Job
from dlcompile.cli.options import Exit
from dlcompile.cli.terminal import printable
from dlcompile.model.answers import Table
from dlcompile.model.axioms import Assertion
from dlcompile.model.concepts import TOP
from dlcompile.model.ontology import Ontology
from dlcompile.reason.expressivity import description_logic


def run(job: Job) -> Exit:
    ontology, set_aside = job.ontology, job.reasoner.set_aside
    summary = {"logic": description_logic(ontology), "horn": job.reasoner.is_horn, **_counts(ontology)}
    if job.options.format == "json":
        documents = list(map(asdict, ontology.documents))
        fields = {"documents": documents, **summary, "set_aside": set_aside, "warnings": ontology.warnings}
        job.write(tables.json_object(fields))
    elif job.options.format == "tsv":
        rows = [("item", "value"), *_rows(ontology, summary, set_aside)]
        job.write(f"{item}\t{printable(value)}\n" for item, value in rows)
    else:
        job.write(tables.aligned(Table.of(_rows(ontology, summary, set_aside), 2, ordered=True), str))
    return job.status(not set_aside)


def _counts(ontology: Ontology) -> dict[str, int]:
    assertions = sum(isinstance(statement.axiom, Assertion) for statement in ontology.statements)
    return {
        "classes": len(ontology.classes),
        "object_properties": len(ontology.object_properties),
        "data_properties": len(ontology.data_properties),
        "individuals": len(ontology.individuals),
        "axioms": len(ontology.statements) - assertions,
        "assertions": assertions + sum(len(block.rows) for block in ontology.facts.blocks if block.predicate != TOP),
        "annotations": sum(len(block.rows) for block in ontology.annotations),
    }


def _rows(ontology: Ontology, summary: Mapping[str, object], set_aside: Sequence[str]) -> Iterator[tuple[str, str]]:
    for document in ontology.documents:
        yield "document", f"{document.file} ({document.syntax})" + (f" <{document.iri}>" if document.iri else "")
    for name, value in summary.items():
        if isinstance(value, bool):
            value = "yes" if value else "no"
        yield name.replace("_", " "), str(value)
    yield from (("set aside", message) for message in set_aside)
    yield from (("warning", message) for message in ontology.warnings)
