"""Four-valued reasoning, which goes on answering when the ontology is inconsistent.

After sections 2.1 and 2.3 of Qi and Schenk, "Inconsistency-tolerant Reasoning with Networked Ontologies". Start at
`rewriting`, the translation to a classical ontology. `answers` reads the truth values off that, and `weighing` says how
good the evidence is.
"""

from dlcompile.modes.paraconsistent.answers import FourValued, four_valued
from dlcompile.modes.paraconsistent.rewriting import Inclusion

__all__ = ["FourValued", "Inclusion", "four_valued"]
