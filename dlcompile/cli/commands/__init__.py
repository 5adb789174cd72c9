"""One module a command, with a function `register` that declares it and a function `run` that carries it out.

`run` imports what it needs itself, so that building the parser loads no engine.
"""

from dlcompile.cli.commands import check, classify, compile, completion, entails, query, realize

COMMANDS = (compile, check, realize, query, classify, entails, completion)
