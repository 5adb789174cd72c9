"""Write explanations in the format that was asked for."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from dlcompile.cli import tables
from dlcompile.cli.job import Job
from dlcompile.cli.options import Exit
from dlcompile.cli.terminal import coloured, mood_of, printable
from dlcompile.cli.wording import INCONSISTENT
from dlcompile.model.answers import Table
from dlcompile.model.deadline import Deadline
from dlcompile.model.notation import Namer, ShortNames, show
from dlcompile.modes.explain import INCONSISTENCY, Explanation, Justification, Justifier, Pool
from dlcompile.modes.meta import Valuation

_PATIENCE = 10
"""Seconds."""
_WIDEST_AXIOM = 72
"""A longer one does not push the places of the others to the right."""


@dataclass(frozen=True)
class Explained:
    """One thing that was to be explained."""

    claim: str
    """What follows, in words or as an axiom."""
    explanation: Explanation
    meta: Mapping[str, Valuation] = field(default_factory=dict)
    fields: Mapping[str, object] = field(default_factory=dict)
    """What else JSON says of it."""


@dataclass(frozen=True)
class Report:
    items: Sequence[Explained]
    closing: Sequence[str]
    """The last lines of text, of which the first says how sure it all is."""
    exact: bool
    fields: Mapping[str, object] = field(default_factory=dict)
    is_list: bool = False
    """If not, there is one item."""


def labeller(job: Job) -> Namer:
    return ShortNames(job.known, labels=True)


def write(job: Job, report: Report, name: Namer) -> None:
    warnings = job.warn(warning for item in report.items for warning in item.explanation.warnings)
    if job.options.format == "json":
        items = [_as_json(item, name) for item in report.items]
        body = {"explanations": items} if report.is_list else items[0]
        job.write(tables.json_object({**report.fields, **body, "exact": report.exact, "warnings": warnings}))
    elif job.options.format == "tsv":
        job.warn([] if report.exact and any(item.explanation.holds for item in report.items) else report.closing)
        job.write(_as_tsv(report.items, name))
    else:
        summary = coloured(report.closing[0], mood_of(report.exact), job.screen)
        closing = [f"{line}\n" for line in (summary, *map(printable, report.closing[1:]))]
        job.write([*(line for item in report.items for line in _as_text(item, name)), *closing])


def report_inconsistency(job: Job) -> Exit:
    """The text of `check`. The verdict is what was asked for, so its reason may take only a little longer."""
    deadline = Deadline(min(job.deadline.remaining, _PATIENCE))
    found = Justifier(Pool(job.ontology, job.assumptions), INCONSISTENCY, deadline).explain().justifications
    reason = [line for each in found if each.minimal for line in _lines(each, labeller(job), "these axioms clash")]
    advice = ["  `explain --inconsistency` searches longer for the axioms that clash\n"]
    job.write([coloured(INCONSISTENT, "error", job.screen), "\n", *(reason or advice)])
    return job.status(True, Exit.NO)


def _as_json(item: Explained, name: Namer) -> dict[str, object]:
    found = item.explanation.justifications
    return {
        **item.fields,
        "justifications": [
            [{"axiom": show(s.axiom, name), "file": s.file, "line": s.line} for s in each.statements] for each in found
        ],
        "minimal": all(each.minimal for each in found),
        "complete": item.explanation.complete,
        **({"meta": {key: valuation.value for key, valuation in item.meta.items()}} if item.meta else {}),
    }


def _as_tsv(items: Sequence[Explained], name: Namer) -> Iterator[str]:
    """A row an axiom. It is `possible` where it is not proved to be needed."""
    keys = list(dict.fromkeys(key for item in items for key in item.meta))
    columns = ["claim", "justification", "axiom", "file", "line", *keys]
    rows: dict[str, list[list[str | None]]] = {"certain": [], "possible": []}
    for item in items:
        meta = [item.meta[key].text if item.meta else None for key in keys]
        for number, each in enumerate(item.explanation.justifications, 1):
            rows["certain" if each.minimal else "possible"] += (
                [item.claim, str(number), show(s.axiom, name), s.file, str(s.line or ""), *meta]
                for s in each.statements
            )
    return tables.tsv(columns, {status: Table.of(found, len(columns), ordered=True) for status, found in rows.items()})


def _as_text(item: Explained, name: Namer) -> Iterator[str]:
    if item.explanation.holds:
        yield printable(item.claim) + "\n"
        for number, justification in enumerate(item.explanation.justifications):
            yield from _lines(justification, name, "and also from" if number else "follows from")
        yield from (printable(f"  {key}: {valuation.text}") + "\n" for key, valuation in item.meta.items())
        yield "\n"


def _lines(justification: Justification, name: Namer, opening: str) -> Iterator[str]:
    """The axioms, each with its file and line."""
    if not justification.statements:
        yield "  holds in every ontology\n"
        return
    yield f"  {opening}{'' if justification.minimal else ' these, which may not all be needed'}:\n"
    shown = [printable(show(statement.axiom, name)) for statement in justification.statements]
    width = max((len(text) for text in shown if len(text) <= _WIDEST_AXIOM), default=0)
    for text, statement in zip(shown, justification.statements, strict=True):
        yield f"    {text:{width}}  {printable(statement.place)}\n"
