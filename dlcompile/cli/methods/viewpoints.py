"""Carry out `--ignore`, which runs a command from a viewpoint, and `viewpoints`, which searches for some."""

from collections.abc import Iterator
from itertools import chain

from dlcompile.cli.drawings import Hierarchy
from dlcompile.cli.job import Job
from dlcompile.cli.methods import ignoring
from dlcompile.cli.methods.ignoring import Shorten
from dlcompile.cli.options import Exit, Run
from dlcompile.cli.programs import print_program
from dlcompile.cli.report import report_answer, shortener, unknown_answer, write_result
from dlcompile.cli.terminal import mood_of, printable
from dlcompile.model.errors import OutOfTime
from dlcompile.model.notation import ShortNames, show
from dlcompile.model.ontology import Ontology
from dlcompile.modes.ignoring import Ignorable, resolve, vocabulary
from dlcompile.modes.viewpoints import Comparison, Vocabularies, blurred, compare, maximal_vocabularies, viewpoint
from dlcompile.read.names import UnknownName
from dlcompile.read.text import parse_concept
from dlcompile.reason.reasoner import Reasoner


def run_from_viewpoint(job: Job, usual: Run) -> Exit:
    """The command goes its usual way, over the viewpoint and with its expression blurred."""
    options = job.options
    expression = getattr(options, "expression", None)
    try:
        full = job.ontology
        ignored = resolve(full, options.ignore)
        job.ontology = viewpoint(full, ignored)
        if expression is not None:
            options.expression = show(blurred(parse_concept(expression, full), ignored), ShortNames(full))
    except OutOfTime:
        if options.command == "compile" or options.emit or (options.command == "query" and expression is None):
            raise
        job.ontology = full = Ontology(set_aside=("the time limit was reached before the files were read",))
        options.expression = expression and "⊤"
    try:
        status = _classify(job, full) if options.command == "classify" and not options.emit else usual(job)
    except UnknownName as error:
        raise UnknownName(f"in this viewpoint, {error}") from None
    if status is Exit.NO and job.reasoner.check(job.deadline).holds is False:
        job.warn(["it is the viewpoint that is inconsistent, which the full ontology need not be"])
    return status


def _classify(job: Job, full: Ontology) -> Exit:
    form = job.options.format
    direct = job.options.direct or form in ("text", "dot")
    found = job.attempt(
        lambda: compare(Reasoner(full, job.assumptions), job.reasoner, direct, job.deadline),
        Comparison(unknown_answer(("sub", "super"))),
    )
    answer, shorten = found.hierarchy, shortener(job)
    if answer.exact and not found.complete:
        job.warn(["the full hierarchy is not known exactly, so there may be more differences from it"])
    if form in ("json", "tsv") or (answer.consistent is False and form == "text"):
        return report_answer(job, answer, merged=found.merged, gained=found.gained, lost=found.lost)
    hierarchy = Hierarchy(answer, [] if answer.consistent is False else job.ontology.classes, shorten)
    if form == "dot":
        return report_answer(job, answer, hierarchy.dot(marked=[group[0] for group in found.merged]))
    return report_answer(job, answer, chain(hierarchy.tree(), _differences(found, shorten)))


def _differences(found: Comparison, shorten: Shorten) -> Iterator[str]:
    sections = ("Merged", " ≡ ", found.merged), ("Gained", " ⊑ ", found.gained), ("Lost", " ⊑ ", found.lost)
    for heading, sign, entries in sections:
        if entries:
            yield f"{heading}:\n"
            yield from (f"  {printable(sign.join(map(shorten, entry)))}\n" for entry in entries)
    if found.complete and not (found.merged or found.gained or found.lost):
        yield "The classes that are left relate as in the full hierarchy.\n"


def run(job: Job) -> Exit:
    if job.options.emit:
        best = next(iter(_search(job).sets.ignoring), ())
        return print_program(job, viewpoint(job.ontology, best), job.options.emit, facts=False)
    return _report_vocabularies(job, job.attempt(lambda: _search(job), None))


def _search(job: Job) -> Vocabularies:
    sub, sup = (parse_concept(text, job.ontology) for text in (job.options.sub, job.options.super))
    if job.reasoner.check(job.deadline.share(0.2)).holds is False:
        job.warn(["the ontology is inconsistent; data takes no part here, unless nominals tie classes to it"])
    return maximal_vocabularies(job.reasoner, sub, sup, job.deadline)


def _report_vocabularies(job: Job, found: Vocabularies | None) -> Exit:
    """`None` if time ran out before the question was read."""
    sets, names = found.sets if found else Ignorable(), vocabulary(job.known)
    vocabularies = [[name for name in names if name not in ignored] for ignored in sets.ignoring]
    write_result(
        job,
        warnings=found.warnings if found else (),
        json={"vocabularies": vocabularies, **ignoring.fields(sets)},
        tsv=ignoring.tsv({found.question.sup: sets} if found else {}),
        text=ignoring.as_text(_sentences(found, shortener(job)) if found else ()),
        summary=ignoring.summary(sets),
        mood=mood_of(sets.complete),
    )
    return ignoring.status(job, bool(sets.ignoring), sets.complete)


def _sentences(found: Vocabularies, shorten: Shorten) -> Iterator[str]:
    question, sets = show(found.question, shorten), found.sets
    if sets.complete and not (sets.ignoring or sets.vacuous):
        yield f"{question}: does not hold, whatever is ignored"
    yield from ignoring.sentences(question, "holds", sets, shorten)
