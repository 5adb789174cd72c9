"""What ten times the data costs, and what exactness costs."""

from benchmarks import reasoners
from benchmarks.harness import Inputs, table
from benchmarks.peers import LARGE

_METHOD = """## Growth, and the price of exactness

The same command on ten times the data, and beside `--mode split`, which is complete but may say too much.

"""


def measure(inputs: Inputs) -> str:
    output, rows = inputs.scratch / "rows.tsv", []
    for name, copies in LARGE.items():
        exact = reasoners.dlcompile("realize", inputs.scaled(name, copies), output)
        split = reasoners.dlcompile("realize", inputs.scaled(name, copies), output, "--mode", "split")
        large = reasoners.dlcompile("realize", inputs.scaled(name, 10 * copies), output)
        price = exact.seconds, split.seconds, exact.seconds / split.seconds
        growth = large.seconds, large.seconds / exact.seconds, large.megabytes, large.megabytes / exact.megabytes
        rows.append([f"{name} × {copies}", *price, *growth])
    header = ["Data", "Exact, s", "Split, s", "Ratio", "Ten times, s", "Ratio", "Ten times, MB", "Ratio"]
    return _METHOD + table(header, rows)
