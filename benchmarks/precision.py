"""The precision of the approximate modes, beside the figures that were published for Screech."""

from benchmarks.harness import Inputs, table
from dlcompile.modes.evaluate import evaluate
from dlcompile.modes.evaluate.experiment import percent
from dlcompile.read import load

PUBLISHED = {"kaon2-wine_0": (747, 780), "kaon2-semintec_0": (25_592, 25_592)}
"""The true memberships, and the rows of the split program."""
_MODES = ("lower", "split", "one")


def measure(inputs: Inputs) -> str:
    beside, by_mode = [], []
    for name, (true, found) in PUBLISHED.items():
        result = evaluate(load(inputs.files(name)))
        if not result.exact:
            raise RuntimeError(f"there is no exact answer for {name} to measure against")
        totals = {trial.mode: trial.total for trial in result.trials}
        split, exact = totals["split"], totals["exact"]
        beside.append((name, split.expected, true, split.found, found, percent(split.precision), percent(true / found)))
        for mode in _MODES:
            score = totals[mode]
            by_mode.append((name, mode, percent(score.precision), percent(score.recall), score.seconds / exact.seconds))
    header = ["Ontology", "True memberships", "published", "Rows of split", "published", "Precision", "published"]
    return (
        "## Precision of the approximations\n\n"
        "[`dlcompile evaluate`](evaluation.md) on all named classes, beside the published figures of Screech, which "
        "split the rules of KAON2. The two compilers make different rules, so their false rows may differ.\n\n"
        f"{table(header, beside)}\n"
        f"{table(['Ontology', 'Mode', 'Precision', 'Recall', 'Time, as a share of exact'], by_mode)}"
    )
