"""Partial matches: whether an offer is below a request once some classes and properties are ignored.

After Stuckenschmidt, "Approximate Subsumption in ALCQ". Start at `approximation`, which says what ignoring means.
`search` finds the least that has to be ignored, and runs its tests in `batches`.
"""

from dlcompile.modes.match.search import Match, Ranking, match, match_ignoring, match_question

__all__ = ["Match", "Ranking", "match", "match_ignoring", "match_question"]
