"""Print a compiled program, for `compile` and for `--emit`."""

from collections.abc import Collection, Sequence

from dlcompile.api.programs import compile_for
from dlcompile.cli.job import Job
from dlcompile.cli.options import Exit
from dlcompile.model.answers import Guarantee
from dlcompile.model.ontology import Ontology
from dlcompile.model.rules import Predicate


def print_program(
    job: Job,
    ontology: Ontology,
    target: str,
    mode: str | None = None,
    *,
    keep: Collection[Predicate] | None = None,
    iri_view: bool = False,
    rules: bool = True,
    facts: bool = True,
    module: str | None = None,
    notes: Sequence[str] = (),
) -> Exit:
    """Without a `mode`, the program is exact if the target has disjunction, and split if not."""
    layout = {"iri_view": iri_view, "rules": rules, "facts": facts}
    program = compile_for(
        ontology, target, mode, job.assumptions, job.deadline, keep=keep, module=module, notes=notes, **layout
    )
    warnings = shortfall(program.guarantee, program.reasons) if rules else program.reasons
    job.warn(warnings)
    job.stop_clock()
    job.write(program.chunks())
    return job.status(not warnings)


def shortfall(guarantee: Guarantee, reasons: Sequence[str]) -> list[str]:
    """The warning that a program needs, if it is less than exact."""
    if guarantee is Guarantee.EXACT:
        return []
    return ["\n  ".join([f"the program is not exact (guarantee: {guarantee})", *reasons])]
