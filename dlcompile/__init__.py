"""Compile OWL and description-logic ontologies to logic programs, and answer from them.

>>> import dlcompile
>>> pets = dlcompile.load_text("Pet ≡ Cat ⊔ Dog; Cat ⊔ Dog ⊑ Furry; Pet(rex)")
>>> answer = pets.query("Furry")
>>> answer.exact, list(answer.certain)
(True, [('http://example.org/dl#rex',)])

The names in `__all__` are the public interface. Every module is internal.
"""

from typing import TYPE_CHECKING

from dlcompile.model.errors import DlcompileError, EngineError, InputError, LimitError, OutOfTime, ParseError

if TYPE_CHECKING:
    from dlcompile.api import (
        Answer,
        Approximation,
        CompiledProgram,
        Guarantee,
        KnowledgeBase,
        Verdict,
        load,
        load_graph,
        load_text,
        prolog_library,
    )
else:

    def __getattr__(name: str) -> object:
        """NumPy and the engines are imported on first use, so that the command line starts at once."""
        if name not in __all__:
            raise AttributeError(f"module 'dlcompile' has no attribute {name!r}")
        from dlcompile import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Answer",
    "Approximation",
    "CompiledProgram",
    "DlcompileError",
    "EngineError",
    "Guarantee",
    "InputError",
    "KnowledgeBase",
    "LimitError",
    "OutOfTime",
    "ParseError",
    "Verdict",
    "load",
    "load_graph",
    "load_text",
    "prolog_library",
]
