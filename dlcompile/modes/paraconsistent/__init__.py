"""Four-valued reasoning, which goes on answering when the ontology is inconsistent."""

from dlcompile.modes.paraconsistent.answers import FourValued, four_valued
from dlcompile.modes.paraconsistent.rewriting import Inclusion

__all__ = ["FourValued", "Inclusion", "four_valued"]
