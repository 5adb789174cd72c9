"""`dlcompile match`."""

from dlcompile.cli.options import Commands


def register(commands: Commands) -> None:
    pass
