"""Measure the approximate modes against the exact answer.

It is the experiment of chapter 3 in Hitzler and others, "Report on realizing practical approximate and distributed
reasoning for ontologies". Start at `experiment.evaluate`. `population` makes data for a schema that has none, and
`plot` draws the result.

>>> from dlcompile.read import load_text
>>> result = evaluate(load_text("Pet ⊑ Cat ⊔ Dog; Pet(rex)", "pets.dl"))
>>> {trial.mode: round(trial.total.precision, 2) for trial in result.trials}
{'exact': 1.0, 'lower': 1.0, 'split': 0.33, 'one': 0.5, 'extension': 1.0}
"""

from dlcompile.modes.evaluate.experiment import Evaluation, Score, Trial, evaluate
from dlcompile.modes.evaluate.population import populate

__all__ = ["Evaluation", "Score", "Trial", "evaluate", "populate"]
