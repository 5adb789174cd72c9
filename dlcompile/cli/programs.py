"""Print a compiled program, for `compile` and for `--emit`."""

from collections.abc import Collection
from dataclasses import replace

from dlcompile.cli.job import Job
from dlcompile.cli.options import Exit
from dlcompile.emit import emit
from dlcompile.emit.targets import TARGETS
from dlcompile.model.answers import Guarantee
from dlcompile.model.axioms import Assertion, Axiom, ClassAssertion, PropertyAssertion
from dlcompile.model.concepts import Class
from dlcompile.model.ontology import Ontology
from dlcompile.model.rules import Predicate
from dlcompile.reason.programs import compile_program
from dlcompile.translate.normalise import describe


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
) -> Exit:
    """Without a `mode`, the program is exact if the target has disjunction, and split if not."""
    horn_only = not TARGETS[target].disjunctive
    program = compile_program(
        ontology,
        mode or ("split" if horn_only else "exact"),
        assumptions=job.assumptions,
        horn_only=horn_only,
        with_facts=rules and facts,
        keep=keep,
        deadline=job.deadline,
    )
    if rules:
        exact = program.guarantee is Guarantee.EXACT
        because = "".join(f"\n  {reason}" for reason in program.reasons)
        job.warn([] if exact else [f"the program is not exact (guarantee: {program.guarantee}){because}"])
    else:
        missing = _not_plain_facts(ontology)
        exact = not missing
        job.warn(missing)
        reasons = ("this is the data alone; with the rules, their guarantee holds", *missing, *ontology.set_aside)
        program = replace(program, guarantee=Guarantee.SOUND, reasons=reasons)
    job.stop_clock()
    job.write(emit(program, target, iri_view=iri_view, rules=rules, facts=facts, module=module, keep=keep))
    return job.status(exact)


def _not_plain_facts(ontology: Ontology) -> list[str]:
    """A warning of the assertions that compile to rules, which a fact file therefore lacks."""

    def is_plain(axiom: Axiom) -> bool:
        return (
            isinstance(axiom.concept, Class)
            if isinstance(axiom, ClassAssertion)
            else isinstance(axiom, PropertyAssertion)
        )

    axioms = (statement.axiom for statement in ontology.statements)
    places = frozenset(n for n, axiom in enumerate(axioms) if isinstance(axiom, Assertion) and not is_plain(axiom))
    if not places:
        return []
    return [f"not plain facts, so they count only if the rules were compiled with them: {describe(ontology, places)}"]
