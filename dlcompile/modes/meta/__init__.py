"""Meta-knowledge: what the annotations of the axioms say about whatever follows from them."""

from dlcompile.modes.meta.dimensions import KINDS, Dimension, Valuation, dimension
from dlcompile.modes.meta.evaluate import Rows, value_of_goal
from dlcompile.modes.meta.trust import TrustOrder

__all__ = ["KINDS", "Dimension", "Rows", "TrustOrder", "Valuation", "dimension", "value_of_goal"]
