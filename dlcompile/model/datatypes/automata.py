"""Automata for patterns: Thompson's construction, and the subset construction over classes of characters.

Both count their work and give up past a limit, because a short pattern can need exponentially many states.
That is why they are not left to greenery, which cannot be bounded and takes seconds on `.{0,255}`.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from dlcompile.model.datatypes.characters import XML_CHARACTERS, Characters, has
from dlcompile.model.datatypes.patterns import Anchor, Choice, Expression, Repeat, parse, refuse

MAX_NODES = 50_000
MAX_STEPS = 3_000_000


class Node(NamedTuple):
    """A state of a nondeterministic automaton. It accepts if it has no successors, which are in order of preference."""

    successors: tuple[int, ...]
    reads: Characters | None = None
    anchor: Anchor | None = None
    mark: int | None = None
    """Twice the number of the group that starts here, or one more where it ends."""


class Graph:
    """The nondeterministic automata of some patterns, side by side. Node `i` accepts pattern `i`."""

    def __init__(self, patterns: Sequence[str], xpath: bool = False) -> None:
        self.nodes = [Node(()) for _ in patterns]
        self.starts = []
        for accepting, self._pattern in enumerate(patterns):
            expression, self.groups = parse(self._pattern, xpath)
            self.starts.append(self._build(expression, accepting))

    def _add(self, node: Node) -> int:
        if len(self.nodes) >= MAX_NODES:
            refuse(self._pattern, f"it needs more than {MAX_NODES} states")
        self.nodes.append(node)
        return len(self.nodes) - 1

    def _build(self, expression: Expression, then: int) -> int:
        """The node from which a match of the expression leads to `then`."""
        if isinstance(expression, Choice):
            return self._choice(expression, then)
        if isinstance(expression, Repeat):
            return self._repeat(expression, then)
        if isinstance(expression, Anchor):
            return self._add(Node((then,), anchor=expression))
        return self._add(Node((then,), reads=expression))

    def _choice(self, choice: Choice, then: int) -> int:
        if choice.group is not None:
            then = self._add(Node((then,), mark=2 * choice.group + 1))
        entries = []
        for branch in choice.branches:
            entries.append(then)
            for part in reversed(branch):
                entries[-1] = self._build(part, entries[-1])
        return self._add(Node(tuple(entries), mark=None if choice.group is None else 2 * choice.group))

    def _repeat(self, repeat: Repeat, then: int) -> int:
        def fork(again: int) -> Node:
            return Node((again, then) if repeat.greedy else (then, again))

        entry = then
        if repeat.most is None:
            entry = self._add(Node(()))
            self.nodes[entry] = fork(self._build(repeat.body, entry))
        else:
            for _ in range(repeat.most - repeat.least):
                entry = self._add(fork(self._build(repeat.body, entry)))
        for _ in range(repeat.least):
            entry = self._build(repeat.body, entry)
        return entry

    def closure(self, numbers: Iterable[int]) -> set[int]:
        """The nodes that these reach without reading."""
        reached = set(numbers)
        waiting = list(reached)
        while waiting:
            if (node := self.nodes[waiting.pop()]).reads is None:
                waiting += (fresh := [successor for successor in node.successors if successor not in reached])
                reached.update(fresh)
        return reached


class Automaton:
    """One deterministic automaton that runs several patterns at once. It starts in state 0.

    Its letters are the classes of characters that no pattern tells apart. `moves[state][letter]` is the next state,
    and `matched[state]` holds the indices of the patterns that match there.
    """

    def __init__(self, patterns: Sequence[str], alphabet: Characters) -> None:
        graph = Graph(patterns)
        sets = list(dict.fromkeys(node.reads for node in graph.nodes if node.reads is not None))
        self._cuts = sorted({*alphabet}.union(*sets))
        self._letter_at: dict[int, int] = {}
        self.letters: list[list[range]] = []
        self.moves: list[list[int]] = []
        self.matched: list[frozenset[int]] = []
        self._patterns, self._steps = patterns, 0
        self._determinize(graph, self._classify(sets, alphabet))

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MAX_STEPS:
            company = f" together with {len(self._patterns) - 1} more" if len(self._patterns) > 1 else ""
            refuse(self._patterns[-1], f"its automaton{company} takes more than {MAX_STEPS} steps to build")

    def _classify(self, sets: list[Characters], alphabet: Characters) -> dict[Characters, set[int]]:
        """Make the letters, and give those of each set."""
        holders = defaultdict(list)
        for number, characters in enumerate(sets):
            for start, stop in zip(characters[::2], characters[1::2], strict=True):
                covered = range(bisect_left(self._cuts, start), bisect_left(self._cuts, stop))
                self._spend(len(covered))
                for index in covered:
                    holders[index].append(number)
        letter_of: dict[tuple[int, ...], int] = {}
        letters_in: list[set[int]] = [set() for _ in sets]
        for index, (start, stop) in enumerate(pairwise(self._cuts)):
            if has(alphabet, start):
                letter = self._letter_at[index] = letter_of.setdefault(tuple(holders[index]), len(letter_of))
                if letter == len(self.letters):
                    self.letters.append([])
                self.letters[letter].append(range(start, stop))
                for number in holders[index]:
                    letters_in[number].add(letter)
        return dict(zip(sets, letters_in, strict=True))

    def _determinize(self, graph: Graph, letters_in: dict[Characters, set[int]]) -> None:
        letters_at = [() if node.reads is None else letters_in[node.reads] for node in graph.nodes]
        kernels = [frozenset(graph.starts)]
        states = {kernels[0]: 0}
        for kernel in kernels:
            reached = graph.closure(kernel)
            self._spend(2 * (len(reached) + len(self.letters)) + sum(len(letters_at[number]) for number in reached))
            targets: list[list[int]] = [[] for _ in self.letters]
            for number in reached:
                for letter in letters_at[number]:
                    targets[letter] += graph.nodes[number].successors
            self.matched.append(frozenset(number for number in reached if number < len(graph.starts)))
            self.moves.append([])
            for target in map(frozenset, targets):
                if target not in states:
                    states[target] = len(kernels)
                    kernels.append(target)
                self.moves[-1].append(states[target])

    def matches(self, text: str) -> bool:
        """Whether some pattern matches the whole text."""
        state = 0
        for character in text:
            if (letter := self._letter_at.get(bisect_right(self._cuts, ord(character)) - 1)) is None:
                return False
            state = self.moves[state][letter]
        return bool(self.matched[state])

    def spellings(self, letter: int) -> Iterator[str]:
        return (chr(code) for run in self.letters[letter] for code in run)


@lru_cache(maxsize=1024)
def automaton_of(pattern: str) -> Automaton:
    return Automaton([pattern], XML_CHARACTERS)
