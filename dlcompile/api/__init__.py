"""What `import dlcompile` offers: text in, and results that carry their guarantee out."""

from dlcompile.api.knowledge import KnowledgeBase, load, load_graph, load_text
from dlcompile.api.programs import CompiledProgram
from dlcompile.emit.library import prolog_library
from dlcompile.model.answers import Answer, Approximation, Guarantee, Verdict

__all__ = [
    "Answer",
    "Approximation",
    "CompiledProgram",
    "Guarantee",
    "KnowledgeBase",
    "Verdict",
    "load",
    "load_graph",
    "load_text",
    "prolog_library",
]
