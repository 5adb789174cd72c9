"""Print a compiled program, for `compile` and for `--emit`."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from dlcompile.cli.job import Job
from dlcompile.cli.options import Exit
from dlcompile.emit import emit
from dlcompile.emit.targets import TARGETS
from dlcompile.model.answers import Guarantee
from dlcompile.model.ontology import Ontology
from dlcompile.model.rules import Predicate
from dlcompile.reason.programs import compile_facts, compile_program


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
    if rules:
        horn_only = not TARGETS[target].disjunctive
        program = compile_program(
            ontology,
            mode or ("split" if horn_only else "exact"),
            assumptions=job.assumptions,
            horn_only=horn_only,
            with_facts=facts,
            keep=keep,
            deadline=job.deadline,
        )
        exact = program.guarantee is Guarantee.EXACT
        because = "".join(f"\n  {reason}" for reason in program.reasons)
        job.warn([] if exact else [f"the program is not exact (guarantee: {program.guarantee}){because}"])
    else:
        program = compile_facts(ontology, assumptions=job.assumptions, keep=keep, deadline=job.deadline)
        exact = not program.reasons
        job.warn(program.reasons)
    program = replace(program, notes=(*program.notes, *notes))
    job.stop_clock()
    job.write(emit(program, target, iri_view=iri_view, rules=rules, facts=facts, module=module, keep=keep))
    return job.status(exact)
