"""`dlcompile materialize`: write the extensions of all names to a database, for `query --store`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dlcompile.cli.options import Commands, Exit, add_command, add_emit_option, add_shared_options
from dlcompile.model.errors import InputError

if TYPE_CHECKING:
    from dlcompile.cli.job import Job


def register(commands: Commands) -> None:
    summary = "store what is entailed of each class and property, for fast approximate queries"
    parser = add_command(commands, "materialize", run, summary, "schema.owl data.nt --store wine.duckdb")
    parser.add_argument("--store", metavar="FILE", help="the DuckDB file to write; an older store is replaced")
    add_emit_option(parser)
    add_shared_options(parser)


def run(job: Job) -> Exit:
    from dlcompile.cli.methods import extension

    if not job.options.store and not job.options.emit:
        raise InputError("materialize needs --store FILE, the database to write")
    if job.options.store == "-":
        raise InputError("a store is a file, and cannot go to standard output")
    return extension.materialize(job)
