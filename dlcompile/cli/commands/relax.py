"""`dlcompile relax`."""

from dlcompile.cli.options import Commands


def register(commands: Commands) -> None:
    pass
