"""Query a target ontology across many sources and their mappings, a segment at a time.

After chapter 3 of Qi and Schenk, "Inconsistency-tolerant Reasoning with Networked Ontologies". Start at
`answering.answers`. A `manifest` lists the files, the `library` parses them, and `segmentation` groups them.

>>> from dlcompile.read.text import parse_concept
>>> library = Library(read_manifest("ontologies/campus/network.toml"))
>>> for found in answers(library, parse_concept("Author", library.vocabulary())):
...     print(found.segment, found.answer.consistent, len(found.answer.certain))
('archive', 'library') False 0
('astronomy', 'library', 'physics') True 3
('law', 'library') True 2

To run on Dask, give the library a cluster from `dlcompile.modes.network.cluster.connect`.
"""

from dlcompile.modes.network.answering import SegmentAnswer, answers
from dlcompile.modes.network.library import Library
from dlcompile.modes.network.manifest import Network, read_manifest
from dlcompile.modes.network.segmentation import segments

__all__ = ["Library", "Network", "SegmentAnswer", "answers", "read_manifest", "segments"]
