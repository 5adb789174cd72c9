"""Partial matches: whether an offer is below a request once some classes and properties are ignored."""

from dlcompile.modes.match.search import Match, Ranking, match, match_ignoring, match_question

__all__ = ["Match", "Ranking", "match", "match_ignoring", "match_question"]
