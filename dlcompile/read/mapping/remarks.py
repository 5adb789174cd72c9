"""Messages about triples, one for each kind of trouble, with a count and an example."""

from collections import Counter


class Remarks:
    def __init__(self) -> None:
        self.file = ""
        """The document being read."""
        self._counts: Counter[str] = Counter()
        self._examples: dict[str, str] = {}

    def add(self, trouble: str, example: str, count: int = 1) -> None:
        self._counts[trouble] += count
        self._examples.setdefault(trouble, f"{example} in {self.file}")

    def messages(self) -> list[str]:
        return [
            f"{trouble}: {'' if count == 1 else f'{count:,} times, such as '}{self._examples[trouble]}"
            for trouble, count in self._counts.items()
        ]
