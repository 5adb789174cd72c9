"""Viewpoints: an ontology as it looks to someone who ignores some of its classes and properties.

After chapter 5 of Hitzler and others, "Report on realizing practical approximate and distributed reasoning for
ontologies". Start at `rewriting.viewpoint`. `comparison` says how the hierarchy has changed, and `vocabularies`
searches for the viewpoints in which a subsumption holds.
"""

from dlcompile.modes.viewpoints.comparison import Comparison, compare
from dlcompile.modes.viewpoints.rewriting import blurred, viewpoint
from dlcompile.modes.viewpoints.vocabularies import Vocabularies, maximal_vocabularies

__all__ = ["Comparison", "Vocabularies", "blurred", "compare", "maximal_vocabularies", "viewpoint"]
