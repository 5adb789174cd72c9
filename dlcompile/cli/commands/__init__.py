"""One module a command, with a function `register` that declares it and a function `run` that starts it.

A method that works on several commands has a module too, whose `register` extends them.
`run` imports what it needs itself, mostly from `methods`, so that building the parser loads no engine.
"""

from dlcompile.cli.commands import (
    check,
    classify,
    compile,
    completion,
    entails,
    evaluate,
    explain,
    info,
    library,
    match,
    materialize,
    network,
    paraconsistent,
    query,
    realize,
    relax,
    rough,
    viewpoints,
)

COMMANDS = (
    *(compile, check, realize, query, classify, entails),
    *(explain, relax, match, materialize, network, evaluate, info, library, completion),
    *(rough, paraconsistent, viewpoints),
)
