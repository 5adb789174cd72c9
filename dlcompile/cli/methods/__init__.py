"""What carries out a command or a mode for a `Job` and writes its result, where that takes more than a few lines.

A module goes by the name of its command or mode. These few only write:

    justifications   for `explain` and `check`
    segments         for `network`
    ignoring         for `match` and `viewpoints`
    rules            for `--emit`

They may import heavy things at the top, since `commands` loads them only when one runs.
"""
