"""Rows of numbered cells as text, without a Python step for each row."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from dlcompile.model.facts import Ids

_ROWS_PER_CHUNK = 50_000


def format_rows(
    rows: Ids, cells: Sequence[str] | NDArray[np.object_], opening: str, separator: str, closing: str
) -> Iterator[str]:
    """Chunks of text, in which each row is its cells between `opening` and `closing`.

    >>> list(format_rows(np.array([[0, 1], [1, 1]]), ["a", "b"], "p(", ", ", ")."))
    ['p(a, b).p(b, b).']
    """
    texts = np.asarray(cells, object)
    pattern = [opening, *(["", separator] * rows.shape[1])[:-1], closing]
    for start in range(0, len(rows), _ROWS_PER_CHUNK):
        chunk = rows[start : start + _ROWS_PER_CHUNK]
        parts = pattern * len(chunk)
        for position, column in enumerate(chunk.T):
            parts[2 * position + 1 :: len(pattern)] = texts[column].tolist()
        yield "".join(parts)
