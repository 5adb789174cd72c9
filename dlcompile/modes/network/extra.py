"""What can go wrong with Dask and NetworkX, which are optional."""

from collections.abc import Iterator
from contextlib import contextmanager

from dlcompile.model.errors import EngineError


class TaskLost(EngineError):
    """One task ran out of memory, or ended every worker that tried it. Others may still succeed."""


@contextmanager
def needing_extra() -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise EngineError(f"this needs {error.name}: pip install 'dlcompile[network]'") from None
