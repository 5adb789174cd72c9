"""Justifications: the minimal sets of axioms from which something follows."""

from dlcompile.modes.explain.goals import INCONSISTENCY, Goal
from dlcompile.modes.explain.justify import Explanation, Justification, Justifier
from dlcompile.modes.explain.pool import Pool
from dlcompile.modes.explain.roots import Fault, diagnose

__all__ = ["INCONSISTENCY", "Explanation", "Fault", "Goal", "Justification", "Justifier", "Pool", "diagnose"]
