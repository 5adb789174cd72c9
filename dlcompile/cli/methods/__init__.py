"""What carries out a method of `dlcompile.modes` for a `Job`, and writes its result.

A module goes by the name of its command or mode. `justifications`, `segments` and `ignoring` only write: for `explain`,
for `network`, and for `match` and `viewpoints`. All import freely, since `commands` loads them only when one runs.
"""
