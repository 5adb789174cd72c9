"""Walks over graphs that are given by a successor function. None recurses, so depth is no limit."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def reachable(
    start: Iterable[Node], successors: Callable[[Node], Iterable[Node]], most: int | None = None
) -> dict[Node, None]:
    """The start and all that it leads to, as a set that keeps the order of discovery.

    >>> list(reachable([1], lambda n: [n * 2 % 7]))
    [1, 2, 4]
    >>> list(reachable([1], lambda n: [n + 1], most=3))
    [1, 2, 3]
    """
    found = dict.fromkeys(start)
    queue = list(found)
    for node in queue:
        for successor in successors(node):
            if successor not in found:
                found[successor] = None
                queue.append(successor)
                if len(queue) == most:
                    return found
    return found


def postorder(start: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """Every reachable node, after those that it leads to, as far as cycles allow.

    >>> postorder("a", {"a": "bc", "b": "c", "c": ""}.__getitem__)
    ['c', 'b', 'a']
    """
    order: list[Node] = []
    seen: set[Node] = set()
    path: list[Node] = []
    branches = [iter(start)]
    while branches:
        for node in branches[-1]:
            if node not in seen:
                seen.add(node)
                path.append(node)
                branches.append(iter(successors(node)))
                break
        else:
            branches.pop()
            if path:
                order.append(path.pop())
    return order
