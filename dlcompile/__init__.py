"""Compile OWL and description-logic ontologies to logic programs, and answer from them.

>>> import dlcompile
>>> pets = dlcompile.load_text("Pet ≡ Cat ⊔ Dog; Cat ⊔ Dog ⊑ Furry; Pet(rex)")
>>> answer = pets.query("Furry")
>>> answer.exact, list(answer.certain)
(True, [('http://example.org/dl#rex',)])

The names in `__all__` are the public interface. Every module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from dlcompile.model.errors import DlcompileError, EngineError, InputError, LimitError, OutOfTime, ParseError

if TYPE_CHECKING:
    from dlcompile.api.knowledge import KnowledgeBase, load, load_graph, load_text
    from dlcompile.api.programs import CompiledProgram
    from dlcompile.emit.library import prolog_library
    from dlcompile.model.answers import Answer, Approximation, Guarantee, Verdict
else:

    def __getattr__(name: str) -> object:
        """NumPy and the engines are imported on first use, so that the command line starts at once."""
        for home in ("model.answers", "emit.library", "api.programs", "api.knowledge") if name in __all__ else ():
            if hasattr(module := import_module(f"{__name__}.{home}"), name):
                return getattr(module, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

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
