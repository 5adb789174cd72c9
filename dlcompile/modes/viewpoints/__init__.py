"""Viewpoints: an ontology as it looks to someone who ignores some of its classes and properties."""

from dlcompile.modes.viewpoints.comparison import Comparison, compare
from dlcompile.modes.viewpoints.rewriting import blurred, viewpoint
from dlcompile.modes.viewpoints.vocabularies import Vocabularies, maximal_vocabularies

__all__ = ["Comparison", "Vocabularies", "blurred", "compare", "maximal_vocabularies", "viewpoint"]
